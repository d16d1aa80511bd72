/*
 * Joining the fragments of AIS messages, and decoding those with a position or a ship's
 * particulars. Particulars come in messages of their own, and are readings of that ship's later
 * fixes.
 */
#include "postgres.h"

#include "utils/hsearch.h"

#include "io/formats/ais.h"

#define BITS_IN_CHARACTER 6
#define MAX_MESSAGE_CHARACTERS 180 /* five slots */
#define OPEN_MESSAGES 64
#define NAME_CHARACTERS 20
#define CALL_SIGN_CHARACTERS 7
#define MAX_SHIPS 2000000

typedef struct Message
{
	uint8 sixes[MAX_MESSAGE_CHARACTERS];
	int length;
	int64 line;
	bool has_time;
	TimestampTz at;
	int next_fragment; /* from 2 while it is incomplete, and otherwise 0 */
	char key[24];	   /* which its fragments share */
} Message;

/* Where the fields of a position report start; 0 if it has none. */
typedef struct Layout
{
	int type;
	int status;
	int speed;
	int longitude;
	int course;
	int heading;
	int altitude;
} Layout;

typedef struct Ship
{
	uint32 mmsi;
	char name[NAME_CHARACTERS + 1];
	char destination[NAME_CHARACTERS + 1];
	char call_sign[CALL_SIGN_CHARACTERS + 1];
	int imo; /* this and the rest are 0 if unknown */
	int type;
	int length;
	int width;
	int draught; /* in tenths of a metre */
} Ship;

typedef enum AisValue
{
	AIS_SOG,
	AIS_COG,
	AIS_HEADING,
	AIS_STATUS,
	AIS_ALTITUDE,
	AIS_DRAUGHT,
	AIS_CALL_SIGN,
	AIS_NAME,
	AIS_DESTINATION,
	AIS_IMO,
	AIS_SHIP_TYPE,
	AIS_LENGTH,
	AIS_WIDTH,
	AIS_VALUES
} AisValue;

struct Ais
{
	Reader *reader;
	FileColumn *columns[AIS_VALUES];
	HTAB *ships;
	Message open[OPEN_MESSAGES];
	int oldest;
	int64 timed;
	Occurrences untimed;
};

static const char *const value_names[AIS_VALUES] = {
	"sog",	"cog",		   "heading", "status",	   "altitude", "draught", "callsign",
	"name", "destination", "imo",	  "ship_type", "length",   "width"};

/* Class A's three, an aircraft's and class B's two. */
static const Layout layouts[] = {{1, 38, 50, 61, 116, 128}, {2, 38, 50, 61, 116, 128},
								 {3, 38, 50, 61, 116, 128}, {9, 0, 50, 61, 116, 0, 38},
								 {18, 0, 46, 57, 112, 124}, {19, 0, 46, 57, 112, 124}};

Ais *
ais_create(Reader *reader)
{
	Ais *ais = palloc0(sizeof(Ais));
	HASHCTL control = {
		.keysize = sizeof(uint32), .entrysize = sizeof(Ship), .hcxt = CurrentMemoryContext};

	ais->reader = reader;
	ais->ships =
		hash_create("ships of a file", 64, &control, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	for (int i = 0; i < AIS_VALUES; i++)
		ais->columns[i] = readings_offer(&reader->readings, value_names[i]);
	for (int i = AIS_NAME; i <= AIS_SHIP_TYPE; i++)
		if (ais->columns[i] != NULL)
			ais->columns[i]->interpolation = INTERPOLATE_LABEL;
	return ais;
}

/* Bits beyond the end are zero. */
static uint32
bits(const Message *message, int first, int count)
{
	uint32 value = 0;

	for (int bit = first; bit < first + count; bit++)
	{
		int six = bit / BITS_IN_CHARACTER;

		value = value << 1 |
				(six < message->length && message->sixes[six] >> (5 - bit % BITS_IN_CHARACTER) & 1);
	}
	return value;
}

static int32
signed_bits(const Message *message, int first, int count)
{
	int32 value = (int32) bits(message, first, count);

	return value >= 1 << (count - 1) ? value - (1 << count) : value;
}

static bool
has_bits(const Message *message, int count)
{
	return message->length * BITS_IN_CHARACTER >= count;
}

/* "@" ends a text, and spaces pad it. */
static void
read_text(const Message *message, int first, int characters, char *text)
{
	int length = 0;

	for (; length < characters; length++)
	{
		uint32 code = bits(message, first + length * BITS_IN_CHARACTER, BITS_IN_CHARACTER);

		if (code == 0)
			break;
		text[length] = (char) (code < 32 ? code + '@' : code);
	}
	while (length > 0 && text[length - 1] == ' ')
		length--;
	text[length] = '\0';
}

static void
read_size(const Message *message, int first, Ship *ship)
{
	ship->length = (int) (bits(message, first, 9) + bits(message, first + 9, 9));
	ship->width = (int) (bits(message, first + 18, 6) + bits(message, first + 24, 6));
}

static Ship *
enter_ship(Ais *ais, uint32 mmsi, int64 line)
{
	bool is_known;
	Ship *ship = hash_search(ais->ships, &mmsi, HASH_ENTER, &is_known);

	if (!is_known)
		*ship = (Ship){.mmsi = mmsi};
	if (hash_get_num_entries(ais->ships) > MAX_SHIPS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("line %lld: the file describes more than %d ships", (long long) line,
							   MAX_SHIPS)));
	return ship;
}

