/*
 * Bulk loading a run, from the top down: rows are divided by velocity into buckets, and each
 * bucket by position into a tree. A spool too large for memory is first halved on disk, by the same
 * rule, until its parts fit.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "base/array.h"
#include "index/pratree/layout.h"
#include "index/pratree/pratree.h"
#include "index/pratree/shape.h"

/* A spool this large is many times its sample, so halving it at a sampled row makes progress. */
#define MIN_SPOOL_MEMORY ((Size) 512 * 1024)
#define MAX_SPOOL_MEMORY ((Size) PG_UINT32_MAX)

/* A finished subtree. */
typedef struct Branch
{
	Child child;
	Bounds bounds;
	uint32 height;
} Branch;

typedef struct Builder
{
	RunWriter *writer;
	Size spool_memory;
	Spool *spool; /* all the rows; later, the ones that are being written */
	Period reports;

	/* For one spool after another. Were they freed in between, malloc() might keep several. */
	char *room;
	SortKey *keys;

	PratreeHeader header;
	TreeShape shape;
	uint32 leaf_rows;

	/* A stack of the subtrees that have no parent yet, in the order of their rows. */
	Branch *branches;
	int branch_count;
	int branch_capacity;
} Builder;

/* The memory is shared between the entries and their sort keys; what does not fit goes to disk. */
void *
pratree_begin_run(RunWriter *writer, int memory_kb)
{
	Builder *builder = palloc0(sizeof(Builder));
	Size for_entries =
		(Size) memory_kb * 1024 / (MIN_PACKED_SIZE + sizeof(SortKey)) * MIN_PACKED_SIZE;

	builder->writer = writer;
	builder->spool_memory = Max(MIN_SPOOL_MEMORY, Min(for_entries, MAX_SPOOL_MEMORY));
	builder->spool = spool_create(builder->spool_memory);
	builder->reports = PERIOD_EMPTY;
	builder->header.first_heap_block = MaxBlockNumber;
	builder->header.has_included = OidIsValid(included_type_of(writer->index));
	return builder;
}

static void
add_entry(Builder *builder, const MotionEntry *entry)
{
	PratreeHeader *header = &builder->header;
	BlockNumber block = ItemPointerGetBlockNumber(&entry->tid);
	PackedBuffer buffer;

	header->rectangles |= entry->rectangle;
	header->first_heap_block = Min(header->first_heap_block, block);
	header->last_heap_block = Max(header->last_heap_block, block);
	builder->reports = period_union(builder->reports, (Period){entry->box.at, entry->box.at});
	spool_add(builder->spool, entry_pack(entry, &buffer));
}

void
pratree_add_record(void *builder, ItemPointer tid, const char *record, Size size)
{
	const PackedEntry *packed =
		packed_from_record(((Builder *) builder)->writer->index, record, size);
	MotionEntry entry = {*tid, packed->rectangle != 0, packed_box(packed), packed_included(packed)};

	add_entry(builder, &entry);
}

/* Reads a run's leaves alongside its row table. Both are in the order of the rows. */
typedef struct RunReader
{
	Builder *builder;
	Run *source;
	PratreeHeader header;
	uint32 next_page;
	const Leaf *leaf;
	Columns columns;
	PGAlignedBlock buffer;
} RunReader;

static bool
is_point(const MovingBox *box)
{
	return box->area.x_low == box->area.x_high && box->area.y_low == box->area.y_high &&
		   box->velocity.x_low == box->velocity.x_high &&
		   box->velocity.y_low == box->velocity.y_high;
}

static void
add_row_of_run(uint32 row, ItemPointer tid, void *context)
{
	RunReader *reader = context;
	MotionEntry entry = {*tid};
	int place;

	while (reader->leaf == NULL || row - reader->leaf->first_row >= reader->leaf->count)
	{
		CHECK_FOR_INTERRUPTS();
		reader->leaf = pratree_copy_leaf(reader->source, &reader->header, reader->next_page++,
										 &reader->buffer);
		if (reader->leaf == NULL)
			elog(ERROR, "cannot merge a run that is not claimed");
		reader->columns = leaf_columns(&reader->header, reader->leaf);
	}
	place = (int) (row - reader->leaf->first_row);
	entry.box = columns_box(&reader->columns, place);
	entry.rectangle = !is_point(&entry.box);
	if (reader->columns.included != NULL)
		entry.included = reader->columns.included[place];
	add_entry(reader->builder, &entry);
}

/*
 * Adds the rows that the source's row table has as live. The caller must have claimed the source,
 * so that it can neither go stale nor be vacuumed meanwhile.
 */
void
pratree_add_run(void *builder, Run *source)
{
	RunReader reader = {builder, source, pratree_header_of(source)};

	run_visit_rows(source, SEGMENT_ROWS, add_row_of_run, &reader);
}

