-- A synopsis fed a day at a time from when_inside agrees with SQL over the whole tracks.
SELECT setseed(0.11);
CREATE TABLE zones (zone text, area box);
INSERT INTO zones VALUES ('depot', '(0,0),(15,15)'), ('port', '(50,50),(100,100)');
CREATE TABLE tracks AS
SELECT vehicle::text, trajectory_agg(point(random() * 100, random() * 100),
									 timestamptz '2026-01-05 00:00Z' + hour * interval '1 hour') AS track
FROM generate_series(1, 40) vehicle, generate_series(0, 5 * 24) hour GROUP BY vehicle;

CREATE FUNCTION crossings(track trajectory) RETURNS TABLE (crossing text, zone text, at timestamptz)
LANGUAGE sql AS $$
	SELECT crossing, zone, at
	FROM zones, unnest(when_inside(track, stwindow(area))) visit,
		 LATERAL (SELECT 'enters', lower(visit) WHERE lower(visit) > lower(lifetime(track))
				  UNION ALL
				  SELECT 'leaves', upper(visit) WHERE upper(visit) < upper(lifetime(track))
		 ) ends (crossing, at)
$$;

CREATE TABLE port_calls AS SELECT synopsis(
	$$(not S(x, 'leaves', 'depot') since S(x, 'enters', 'port')) or S(x, 'enters', 'port')$$) AS state;
DO $$
DECLARE
	day timestamptz;
BEGIN
	FOR day IN SELECT generate_series(timestamptz '2026-01-05 00:00Z', '2026-01-09 00:00Z', '24 hours') LOOP
		UPDATE port_calls SET state = synopsis_extend(state, steps, tuples)
		FROM (SELECT array_agg(step ORDER BY step) AS steps, array_agg(tuple ORDER BY step) AS tuples
			  FROM (SELECT dense_rank() OVER (ORDER BY at) AS step, ARRAY[vehicle, crossing, zone] AS tuple
					FROM tracks, crossings(clip(track, tstzrange(day, day + '24 hours', '[]')))) e) batch;
	END LOOP;
END $$;

WITH history AS (SELECT vehicle, c.* FROM tracks, crossings(track) c),
by_sql AS (
	SELECT vehicle, count(*) FROM history call
	WHERE (crossing, zone) = ('enters', 'port')
	  AND NOT EXISTS (SELECT FROM history WHERE (vehicle, crossing, zone) = (call.vehicle, 'leaves', 'depot')
											AND at > call.at)
	GROUP BY vehicle),
by_synopsis AS (SELECT bindings->>'x' AS vehicle, count FROM port_calls, synopsis_answer(state))
SELECT count(*) FILTER (WHERE by_sql.count IS DISTINCT FROM by_synopsis.count) AS disagreements,
	   count(*) > 20 AND max(by_sql.count) > 10 AS exercised
FROM by_sql FULL JOIN by_synopsis USING (vehicle);

DROP FUNCTION crossings;
DROP TABLE zones, tracks, port_calls;
