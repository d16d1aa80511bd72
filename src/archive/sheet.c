/*
 * The bytes of a sheet. Numbers are little-endian.
 *
 *		header		a byte with the version; the count and the size of an id, two bytes each; the
 *					frame, which is a rectangle of four doubles that holds all the entries
 *		sides		four arrays of two-byte codes: x_low, y_low, x_high and y_high within the frame
 *		ages		a byte for each entry: how long before the sheet's end it starts
 *		shapes		a byte for each entry
 *		ids			padded with zeros
 *
 * A code never falls as its number rises. So what overlaps as numbers also overlaps as codes.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "port/pg_bitutils.h"
#include "utils/builtins.h"
#include "utils/uuid.h"

#include "archive/sheet.h"
#include "base/bytes.h"
#include "compat.h"
#include "types/trajectory/series.h"

#define SHEET_VERSION 1
#define HEADER_SIZE (5 + 4 * sizeof(double))
#define SIDES 4
#define ENTRY_SIZE(id_size) (SIDES * sizeof(uint16) + 2 + (id_size))
#define LANES 8

/* Relative to the coordinates: more than the exact tests allow for their own rounding. */
#define TEST_ERROR 1e-13

typedef uint16 CodeLanes __attribute__((vector_size(LANES * sizeof(uint16))));

/* One axis of a frame. */
typedef struct Scale
{
	double low;
	double high;
	double codes_in_unit;
} Scale;

static void
refuse_sheet(void)
{
	ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED), errmsg("stored sheet of steps is corrupt"),
			errhint("The archive's table of steps can be truncated without loss."));
}

static IdBytes
without_last_zeros(const char *bytes, int size)
{
	while (size > 0 && bytes[size - 1] == 0)
		size--;
	return (IdBytes){bytes, size};
}

IdBytes
id_to_bytes(Oid type, Datum id)
{
	uint64 *number;

	if (type == TEXTOID)
	{
		char *string = TextDatumGetCString(id);

		return (IdBytes){string, (int) strlen(string)};
	}
	if (type == UUIDOID)
		return without_last_zeros(memcpy(palloc(UUID_LEN), DatumGetUUIDP(id), UUID_LEN), UUID_LEN);
	number = palloc(sizeof(uint64));
	*number = little_endian(zigzag(type == INT8OID	 ? DatumGetInt64(id)
								   : type == INT4OID ? DatumGetInt32(id)
													 : DatumGetInt16(id)));
	return without_last_zeros((const char *) number, sizeof(uint64));
}

Datum
id_from_bytes(Oid type, IdBytes id)
{
	uint64 bits = 0;
	int64 number;

	if (type == TEXTOID)
		return PointerGetDatum(cstring_to_text_with_len(id.bytes, id.size));
	if (type == UUIDOID)
		return PointerGetDatum(memcpy(palloc0(UUID_LEN), id.bytes, Min(id.size, UUID_LEN)));
	memcpy(&bits, id.bytes, Min((Size) id.size, sizeof(bits)));
	number = unzigzag(little_endian(bits));
	return type == INT8OID	 ? Int64GetDatum(number)
		   : type == INT4OID ? Int32GetDatum((int32) number)
							 : Int16GetDatum((int16) number);
}

static Scale
scale_of(double low, double high)
{
	double codes_in_unit = PG_UINT16_MAX / (high - low);

	return (Scale){low, high, isfinite(codes_in_unit) ? codes_in_unit : 0};
}

static inline uint16
code_of(const Scale *scale, double number)
{
	double code = (Min(number, scale->high) - scale->low) * scale->codes_in_unit;

	return code > 0 ? (uint16) Min(code, PG_UINT16_MAX) : 0;
}

/* A number at or below, and one at or above, all that have a code. */
static double
below_code(const Scale *scale, int code)
{
	return code > 1 ? scale->low + (code - 1) / scale->codes_in_unit : scale->low;
}

static double
above_code(const Scale *scale, int code)
{
	return Min(scale->low + (code + 2) / scale->codes_in_unit, scale->high);
}

/* Four codes for each doubling. */
static uint8
age_code(TimestampTz from, TimestampTz end)
{
	uint64 age = from < end ? (uint64) end - (uint64) from : 0;
	int shift = age < 4 ? 0 : pg_leftmost_one_pos64(age) - 2;

	return (uint8) (4 * (uint64) shift + (age >> shift));
}