static void
push_branch(Builder *builder, const Branch *branch)
{
	*array_append(builder->branches, builder->branch_count, builder->branch_capacity) = *branch;
}

/*
 * Gives the content a page of its own, and returns its number in the segment. The writer sees to
 * WAL.
 */
static uint32
write_page(Builder *builder, RunSegment segment, const void *content, Size size)
{
	Address address = run_writer_append(builder->writer, segment, content, size);

	run_writer_end_page(builder->writer, segment);
	return address / ADDRESSES_IN_PAGE;
}

static inline const PackedEntry *
entry_of_key(const Builder *builder, const SortKey *key)
{
	return (const PackedEntry *) (builder->spool->bytes + key->place);
}

/* Pushes one branch. The rows go to the row table in the leaf's order (invariant 1). */
static void
write_leaf(Builder *builder, const SortKey *keys, uint32 count)
{
	const PratreeHeader *header = &builder->header;
	Size size = leaf_size(header, (int) count);
	PGAlignedBlock buffer;
	Leaf *leaf = memset(buffer.data, 0, size);
	Branch branch = {.height = 1};

	Assert(count > 0 && count <= builder->leaf_rows);
	leaf->first_row = builder->writer->row_count;
	leaf->count = count;
	leaf->live = mask_of_first((int) count);
	for (uint32 i = 0; i < count; i++)
	{
		const PackedEntry *entry = entry_of_key(builder, &keys[i]);
		ItemPointerData tid = entry->tid;
		MovingBox box = packed_box(entry);

		leaf_set_row(header, leaf, (int) i, &box, packed_included(entry));
		run_writer_add_row(builder->writer, &tid);
	}
	leaf_measure(header, leaf);
	branch.bounds = leaf->bounds;
	branch.child = (Child){write_page(builder, SEGMENT_LEAVES, leaf, size), true, leaf->first_row,
						   count, leaf_summary(header, leaf)};
	push_branch(builder, &branch);
}

/* The children must be written already, and their rows consecutive (invariants 1 and 2). */
static Branch
write_node(Builder *builder, const Branch *children, int count)
{
	PratreeNode node = {0};
	Branch parent = {.child.first_row = children[0].child.first_row};

	for (int i = 0; i < count; i++)
	{
		Assert(children[i].child.first_row == parent.child.first_row + parent.child.row_count);
		node_add_child(&node, &children[i].child, &children[i].bounds);
		parent.child.row_count += children[i].child.row_count;
		parent.height = Max(parent.height, children[i].height + 1);
	}
	parent.bounds = node.bounds;
	parent.child.summary = node_summary(&node);
	parent.child.page = write_page(builder, SEGMENT_NODES, &node, sizeof(node));
	return parent;
}

/* Gives the branches from `first` on a level of parents, as few as possible and evenly filled. */
static void
add_level(Builder *builder, int first)
{
	Branch *branches = builder->branches + first;
	int64 count = builder->branch_count - first;
	int64 parents = (count + FANOUT - 1) / FANOUT;

	for (int64 i = 0; i < parents; i++)
	{
		int64 start = count * i / parents;

		branches[i] =
			write_node(builder, branches + start, (int) (count * (i + 1) / parents - start));
	}
	builder->branch_count = first + (int) parents;
}

/* A GroupVisitor for keys by position. Pushes one branch. */
static void
write_subtree(SortKey *keys, uint32 count, void *context)
{
	Builder *builder = context;
	int first = builder->branch_count;
	uint64 child_rows = builder->leaf_rows;

	check_stack_depth();
	if (count <= builder->leaf_rows)
	{
		write_leaf(builder, keys, count);
		return;
	}
	while (child_rows * FANOUT < count)
		child_rows *= FANOUT;
	divide_keys(keys, count, (uint32) ((count + child_rows - 1) / child_rows), builder->leaf_rows,
				write_subtree, builder);
	add_level(builder, first);
}

/* A GroupVisitor for keys by velocity. */
static void
write_bucket(SortKey *keys, uint32 count, void *context)
{
	Builder *builder = context;

	for (uint32 i = 0; i < count; i++)
		keys[i] =
			shape_key(&builder->shape, BY_POSITION, entry_of_key(builder, &keys[i]), keys[i].place);
	write_subtree(keys, count, builder);
}

static void
write_from_memory(Builder *builder, Spool *spool, uint32 buckets)
{
	SortKey *keys = builder->keys;
	uint32 place = 0;

	spool_load(spool, builder->room);
	builder->spool = spool;
	for (uint32 i = 0; i < spool->count; i++)
	{
		const PackedEntry *entry = (const PackedEntry *) (spool->bytes + place);

		keys[i] = shape_key(&builder->shape, BY_VELOCITY, entry, place);
		place += packed_size(entry);
	}
	divide_keys(keys, spool->count, buckets, builder->leaf_rows, write_bucket, builder);
}

