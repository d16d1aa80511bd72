/*
 * Making NAME_pieces, and finding and changing its rows in whichever partition they are.
 */
#include "postgres.h"

#include "access/table.h"
#include "miscadmin.h"
#include "partitioning/partbounds.h"
#include "partitioning/partdesc.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/partcache.h"
#include "utils/timestamp.h"

#include "archive/piece_table.h"
#include "archive/statement.h"
#include "types/trajectory/stored.h"

enum
{
	PIECE_ID,
	PIECE_FIRST_AT,
	PIECE_TRACK,
	PIECE_COLUMNS
};

typedef struct Partition
{
	Oid id;
	ArchiveTable table;
} Partition;

struct PieceTable
{
	const Archive *archive;
	MemoryContext memory;
	LOCKMODE lock;
	TableShape shape;
	SlotRing ring;		   /* of no slots, if the table is plain */
	Partition *partitions; /* the plain table or that of LONG_SLOT, and then the slots */
};

#define COLUMNS_SQL "id {0}, first_at timestamptz, track {@}.trajectory({1}) NOT NULL"
#define KEY_SQL "PRIMARY KEY (id, first_at)"
#define STORAGE_SQL " USING heap WITH (toast_tuple_target = 8160)"

/* {2} and {3} are a span and the number of slots, or a partition's name and its slot. */
static const char *const plain_sql =
	"CREATE TABLE {pieces} (" COLUMNS_SQL ", " KEY_SQL ")" STORAGE_SQL;
static const char *const parent_sql =
	"CREATE TABLE {pieces} (" COLUMNS_SQL ")"
	" PARTITION BY LIST ({@}.ring_partition(track, interval '{2} microseconds', {3}))";
static const char *const partition_sql =
	"CREATE TABLE {2} PARTITION OF {pieces} (" KEY_SQL ") FOR VALUES IN ({3})" STORAGE_SQL;

void
piece_table_create(const Archive *archive, Oid id_type, int32 srid, SlotRing ring)
{
	Statement create = {ring.slots > 0 ? parent_sql : plain_sql,
						{format_type_be_qualified(id_type), psprintf("%d", srid),
						 psprintf(INT64_FORMAT, ring.span), psprintf("%d", ring.slots)}};

	statement_do(archive, &create);
	create.sql = partition_sql;
	for (int slot = LONG_SLOT; ring.slots > 0 && slot < ring.slots; slot++)
	{
		create.fragments[3] = psprintf("%d", slot);
		create.fragments[2] =
			archive_qualified(archive, psprintf("%s_pieces_%s", archive->name,
												slot == LONG_SLOT ? "long" : create.fragments[3]));
		statement_do(archive, &create);
	}
	statement_do(archive, &(Statement){"CREATE INDEX ON {pieces} USING mvrtree (track)"});
}

static SlotRing
ring_of_key(const Archive *archive, PartitionKey key)
{
	List *arguments = key->strategy == PARTITION_STRATEGY_LIST && key->partexprs != NIL
						  ? ring_partition_arguments(linitial(key->partexprs))
						  : NIL;

	if (arguments == NIL || !IsA(linitial(arguments), Var) ||
		linitial_node(Var, arguments)->varattno != PIECE_TRACK + 1)
		archive_damaged(archive, "The pieces are partitioned by another key.");
	return ring_of(lsecond_node(Const, arguments)->constvalue,
				   lthird_node(Const, arguments)->constvalue);
}

/* The bounds of a list are sorted, and differ. */
static void
find_partitions(PieceTable *table, Relation parent)
{
	PartitionDesc partitions;
	PartitionBoundInfo bounds;

	table->ring = ring_of_key(table->archive, RelationGetPartitionKey(parent));
	partitions = RelationGetPartitionDesc(parent, true);
	bounds = partitions->boundinfo;
	if (bounds == NULL || bounds->ndatums - 1 != table->ring.slots ||
		partitions->nparts != bounds->ndatums || DatumGetInt32(bounds->datums[0][0]) != LONG_SLOT ||
		DatumGetInt32(bounds->datums[table->ring.slots][0]) != table->ring.slots - 1)
		archive_damaged(table->archive, "The pieces do not have one partition for each slot.");
	table->partitions = palloc0(bounds->ndatums * sizeof(Partition));
	for (int i = 0; i < bounds->ndatums; i++)
		table->partitions[i].id = partitions->oids[bounds->indexes[i]];
}