/* A tender's message 24 has its mother ship in the place of its size. */
static void
read_particulars(Ais *ais, const Message *message, int type)
{
	Ship *ship = enter_ship(ais, bits(message, 8, 30), message->line);

	if (type == 5 && has_bits(message, 302))
	{
		ship->imo = (int) bits(message, 40, 30);
		read_text(message, 70, CALL_SIGN_CHARACTERS, ship->call_sign);
		read_text(message, 112, NAME_CHARACTERS, ship->name);
		ship->type = (int) bits(message, 232, 8);
		read_size(message, 240, ship);
		ship->draught = (int) bits(message, 294, 8);
		read_text(message, 302, NAME_CHARACTERS, ship->destination);
	}
	else if (type == 19 && has_bits(message, 301))
	{
		read_text(message, 143, NAME_CHARACTERS, ship->name);
		ship->type = (int) bits(message, 263, 8);
		read_size(message, 271, ship);
	}
	else if (type == 24 && bits(message, 38, 2) == 0)
		read_text(message, 40, NAME_CHARACTERS, ship->name);
	else if (type == 24 && has_bits(message, 162))
	{
		ship->type = (int) bits(message, 40, 8);
		read_text(message, 90, CALL_SIGN_CHARACTERS, ship->call_sign);
		if (ship->mmsi / 10000000 != 98)
			read_size(message, 132, ship);
	}
}

/* From `unknown` on, a field's numbers are no readings. */
static void
set_field(Ais *ais, AisValue value, uint32 number, uint32 unknown, double divisor)
{
	if (number < unknown)
		reading_set_number(&ais->reader->readings, ais->columns[value], number / divisor);
}

static void
set_particulars(Ais *ais, uint32 mmsi)
{
	const Ship *ship = hash_search(ais->ships, &mmsi, HASH_FIND, NULL);
	Readings *readings = &ais->reader->readings;

	if (ship == NULL)
		return;
	reading_set_label(ais->columns[AIS_NAME], ship->name);
	reading_set_label(ais->columns[AIS_DESTINATION], ship->destination);
	reading_set_label(ais->columns[AIS_CALL_SIGN], ship->call_sign);
	if (ship->imo != 0)
		reading_set_label(ais->columns[AIS_IMO], psprintf("%d", ship->imo));
	reading_set_number(readings, ais->columns[AIS_SHIP_TYPE], ship->type != 0 ? ship->type : NAN);
	reading_set_number(readings, ais->columns[AIS_LENGTH], ship->length != 0 ? ship->length : NAN);
	reading_set_number(readings, ais->columns[AIS_WIDTH], ship->width != 0 ? ship->width : NAN);
	reading_set_number(readings, ais->columns[AIS_DRAUGHT],
					   ship->draught != 0 ? ship->draught / 10.0 : NAN);
}

static void
add_fix(Ais *ais, const Message *message, Point location)
{
	uint32 mmsi = bits(message, 8, 30);
	char id[16];

	if (!message->has_time)
	{
		if (ais->untimed.count++ == 0)
			ais->untimed.first_line = message->line;
		reader_drop(ais->reader, DROP_NO_TIME, message->line);
		return;
	}
	ais->timed++;
	if (location.x == 181 || location.y == 91)
	{
		reader_drop(ais->reader, DROP_UNKNOWN_POSITION, message->line);
		return;
	}
	if (ais->reader->readings.wanted_count > 0)
		set_particulars(ais, mmsi);
	snprintf(id, sizeof(id), "%u", mmsi);
	reader_add(ais->reader,
			   &(Fix){id, message->at, rect_of_point(location.x, location.y), false, 1},
			   message->line);
}

static void
read_report(Ais *ais, const Message *message, const Layout *layout)
{
	if (layout->status > 0)
		set_field(ais, AIS_STATUS, bits(message, layout->status, 4), 15, 1);
	if (layout->heading > 0)
		set_field(ais, AIS_HEADING, bits(message, layout->heading, 9), 360, 1);
	if (layout->altitude > 0)
		set_field(ais, AIS_ALTITUDE, bits(message, layout->altitude, 12), 4095, 1);
	set_field(ais, AIS_SOG, bits(message, layout->speed, 10), 1023, layout->altitude > 0 ? 1 : 10);
	set_field(ais, AIS_COG, bits(message, layout->course, 12), 3600, 10);
	add_fix(ais, message,
			(Point){degrees_from_minutes(signed_bits(message, layout->longitude, 28) / 1e4),
					degrees_from_minutes(signed_bits(message, layout->longitude + 28, 27) / 1e4)});
}