/* A cut through a spool. Rows that lie on it are dealt out in the given proportion. */
typedef struct Cut
{
	const TreeShape *shape;
	Grouping grouping;
	int axis;
	float coordinate;
	double share_of_ties;
	double ties_owed;
	Spool *halves[2];
} Cut;

static Cut
choose_cut(const TreeShape *shape, const Spool *spool, Grouping grouping, double share)
{
	SortKey *keys = palloc(spool->sample_count * sizeof(SortKey));
	uint32 count = spool->sample_count;
	uint32 rank = (uint32) (share * count);
	Cut cut = {shape, grouping};
	int ties_before = 0;
	int ties = 0;

	for (uint32 i = 0; i < count; i++)
		keys[i] = shape_key(shape, grouping, spool_sampled(spool, (int) i), i);
	cut.axis = wider_axis(keys, count);
	select_rank(keys, count, rank, cut.axis);
	cut.coordinate = keys[rank].coordinate[cut.axis];
	for (uint32 i = 0; i < count; i++)
	{
		bool tie = keys[i].coordinate[cut.axis] == cut.coordinate;

		ties += tie;
		ties_before += tie && i < rank;
	}
	cut.share_of_ties = (double) ties_before / ties;
	pfree(keys);
	return cut;
}

static void
deal_entry(const PackedEntry *entry, void *context)
{
	Cut *cut = context;
	float coordinate = shape_key(cut->shape, cut->grouping, entry, 0).coordinate[cut->axis];
	bool before = coordinate < cut->coordinate;

	if (coordinate == cut->coordinate)
	{
		cut->ties_owed += cut->share_of_ties;
		before = cut->ties_owed >= 1;
		cut->ties_owed -= before;
	}
	spool_add(cut->halves[before ? 0 : 1], entry);
}

/*
 * Pushes a branch for each bucket, and frees the spool. One too large for memory is halved: by
 * velocity while it has several buckets, and then by position.
 */
static void
write_spool(Builder *builder, Spool *spool, uint32 buckets)
{
	uint32 first_buckets = buckets / 2;
	int first = builder->branch_count;
	Cut cut;

	check_stack_depth();
	if (spool->size <= builder->spool_memory)
	{
		write_from_memory(builder, spool, buckets);
		spool_free(spool);
		return;
	}
	cut = buckets > 1
			  ? choose_cut(&builder->shape, spool, BY_VELOCITY, (double) first_buckets / buckets)
			  : choose_cut(&builder->shape, spool, BY_POSITION, 0.5);
	cut.halves[0] = spool_create(0);
	cut.halves[1] = spool_create(0);
	spool_visit(spool, deal_entry, &cut);
	spool_free(spool);
	write_spool(builder, cut.halves[0], Max(first_buckets, 1));
	write_spool(builder, cut.halves[1], buckets - first_buckets);
	if (buckets == 1)
		add_level(builder, first);
}

/* Writes the whole tree, for at least one row. The root is always a node, even over one leaf. */
void
pratree_end_run(void *context)
{
	Builder *builder = context;
	RunWriter *writer = builder->writer;
	PratreeHeader *header = &builder->header;
	Size most_loaded = Min(builder->spool->size, builder->spool_memory);

	Assert(builder->spool->count > 0);
	if (builder->spool->file != NULL)
		builder->room = palloc_extended(most_loaded, MCXT_ALLOC_HUGE);
	builder->keys =
		palloc_extended(most_loaded / MIN_PACKED_SIZE * sizeof(SortKey), MCXT_ALLOC_HUGE);
	builder->leaf_rows = leaf_capacity(header);
	builder->shape = choose_shape(builder->spool, writer->srid, builder->reports,
								  (builder->spool->count - 1) / builder->leaf_rows + 1,
								  (const PratreeOptions *) writer->index->rd_options);
	header->reference = builder->shape.reference;
	header->last_report = builder->reports.last;
	header->horizon = builder->shape.horizon;
	header->greatest_age = Max(seconds_between(builder->reports.first, header->reference),
							   seconds_between(header->reference, builder->reports.last));

	write_spool(builder, builder->spool, builder->shape.buckets);
	header->buckets = builder->branch_count;
	while (builder->branch_count > 1 || builder->branches[0].child.is_leaf)
		add_level(builder, 0);
	Assert(builder->branches[0].child.row_count == writer->row_count);
	header->root = builder->branches[0].child.page;
	header->height = builder->branches[0].height;
	memcpy(writer->tree_header, header, sizeof(PratreeHeader));
}
