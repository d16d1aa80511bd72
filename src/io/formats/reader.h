/*
 * One reading of one file. A format's parser hands every row to the reader, as a fix or as a
 * reason for dropping it; the reader counts, and at the end judges whether the file made sense.
 */
#ifndef FORMATS_READER_H
#define FORMATS_READER_H

#include "geometry/extent.h"
#include "io/formats/degrees.h"
#include "io/formats/numbers.h"
#include "io/formats/file_values.h"
#include "io/formats/times.h"
#include "io/formats/track_ids.h"

#define SRID_UNSTATED (-1)

/* NULL, 0 and SRID_UNSTATED ask for detection. */
typedef struct ReadOptions
{
	const char *id_column;
	const char *time_column;
	const char *x_column;
	const char *y_column;
	const char *time_format;
	const char *time_zone;
	const char *encoding;
	char delimiter;
	char decimal_mark;
	int32 srid;
	bool skip_bad_rows;
	List *values; /* as for readings_create() */
	List *facts;
} ReadOptions;

typedef struct Fix
{
	const char *id; /* or NULL */
	TimestampTz at;
	Rect where;
	bool is_rectangle;
	int32 segment; /* a change within one id marks a break in the recording */
} Fix;

typedef enum DropReason
{
	DROP_NO_POSITION,
	DROP_NO_TIME,
	DROP_NO_ID,
	DROP_UNKNOWN_POSITION,
	DROP_OUT_OF_RANGE,
	DROP_NEGATIVE_SIZE,
	DROP_UNREADABLE,
	DROP_WAYPOINT,
	DROP_NO_FIX,
	DROP_ORIGIN,
	DROP_CHECKSUM,
	DROP_INFERRED,
	DROP_REASONS
} DropReason;

typedef struct Occurrences
{
	int64 count;
	int64 first_line;
} Occurrences;

/* What is forgotten when a file has to be read again. */
typedef struct Findings
{
	const char *format;
	const char *columns; /* which were used, in words, or NULL */
	const char *remark;	 /* assumptions that the user should know of, or NULL */
	int64 fixes;
	int64 title_lines;
	int64 tracks;	/* those that GPX or MF-JSON tells apart */
	bool has_ids;	/* false if tracks have only names or numbers, which other files may share */
	bool has_names; /* as GPX tracks have */
	bool has_rectangles;
	bool has_breaks;
	Occurrences dropped[DROP_REASONS];
	Occurrences swappable; /* out of range, but not with x and y exchanged */
	Point first_out_of_range;
	Point first_swappable;
} Findings;

/* What an earlier reading has found out about the file. */
typedef struct Settled
{
	int32 srid;			   /* or SRID_UNSTATED */
	bool has_whole_times;  /* although the first looked like a padded date or clock */
	int32 collection_srid; /* stated after its features; or SRID_UNSTATED */
	bool counts_seconds;   /* likewise */
	List *keys;			   /* of JSON records */
	bool has_numbered_features;
	bool knows_parts; /* and some of them overlap */
	Period *parts;	  /* of tracks, in the order of the file */
	int part_count;
	int part_capacity;
	bool has_ais; /* among a receiver's own fixes */
	bool has_first_time;
	TimestampTz first_time; /* that had a date, after sentences that had none */
} Settled;

typedef struct Reader
{
	ReadOptions options;
	Input input;
	NumberStyle numbers;
	TimeStyle times;
	int32 srid;
	DegreeStyle degrees;
	bool is_curated; /* by its format, so that no position is a receiver's way of writing none */
	Readings readings;
	Settled settled;
	TrackIds *track_ids; /* or NULL; kept from one reading to the next */
	bool must_read_again;
	Findings found;
	Period added;			  /* grows to hold the time of each fix */
	MemoryContext memory;	  /* lasts for all readings */
	MemoryContext row_memory; /* the parser resets it between rows */

	void (*emit)(struct Reader *reader, const Fix *fix);
	void (*forget)(struct Reader *reader); /* all that was emitted */
} Reader;

typedef void (*FileParser)(Reader *reader);

extern const char *const drop_reason_names[DROP_REASONS];

/* The caller sets options, emit and forget beforehand. */
extern void reader_run(Reader *reader, PieceSource *source, FileParser parse);

/* False once what was emitted is known to be wrong. The parser then returns, and is run again. */
extern bool reader_continues(Reader *reader);

/* Both clear the readings. */
extern void reader_add(Reader *reader, const Fix *fix, int64 line);
extern void reader_drop(Reader *reader, DropReason reason, int64 line);

/* For a format that holds longitudes and latitudes. */
extern void reader_expect_degrees(Reader *reader, const char *format);

/* Adds to the remarks, unless it is among them. */
extern void reader_remark(Reader *reader, const char *remark);

/* An error, or with skip_bad_rows a dropped row. */
extern void reader_refuse(Reader *reader, int64 line, const char *problem, const char *hint);

/* These return false after dropping or refusing the row. `what` names the value for a message. */
extern bool reader_number(Reader *reader, TextSpan text, const char *what, int64 line,
						  double *value);
extern bool reader_time(Reader *reader, TextSpan text, int64 line, TimestampTz *at);

/* "2 with no time (first at line 7), ..."; empty if nothing was dropped. */
extern char *reader_describe_drops(const Reader *reader);

#endif