PieceTable *
piece_table_open(const Archive *archive, LOCKMODE lock)
{
	PieceTable *table = palloc(sizeof(PieceTable));
	Relation parent = table_open(archive_relation(archive, "pieces"), lock);

	*table = (PieceTable){
		archive,
		CurrentMemoryContext,
		lock,
		{"pieces", 2, {archive->id_type, TIMESTAMPTZOID, archive_type(archive, "trajectory")}}};
	if (parent->rd_rel->relkind == RELKIND_PARTITIONED_TABLE)
		find_partitions(table, parent);
	else
	{
		table->partitions = palloc0(sizeof(Partition));
		table->partitions[0].id = RelationGetRelid(parent);
	}
	table_close(parent, NoLock);
	return table;
}

void
piece_table_close(PieceTable *table)
{
	for (int i = 0; i <= table->ring.slots; i++)
		if (table->partitions[i].table.heap != NULL)
			archive_table_close(&table->partitions[i].table);
}

int64
piece_table_span(const PieceTable *table)
{
	return table->ring.slots > 0 ? table->ring.span : PG_INT64_MAX;
}

static int
slot_of(const PieceTable *table, Period period)
{
	return table->ring.slots > 0 ? ring_slot(table->ring, period) : LONG_SLOT;
}

static ArchiveTable *
table_of_slot(PieceTable *table, int slot)
{
	Partition *partition = &table->partitions[slot - LONG_SLOT];

	if (partition->table.heap == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(table->memory);

		archive_table_open_relation(&partition->table, table->archive, &table->shape, partition->id,
									table->lock);
		MemoryContextSwitchTo(caller);
	}
	return &partition->table;
}

static PieceRow *
find_in_slot(PieceTable *table, int slot, Snapshot snapshot, const ScanKeyData *wanted, bool after)
{
	ArchiveTable *partition = table_of_slot(table, slot);
	ScanKeyData keys[2] = {wanted[0], wanted[1]};
	HeapTuple row = archive_table_first(partition, snapshot, keys, 2,
										after ? ForwardScanDirection : BackwardScanDirection);
	Datum values[PIECE_COLUMNS];
	TrackReader reader;
	PieceRow *piece;

	if (row == NULL)
		return NULL;
	archive_table_unpack(partition, row, values);
	reader = track_reader_open(values[PIECE_TRACK]);
	piece = palloc(sizeof(PieceRow));
	*piece = (PieceRow){row->t_self, reader.extent.period, reader.fix_count, values[PIECE_TRACK]};
	track_reader_close(&reader);
	if (DatumGetTimestampTz(values[PIECE_FIRST_AT]) != piece->period.first ||
		piece->fix_count < 2 || slot_of(table, piece->period) != slot)
		archive_damaged(table->archive, "A piece is not what its row says.");
	return piece;
}

/* Goes through the spans from the time's own, until they are further than the nearest piece yet. */
PieceRow *
piece_table_find(PieceTable *table, Snapshot snapshot, ScanKey id, TimestampTz at, bool after)
{
	SlotRing ring = table->ring;
	ScanKeyData keys[2] = {*id};
	int64 way = after ? 1 : -1;
	PieceRow *nearest;

	ScanKeyInit(&keys[1], 2, after ? BTGreaterStrategyNumber : BTLessEqualStrategyNumber,
				after ? F_TIMESTAMPTZ_GT : F_TIMESTAMPTZ_LE, TimestampTzGetDatum(at));
	nearest = find_in_slot(table, LONG_SLOT, snapshot, keys, after);
	for (int i = 0; i < ring.slots; i++)
	{
		int64 span = ring_span_number(ring, Min(Max(at, MIN_TIMESTAMP), END_TIMESTAMP)) + i * way;
		PieceRow *piece;

		if (nearest != NULL && span * way > ring_span_number(ring, nearest->period.first) * way)
			break;
		CHECK_FOR_INTERRUPTS();
		piece = find_in_slot(table, ring_slot_of_span(ring, span), snapshot, keys, after);
		if (piece != NULL &&
			(nearest == NULL || piece->period.first * way < nearest->period.first * way))
			nearest = piece;
	}
	return nearest;
}

void
piece_table_insert(PieceTable *table, Datum id, const Track *track)
{
	Datum values[] = {id, TimestampTzGetDatum(track->at[0]), track_store(track)};

	archive_table_insert(
		table_of_slot(table, slot_of(table, (Period){track->at[0], last_time(track)})), values);
}

void
piece_table_delete(PieceTable *table, Snapshot snapshot, const PieceRow *piece)
{
	ItemPointerData tid = piece->tid;

	simple_table_tuple_delete(table_of_slot(table, slot_of(table, piece->period))->heap, &tid,
							  snapshot);
}
