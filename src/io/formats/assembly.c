/*
 * Unpacking batches into rows, sorting those, and choosing one for each time.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "miscadmin.h"
#include "utils/json.h"

#include "base/array.h"
#include "io/formats/assembly.h"
#include "types/trajectory/collect.h"
#include "types/trajectory/stored.h"

typedef struct Row
{
	TimestampTz at;
	Rect where;
	int32 segment;
	int32 number; /* in the order of arrival */
} Row;

/* A reading: a number, a label, or with NaN and NULL none. */
typedef struct Cell
{
	double number;
	const char *label;
} Cell;

/* A fact has only its last reading; a value has one for each of the first `count` rows. */
typedef struct Column
{
	BatchColumn kind;
	Cell *readings;
	int count;
	int capacity;
	bool has_changed;
} Column;

struct Assembly
{
	Row *rows;
	int count;
	int capacity;
	bool has_rectangles;
	int column_count;
	Column columns[MAX_VALUES];
	int value_count;
	const Column *values[MAX_VALUES];
};

#define ST_SORT sort_rows
#define ST_ELEMENT_TYPE Row
#define ST_COMPARE(a, b)                                                                           \
	((a)->at != (b)->at ? COMPARE((a)->at, (b)->at) : COMPARE((a)->segment, (b)->segment))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

Assembly *
assembly_create(void)
{
	Assembly *assembly = palloc(sizeof(Assembly));

	memset(assembly, 0, offsetof(Assembly, columns));
	return assembly;
}

/* What is a number in one file and a label in another is a label. */
static Column *
column_like(Assembly *assembly, BatchColumn kind)
{
	for (Column *each = assembly->columns; each < assembly->columns + assembly->column_count;
		 each++)
		if (each->kind.is_fact == kind.is_fact && strcmp(each->kind.name, kind.name) == 0)
		{
			each->kind.interpolation = Max(each->kind.interpolation, kind.interpolation);
			return each;
		}
	if (assembly->column_count == MAX_VALUES)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("the files of one track have more than %d columns to keep", MAX_VALUES)));
	assembly->columns[assembly->column_count] = (Column){kind};
	return &assembly->columns[assembly->column_count++];
}

/* Labels mostly repeat, and then share their text. */
static void
add_reading(Column *column, int columns, int row, const BatchReading *packed)
{
	Cell last = column->count > 0 ? column->readings[column->count - 1] : (Cell){NAN};
	Cell reading = {packed->number};
	TextSpan label = packed->label;

	if (label.text != NULL)
	{
		bool repeats = last.label != NULL && strncmp(last.label, label.text, label.length) == 0 &&
					   last.label[label.length] == '\0';

		reading = (Cell){NAN, repeats ? last.label : pnstrdup(label.text, label.length)};
	}
	if (column->kind.is_fact)
	{
		column->has_changed |=
			column->count > 0 &&
			(reading.label != last.label || (!label.text && reading.number != last.number));
		row = 0;
	}
	if (row > MAX_READINGS / columns)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("a trajectory can be made from at most %d readings", MAX_READINGS),
						errhint("Keep a row for each day or each trip.")));
	while (column->count <= row)
		*array_append(column->readings, column->count, column->capacity) = (Cell){NAN};
	column->readings[row] = reading;
}

void
assembly_add(Assembly *assembly, TextSpan batch)
{
	Column *columns[MAX_VALUES];
	BatchReader reader;
	Fix fix;

	batch_open(&reader, batch);
	for (int i = 0; i < reader.column_count; i++)
		columns[i] = column_like(assembly, reader.columns[i]);
	while (batch_next(&reader, &fix))
	{
		int row = assembly->count;

		CHECK_FOR_INTERRUPTS();
		if (row == MAX_FIXES)
			ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
							errmsg("a trajectory can be made from at most %d fixes", MAX_FIXES),
							errhint("Keep a row for each day or each trip.")));
		*array_append(assembly->rows, assembly->count, assembly->capacity) =
			(Row){fix.at, fix.where, fix.segment, row};
		assembly->has_rectangles |= fix.is_rectangle;
		for (int i = 0; i < reader.reading_count; i++)
			add_reading(columns[reader.readings[i].column], assembly->column_count, row,
						&reader.readings[i]);
	}
}

static const char *
label_of(Cell reading)
{
	return reading.label != NULL || isnan(reading.number)
			   ? reading.label
			   : double_to_shortest_decimal(reading.number);
}