static uint64
greatest_age(int code)
{
	int shift = Max(code / 4 - 1, 0);

	return ((uint64) (code - 4 * shift + 1) << shift) - 1;
}

static uint8 *
put_word(uint8 *to, uint64 word, Size size)
{
	word = little_endian(word);
	return (uint8 *) memcpy(to, &word, size) + size;
}

int
sheet_room(const SheetEntry *entries, int count)
{
	int id_size = entries[0].id.size;
	int taken = 1;

	for (; taken < count; taken++)
	{
		id_size = Max(id_size, entries[taken].id.size);
		if (HEADER_SIZE + (taken + 1) * ENTRY_SIZE(id_size) > SHEET_SIZE)
			break;
	}
	return taken;
}

static void
put_entries(uint8 *sides, const SheetEntry *entries, Size count, Extent whole, Size id_size)
{
	Scale x = scale_of(whole.area.x_low, whole.area.x_high);
	Scale y = scale_of(whole.area.y_low, whole.area.y_high);
	uint8 *ages = sides + SIDES * count * sizeof(uint16);

	for (Size i = 0; i < count; i++)
	{
		Rect area = entries[i].extent.area;
		uint16 codes[] = {code_of(&x, area.x_low), code_of(&y, area.y_low),
						  code_of(&x, area.x_high), code_of(&y, area.y_high)};

		for (int side = 0; side < SIDES; side++)
			put_word(sides + (side * count + i) * sizeof(uint16), codes[side], sizeof(uint16));
		ages[i] = age_code(entries[i].extent.period.first, whole.period.last);
		ages[count + i] = entries[i].shape;
		memcpy(ages + 2 * count + i * id_size, entries[i].id.bytes, entries[i].id.size);
	}
}

Datum
sheet_store(const SheetEntry *entries, int count, Period *period)
{
	Extent whole = EXTENT_EMPTY;
	int id_size = 0;
	Size size;
	bytea *stored;
	uint8 *to;

	for (int i = 0; i < count; i++)
	{
		whole = extent_union(whole, entries[i].extent);
		id_size = Max(id_size, entries[i].id.size);
	}
	size = VARHDRSZ + HEADER_SIZE + count * ENTRY_SIZE(id_size);
	stored = palloc0(size);
	SET_VARSIZE(stored, size);
	to = put_word((uint8 *) VARDATA(stored), SHEET_VERSION, 1);
	to = put_word(put_word(to, count, sizeof(uint16)), id_size, sizeof(uint16));
	to = put_word(put_word(to, bits_of(whole.area.x_low), 8), bits_of(whole.area.y_low), 8);
	to = put_word(put_word(to, bits_of(whole.area.x_high), 8), bits_of(whole.area.y_high), 8);
	put_entries(to, entries, count, whole, id_size);
	*period = whole.period;
	return PointerGetDatum(stored);
}

Sheet
sheet_open(Datum stored, Period period)
{
	bytea *bytes = DatumGetByteaPP(stored);
	ByteReader reader =
		bytes_open(VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes), BYTES_LITTLE_ENDIAN, refuse_sheet);
	Sheet sheet = {period};
	int version = bytes_uint8(&reader);

	if (version != SHEET_VERSION)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("unknown archive sheet format version %d", version),
				errhint("The archive's table of steps can be truncated without loss."));
	sheet.count = bytes_uint16(&reader);
	sheet.id_size = bytes_uint16(&reader);
	sheet.frame.x_low = bytes_double(&reader);
	sheet.frame.y_low = bytes_double(&reader);
	sheet.frame.x_high = bytes_double(&reader);
	sheet.frame.y_high = bytes_double(&reader);
	sheet.sides = (const uint8 *) bytes_take(&reader, (Size) sheet.count * SIDES * sizeof(uint16));
	sheet.ages = (const uint8 *) bytes_take(&reader, sheet.count);
	sheet.shapes = (const uint8 *) bytes_take(&reader, sheet.count);
	sheet.ids = bytes_take(&reader, (uint64) sheet.count * sheet.id_size);
	return sheet;
}

static inline const uint8 *
side_of(const Sheet *sheet, int side, int position)
{
	return sheet->sides + ((Size) side * sheet->count + position) * sizeof(uint16);
}

static inline int
code_at(const Sheet *sheet, int side, int position)
{
	const uint8 *code = side_of(sheet, side, position);

	return code[0] | code[1] << 8;
}