/* Message 27, which satellites receive, is coarser in every field. */
static void
read_long_range_report(Ais *ais, const Message *message)
{
	set_field(ais, AIS_STATUS, bits(message, 40, 4), 15, 1);
	set_field(ais, AIS_SOG, bits(message, 79, 6), 63, 1);
	set_field(ais, AIS_COG, bits(message, 85, 9), 360, 1);
	add_fix(ais, message,
			(Point){degrees_from_minutes(signed_bits(message, 44, 18) / 10.0),
					degrees_from_minutes(signed_bits(message, 62, 17) / 10.0)});
}

static void
read_message(Ais *ais, const Message *message)
{
	int type = (int) bits(message, 0, 6);
	const Layout *layout = NULL;

	for (size_t i = 0; i < lengthof(layouts); i++)
		if (layouts[i].type == type)
			layout = &layouts[i];
	if ((type == 5 || type == 19 || type == 24) && ais->reader->readings.wanted_count > 0)
		read_particulars(ais, message, type);
	if (layout == NULL && type != 27)
		return;
	if (!has_bits(message, layout != NULL ? layout->course + 21 : 94))
		reader_drop(ais->reader, DROP_CHECKSUM, message->line);
	else if (layout != NULL)
		read_report(ais, message, layout);
	else
		read_long_range_report(ais, message);
}

static bool
append_payload(Message *message, TextSpan payload)
{
	for (int i = 0; i < payload.length; i++)
	{
		int code = (uint8) payload.text[i];

		if (code < '0' || code > 'w' || (code > 'W' && code < '`') ||
			message->length == MAX_MESSAGE_CHARACTERS)
			return false;
		message->sixes[message->length++] = (uint8) (code - (code > 'W' ? '0' + 8 : '0'));
	}
	return true;
}

static void
abandon(Ais *ais, Message *message)
{
	if (message->next_fragment > 0)
		reader_drop(ais->reader, DROP_CHECKSUM, message->line);
	message->next_fragment = 0;
}

/* Later fragments often lack the tag block, so a station is no part of the key. */
static Message *
message_of_fragment(Ais *ais, const Sentence *sentence, int fragment)
{
	char key[sizeof(ais->open[0].key)];
	Message *message;

	snprintf(key, sizeof(key), "%.*s,%.*s,%.*s", Min(sentence->fields[0].length, 5),
			 sentence->fields[0].text, Min(sentence->fields[3].length, 5), sentence->fields[3].text,
			 Min(sentence->fields[4].length, 5), sentence->fields[4].text);
	for (int age = 1; fragment > 1 && age <= OPEN_MESSAGES; age++)
	{
		message = &ais->open[(ais->oldest + OPEN_MESSAGES - age) % OPEN_MESSAGES];
		if (message->next_fragment == fragment && strcmp(message->key, key) == 0)
			return message;
	}
	if (fragment > 1)
		return NULL;
	message = &ais->open[ais->oldest];
	ais->oldest = (ais->oldest + 1) % OPEN_MESSAGES;
	abandon(ais, message);
	*message = (Message){.line = sentence->line};
	strlcpy(message->key, key, sizeof(key));
	return message;
}

void
ais_add_sentence(Ais *ais, const Sentence *sentence, const TimestampTz *now)
{
	int fragments = sentence->fields[1].length == 1 ? span_digits(sentence->fields[1], 0, 1) : -1;
	int fragment = sentence->fields[2].length == 1 ? span_digits(sentence->fields[2], 0, 1) : -1;
	Message whole = {.line = sentence->line};
	Message *message = NULL;

	if (fragment >= 1 && fragment <= fragments)
		message = fragments == 1 ? &whole : message_of_fragment(ais, sentence, fragment);
	if (message != NULL)
		message->next_fragment = 0;
	if (message == NULL || !append_payload(message, sentence->fields[5]))
	{
		reader_drop(ais->reader, DROP_CHECKSUM, sentence->line);
		return;
	}
	if (fragment == 1 && sentence->time.length > 0)
	{
		if (!reader_time(ais->reader, sentence->time, sentence->line, &message->at))
			return;
		message->has_time = true;
	}
	else if (fragment == 1 && now != NULL)
	{
		message->at = *now;
		message->has_time = true;
	}
	if (fragment < fragments)
		message->next_fragment = fragment + 1;
	else
		read_message(ais, message);
}

void
ais_end(Ais *ais)
{
	for (int i = 0; i < OPEN_MESSAGES; i++)
		abandon(ais, &ais->open[(ais->oldest + i) % OPEN_MESSAGES]);
	hash_destroy(ais->ships);
	if (ais->untimed.count > 0 && ais->timed == 0 && reader_continues(ais->reader))
		ereport(ERROR,
				(errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
				 errmsg("line %lld: AIVDM sentences without tag blocks have no time",
						(long long) ais->untimed.first_line),
				 errdetail("An AIS report holds only the second of its minute."),
				 errhint("Record them with tag blocks, with a time at the start of each line, or "
						 "among a receiver's RMC or ZDA sentences.")));
}
