/*
 * What the two splitting methods share: the boxes of a track's steps, and a plan's layout.
 */
#ifndef SPLIT_PIECES_H
#define SPLIT_PIECES_H

#include "index/split/plan.h"

/* Consecutive steps. Longitudes are continuous along the track, and times are seconds. */
typedef struct SplitPiece
{
	Rect area;
	double start;
	double end;
} SplitPiece;

typedef struct PieceMeasure
{
	Padding padding;
	double max_width; /* a box that goes round the sphere gets no wider */
} PieceMeasure;

/* A piece for each step, and for each leg of one fix. */
typedef struct PieceList
{
	int count;
	SplitPiece *pieces;
	int *first_fixes;
	PieceMeasure measure;
} PieceList;

static inline SplitPiece
piece_join(const SplitPiece *earlier, const SplitPiece *later)
{
	return (SplitPiece){rect_union(earlier->area, later->area), earlier->start, later->end};
}

static inline double
piece_volume(const SplitPiece *piece, const PieceMeasure *measure)
{
	double width = piece->area.x_high - piece->area.x_low;

	return (Min(width, measure->max_width) + measure->padding.x) *
		   (piece->area.y_high - piece->area.y_low + measure->padding.y) *
		   (piece->end - piece->start + measure->padding.seconds);
}

/*
 * Where the boxes - 1 cuts for a number of boxes are kept. Greedy cuts nest, so all numbers share
 * one list, most useful cut first. Optimal ones do not, so each number has its own.
 */
static inline int *
plan_cut_list(const SplitPlan *plan, int boxes)
{
	int *cuts = (int *) (plan->volumes + plan->max_boxes);

	return plan->method == SPLIT_GREEDY ? cuts : cuts + (Size) (boxes - 1) * (boxes - 2) / 2;
}

/* These fill in a plan's volumes and cuts. The greedy one overwrites the pieces. */
extern void split_greedily(PieceList *list, SplitPlan *plan);
extern void split_optimally(const PieceList *list, SplitPlan *plan);

#endif
