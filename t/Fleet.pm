# Seeded fixes, tracks and courses, and the questions that a sharded copy must answer alike.
package Fleet;

use strict;
use warnings;
use Exporter 'import';

our @EXPORT = qw($FLEET_SQL $WINDOW);

our $WINDOW = q{stwindow(box '(470,470),(530,530)', tstzrange('2026-01-05 08:02Z', '2026-01-05 08:04Z'))};

our $FLEET_SQL = q{
	SELECT setseed(0.13);
	CREATE TABLE all_fixes AS
	SELECT vehicle % 3 AS depot, vehicle, start + point(3 * n + random(), 5 * random()) AS location,
		   timestamptz '2026-01-05 08:00Z' + n * interval '20 s' AS at
	FROM (SELECT n, point(1000 * random(), 1000 * random()) FROM generate_series(1, 6000) n) v(vehicle, start),
		 generate_series(1, 15) n;
	CREATE TABLE all_tracks AS
	SELECT depot, vehicle, trajectory_agg(location, at) AS track, last_motion(trajectory_agg(location, at)) AS course
	FROM all_fixes GROUP BY depot, vehicle;};

1;
