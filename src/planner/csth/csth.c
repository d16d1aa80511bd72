/*
 * What building and updating a clustered histogram have in common.
 */
#include "postgres.h"

#include "fmgr.h"

#include "planner/csth/csth.h"
#include "server/format_version.h"

void
csth_check_version(const Csth *csth)
{
	if (csth->version != CSTH_VERSION)
		refuse_format_version("csth", csth->version);
}

const Csth *
csth_load(Datum stored)
{
	const Csth *csth = (const Csth *) PG_DETOAST_DATUM(stored);

	csth_check_version(csth);
	return csth;
}

int64
csth_count(const Csth *csth)
{
	int64 count = 0;

	for (int i = 0; i < csth->bucket_count; i++)
		count += csth->buckets[i].count;
	return count;
}

/* The paper's dummy object: where the motion would have been at the reference time. */
Member
csth_member(const Csth *csth, const MovingBox *box)
{
	Rect area = moving_box_at(box, csth->at);

	if (csth->srid == SRID_SPHERE && fabs(area.x_low) > 180)
	{
		double width = area.x_high - area.x_low;

		area.x_low = wrap_longitude(area.x_low);
		area.x_high = area.x_low + width;
	}
	return (Member){area, box->velocity};
}

static void
scale_edges(Rect rect, double range, float *edges)
{
	edges[0] = saturated_float(rect.x_low / range);
	edges[1] = saturated_float(rect.y_low / range);
	edges[2] = saturated_float(rect.x_high / range);
	edges[3] = saturated_float(rect.y_high / range);
}

/* An origin near the members keeps their differences from being rounded away. */
Vector
csth_vector(const Csth *csth, const Member *member, Point origin)
{
	Vector vector;

	scale_edges(rect_moved(member->area, -origin.x, -origin.y), csth->place_range, vector.place);
	scale_edges(member->velocity, csth->velocity_range, vector.velocity);
	return vector;
}

static bool
rect_is_point(Rect rect)
{
	return rect.x_low == rect.x_high && rect.y_low == rect.y_high;
}

bool
member_is_point(const Member *member)
{
	return rect_is_point(member->area) && rect_is_point(member->velocity);
}

static Rect
uncrossed(Rect rect)
{
	return rect_union(rect_of_point(rect.x_low, rect.y_low),
					  rect_of_point(rect.x_high, rect.y_high));
}

Member
member_bounds(const Member *member)
{
	return (Member){uncrossed(member->area), uncrossed(member->velocity)};
}

/* Moves a mean towards a value, or away from it, but never out of the bounds. */
static Rect
shifted_mean(Rect mean, Rect value, double weight, Rect bounds)
{
	return (Rect){
		clamp(mean.x_low + (value.x_low - mean.x_low) * weight, bounds.x_low, bounds.x_high),
		clamp(mean.y_low + (value.y_low - mean.y_low) * weight, bounds.y_low, bounds.y_high),
		clamp(mean.x_high + (value.x_high - mean.x_high) * weight, bounds.x_low, bounds.x_high),
		clamp(mean.y_high + (value.y_high - mean.y_high) * weight, bounds.y_low, bounds.y_high)};
}

static void
shift_centroid(Bucket *bucket, const Member *member, double weight)
{
	Member *mean = &bucket->centroid;

	mean->area = shifted_mean(mean->area, member->area, weight, bucket->bounds.area);
	mean->velocity =
		shifted_mean(mean->velocity, member->velocity, weight, bucket->bounds.velocity);
}

/* Keeps the centroid within the bounds. An empty bucket starts anew, at the member. */
void
bucket_add(Bucket *bucket, const Member *member)
{
	Member bounds = member_bounds(member);

	if (bucket->count == 0)
	{
		*bucket = (Bucket){bounds, *member, {member->area.x_low, member->area.y_low}, 1, 0};
		return;
	}
	bucket->bounds.area = rect_union(bucket->bounds.area, bounds.area);
	bucket->bounds.velocity = rect_union(bucket->bounds.velocity, bounds.velocity);
	shift_centroid(bucket, member, 1.0 / (double) ++bucket->count);
}

/* The bounds stay: the other members are not known. */
void
bucket_remove(Bucket *bucket, const Member *member)
{
	Assert(bucket->count > bucket->sample_count);
	if (--bucket->count > 0)
		shift_centroid(bucket, member, -1.0 / (double) bucket->count);
}

void
sample_write(SampleCorner *sample, int corners, const Bucket *bucket, const Member *member)
{
	Rect area = rect_moved(member->area, -bucket->anchor.x, -bucket->anchor.y);
	Rect velocity = member->velocity;

	sample[0] = (SampleCorner){saturated_float(area.x_low), saturated_float(area.y_low),
							   saturated_float(velocity.x_low), saturated_float(velocity.y_low)};
	if (corners == 2)
		sample[1] =
			(SampleCorner){saturated_float(area.x_high), saturated_float(area.y_high),
						   saturated_float(velocity.x_high), saturated_float(velocity.y_high)};
}