static Reading
reading_of(const Column *column, const Row *row)
{
	Cell cell = row->number < column->count ? column->readings[row->number] : (Cell){NAN};

	return column->kind.interpolation == INTERPOLATE_LABEL ? (Reading){.label = label_of(cell)}
														   : (Reading){.number = cell.number};
}

static int
compare_names(const void *a, const void *b)
{
	return strcmp((*(const Column *const *) a)->kind.name, (*(const Column *const *) b)->kind.name);
}

/* Those that have readings, in the order of their names. NULL if there are none. */
static const ValueSchema *
list_values(Assembly *assembly)
{
	const ValueSchema *schema = NULL;

	assembly->value_count = 0;
	for (int i = 0; i < assembly->column_count; i++)
		if (!assembly->columns[i].kind.is_fact && assembly->columns[i].count > 0)
			assembly->values[assembly->value_count++] = &assembly->columns[i];
	qsort(assembly->values, assembly->value_count, sizeof(Column *), compare_names);
	for (int i = 0; i < assembly->value_count; i++)
	{
		const BatchColumn *kind = &assembly->values[i]->kind;

		check_value_name(kind->name);
		schema = schema_with(schema, kind->name, kind->interpolation);
	}
	return schema;
}

static bool
row_precedes(const Assembly *assembly, int32 srid, const Row *a, const Row *b)
{
	int order = 0;

	if (place_precedes(srid, a->where, b->where) || place_precedes(srid, b->where, a->where))
		return place_precedes(srid, a->where, b->where);
	for (int i = 0; i < assembly->value_count && order == 0; i++)
		order = readings_compare(assembly->values[i]->kind.interpolation,
								 reading_of(assembly->values[i], a),
								 reading_of(assembly->values[i], b));
	return order < 0;
}

/* Gives the track's last fix the row's readings. */
static void
copy_readings(const Assembly *assembly, const Row *row, Track *track)
{
	for (int i = 0; i < assembly->value_count; i++)
	{
		Reading reading = reading_of(assembly->values[i], row);

		if (reading_exists(track->schema->values[i].interpolation, reading))
			check_reading(&track->schema->values[i], reading);
		track_readings(track, track->count - 1)[i] = reading;
	}
}

/* No instant lies between a leg that an open bound ended and the next, so they are one. */
static bool
starts_leg(const Row *row, const Row *previous, int64 max_gap)
{
	uint64 pause = (uint64) row->at - (uint64) previous->at;

	return pause > (uint64) max_gap || (row->segment != previous->segment && pause > 1);
}

Track *
assembly_track(Assembly *assembly, const TrackRules *rules)
{
	const Row *rows = assembly->rows;
	const ValueSchema *schema = list_values(assembly);
	Track *track;

	if (assembly->count == 0)
		return NULL;
	sort_rows(assembly->rows, assembly->count);
	track =
		track_create(rules->srid, rules->rectangles || assembly->has_rectangles, assembly->count);
	if (schema != NULL)
		track_set_schema(track, schema);
	for (int next = 0; next < assembly->count;)
	{
		const Row *kept = &rows[next];
		bool is_first = next == 0 || starts_leg(kept, kept - 1, rules->max_gap);

		CHECK_FOR_INTERRUPTS();
		while (++next < assembly->count && rows[next].at == kept->at)
			if (row_precedes(assembly, rules->srid, &rows[next], kept))
				kept = &rows[next];
		track_add(track, kept->at, kept->where, is_first);
		copy_readings(assembly, kept, track);
	}
	return track;
}

char *
assembly_facts(const Assembly *assembly, List **changed)
{
	StringInfoData json = {0};

	for (int i = 0; i < assembly->column_count; i++)
	{
		const Column *column = &assembly->columns[i];

		if (!column->kind.is_fact || column->count == 0)
			continue;
		if (json.data == NULL)
			initStringInfo(&json);
		appendStringInfoChar(&json, json.len > 0 ? ',' : '{');
		escape_json(&json, column->kind.name);
		appendStringInfoChar(&json, ':');
		if (column->readings[0].label != NULL)
			escape_json(&json, column->readings[0].label);
		else
			appendStringInfoString(&json, label_of(column->readings[0]));
		if (column->has_changed)
			*changed = lappend(*changed, (char *) column->kind.name);
	}
	if (json.data != NULL)
		appendStringInfoChar(&json, '}');
	return json.data;
}
