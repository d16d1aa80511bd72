/*
 * Validity of SRIDs, coordinates and times; distance on the sphere.
 */
#include "postgres.h"

#include "geometry/space.h"

void
check_srid(int32 srid)
{
	if (srid < 0 || srid > MAX_SRID)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("SRID %d is out of range", srid),
				 errdetail("An SRID lies between 0 and %d.", MAX_SRID)));
}

void
check_same_srid(int32 a, int32 b)
{
	if (a != b)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("cannot mix SRID %d and SRID %d", a, b)));
}

void
check_location(int32 srid, double x, double y)
{
	if (!isfinite(x) || !isfinite(y))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("coordinates must be finite numbers"),
						errdetail("The location is (%g, %g).", x, y)));
	if (fabs(x) > MAX_COORDINATE || fabs(y) > MAX_COORDINATE)
		ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
						errmsg("location (%g, %g) is out of range", x, y),
						errdetail("A coordinate is at most %g in magnitude.", MAX_COORDINATE)));
	if (srid == SRID_SPHERE && (fabs(x) > 180 || fabs(y) > 90))
		ereport(ERROR,
				(errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				 errmsg("location (%.15g, %.15g) is out of range for SRID %d", x, y, SRID_SPHERE),
				 errdetail("x is a longitude from -180 to 180, and y a latitude from -90 to 90.")));
}

void
check_finite_time(TimestampTz at)
{
	if (!IS_VALID_TIMESTAMP(at))
		ereport(ERROR, (errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
						errmsg("time must be a finite timestamp")));
}

/*
 * The great-circle distance. Taking both the haversine and its complement keeps full precision
 * for neighbours and for antipodes.
 */
double
sphere_distance(Point a, Point b)
{
	double across = sin(wrap_longitude(b.x - a.x) * (RADIANS_IN_DEGREE / 2));
	double up = sin((b.y - a.y) * (RADIANS_IN_DEGREE / 2));
	double middle = sin((b.y + a.y) * (RADIANS_IN_DEGREE / 2));
	double shrink = cos(a.y * RADIANS_IN_DEGREE) * cos(b.y * RADIANS_IN_DEGREE);
	double near = up * up + shrink * across * across;
	double far = middle * middle + shrink * (1 - across * across);

	return 2 * EARTH_RADIUS * atan2(sqrt(Max(near, 0)), sqrt(Max(far, 0)));
}