static inline CodeLanes
lanes_at(const Sheet *sheet, int side, int position)
{
	CodeLanes lanes;

	memcpy(&lanes, side_of(sheet, side, position), sizeof(lanes));
#ifdef WORDS_BIGENDIAN
	lanes = lanes << 8 | lanes >> 8;
#endif
	return lanes;
}

static IdBytes
id_at(const Sheet *sheet, int position)
{
	return without_last_zeros(sheet->ids + (Size) position * sheet->id_size, sheet->id_size);
}

SheetEntry
sheet_entry(const Sheet *sheet, int position)
{
	Scale x = scale_of(sheet->frame.x_low, sheet->frame.x_high);
	Scale y = scale_of(sheet->frame.y_low, sheet->frame.y_high);
	uint64 length = (uint64) sheet->period.last - (uint64) sheet->period.first;
	uint64 age = Min(greatest_age(sheet->ages[position]), length);
	Rect area = {
		below_code(&x, code_at(sheet, 0, position)), below_code(&y, code_at(sheet, 1, position)),
		above_code(&x, code_at(sheet, 2, position)), above_code(&y, code_at(sheet, 3, position))};

	return (SheetEntry){
		{area, {(TimestampTz) ((uint64) sheet->period.last - age), sheet->period.last}},
		sheet->count == 1 ? sheet->shapes[0] : ENTRY_BOX,
		id_at(sheet, position)};
}

/* Whether any of so many entries as there are lanes overlaps a rectangle's codes. */
static inline bool
any_overlaps(const Sheet *sheet, int first, const uint16 *codes)
{
	CodeLanes overlaps = (CodeLanes) ((lanes_at(sheet, 0, first) <= codes[2]) &
									  (lanes_at(sheet, 1, first) <= codes[3]) &
									  (lanes_at(sheet, 2, first) >= codes[0]) &
									  (lanes_at(sheet, 3, first) >= codes[1]));
	uint64 halves[2];

	memcpy(halves, &overlaps, sizeof(halves));
	return (halves[0] | halves[1]) != 0;
}

/* In codes: an end of a step and a side of a rectangle may each be off by one. */
static double
margin_of(const Scale *scale)
{
	return 2.5 + TEST_ERROR * (fabs(scale->low) + fabs(scale->high)) * scale->codes_in_unit;
}

/* For an entry whose box overlaps a rectangle's codes. */
static bool
shape_overlaps(const Sheet *sheet, int position, const uint16 *codes, Point margin)
{
	bool falls = sheet->shapes[position] == ENTRY_FALLING;
	Point from = {code_at(sheet, 0, position), code_at(sheet, falls ? 3 : 1, position)};
	Point step = {code_at(sheet, 2, position) - from.x,
				  code_at(sheet, falls ? 1 : 3, position) - from.y};
	Point centre = {(codes[0] + codes[2]) / 2.0 - from.x, (codes[1] + codes[3]) / 2.0 - from.y};
	Point half = {(codes[2] - codes[0]) / 2.0 + margin.x, (codes[3] - codes[1]) / 2.0 + margin.y};

	return sheet->shapes[position] == ENTRY_BOX ||
		   fabs(centre.x * step.y - centre.y * step.x) <= half.x * fabs(step.y) + half.y * step.x;
}

void
sheet_search(const Sheet *sheet, const Extent *extent, IdVisitor visit, void *context)
{
	Scale x = scale_of(sheet->frame.x_low, sheet->frame.x_high);
	Scale y = scale_of(sheet->frame.y_low, sheet->frame.y_high);
	uint16 codes[] = {code_of(&x, extent->area.x_low), code_of(&y, extent->area.y_low),
					  code_of(&x, extent->area.x_high), code_of(&y, extent->area.y_high)};
	Point margin = {margin_of(&x), margin_of(&y)};
	uint8 least_age = age_code(extent->period.last, sheet->period.last);

	for (int first = 0; first < sheet->count; first += LANES)
	{
		int last_lanes = sheet->count - LANES;

		if (last_lanes >= 0 && !any_overlaps(sheet, Min(first, last_lanes), codes))
			continue;
		for (int i = first; i < Min(first + LANES, sheet->count); i++)
			if ((code_at(sheet, 0, i) <= codes[2]) & (code_at(sheet, 1, i) <= codes[3]) &
					(code_at(sheet, 2, i) >= codes[0]) & (code_at(sheet, 3, i) >= codes[1]) &
					(sheet->ages[i] >= least_age) &&
				shape_overlaps(sheet, i, codes, margin))
				visit(id_at(sheet, i), context);
	}
}
