-- The log of steps changes no answer, for any type of id, and whatever has become of it.
\i sql/include/refusal.sql
\pset format unaligned
\pset tuples_only on
SET timezone = 'UTC';
SET spatiotemporal.notice_mistakes = off;
SELECT FROM setseed(0.5);

-- 300 objects near the antimeridian report every few minutes, with gaps, wild places and wild times.
CREATE TABLE stream AS
SELECT round, n, timestamptz '2026-01-05Z' + CASE WHEN random() < 0.0005 THEN interval '50 years' ELSE '0' END
		   + (round - (random() < 0.03)::int * 20 * random()) * interval '4 min' + n * interval '1 ms' AS at,
	   CASE WHEN random() < 0.002 THEN point(0, 0)
			ELSE point((360 + 0.2 * sin(n + round / 9.0))::numeric(9, 5) % 360 - 180, 0.2 * cos(n * 3 + round / 7.0)) END AS location
FROM generate_series(1, 200) round, generate_series(-150, 149) n WHERE random() < 0.8 AND (n + round / 20) % 7 <> 0;

CREATE TABLE windows AS
SELECT CASE n % 4 WHEN 0 THEN stwindow(circle(p, 3000), during) WHEN 1 THEN stwindow(box(p, p + '(0.03,0.03)'), lower(during))
				  WHEN 2 THEN where_speed(stwindow(box(p, p + '(0.05,0.05)'), during), 5, NULL)
				  ELSE stwindow(motion(point(179.9, p[1]), point(8, 1), lower(during), 4326), 2000, during) END AS w
FROM (SELECT n, point(179.8 + random() * 0.2, random() * 0.4 - 0.2) AS p,
			 timestamptz '2026-01-05Z' + random() * interval '800 min' AS start FROM generate_series(1, 40) n) s,
	 tstzrange(start, start + n * n * interval '10 s') during;

-- For each window: the objects in it, also in it and one more, and the three least distances.
CREATE FUNCTION pg_temp.answers(indexed boolean) RETURNS TABLE (found text[], twice text[], least_distances float8[])
LANGUAGE plpgsql AS $$
BEGIN
	PERFORM set_config('enable_seqscan', (NOT indexed)::text, true), set_config('enable_sort', (NOT indexed)::text, true),
			set_config('enable_indexscan', indexed::text, true), set_config('enable_bitmapscan', indexed::text, true),
			set_config('jit', 'off', true);
	RETURN QUERY EXECUTE $q$
		SELECT ARRAY(SELECT id::text FROM fleet_tracks WHERE track && w ORDER BY 1),
			   ARRAY(SELECT id::text FROM fleet_tracks WHERE track && w AND track && stwindow(box '(179.9,-1),(180,0)') ORDER BY 1),
			   ARRAY(SELECT track <-> w FROM fleet_tracks ORDER BY 1 LIMIT 3) FROM windows$q$;
END $$;
CREATE FUNCTION pg_temp.verdict() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
	PERFORM archive_check('fleet');
	RETURN (SELECT format('%s disagreements, exercised: %s', count(*) FILTER (WHERE a IS DISTINCT FROM b), sum(cardinality(a.found)) > 50)
			FROM pg_temp.answers(true) WITH ORDINALITY a JOIN pg_temp.answers(false) WITH ORDINALITY b USING (ordinality));
END $$;
CREATE PROCEDURE pg_temp.feed(id text, first int, last int) LANGUAGE plpgsql AS $$
BEGIN
	FOR round IN first..last LOOP
		EXECUTE format('INSERT INTO fleet_reports SELECT %s, at, location FROM stream WHERE round = $1', id) USING round;
		COMMIT;
	END LOOP;
END $$;
CREATE FUNCTION pg_temp.watermark() RETURNS timestamptz LANGUAGE plpgsql AS $$
BEGIN
	RETURN (SELECT first_at FROM fleet_steps WHERE last_at = 'infinity');
END $$;
CREATE INDEX ON stream (round);

SELECT create_archive('fleet', 'smallint', 4326, '30 min'), pack_archive('fleet');
CALL pg_temp.feed('n', 1, 200);
SELECT archive_check('fleet');

-- A smaller table of objects gives the log less room, and trimming puts the watermark among the windows' times.
ALTER TABLE fleet_objects SET (fillfactor = 100);
VACUUM FULL fleet_objects;
SELECT forget_before('fleet', '2000-01-01Z');
SELECT pg_temp.watermark() BETWEEN '2026-01-05 01:00Z' AND '2026-01-05 13:00Z';
SELECT pg_temp.verdict();
SELECT drop_archive('fleet');

-- A log that is emptied says nothing until it has a new watermark, which a few wild times do not set.
SELECT create_archive('fleet', 'uuid', 4326);
CALL pg_temp.feed($$rpad(left(md5(n::text), 8 + abs(n) % 24), 32, '0')::uuid$$, 1, 60);
TRUNCATE fleet_steps;
SELECT pg_temp.verdict();
SELECT pack_archive('fleet');
SELECT pg_temp.watermark() BETWEEN '2026-01-05 03:00Z' AND '2026-01-05 05:00Z';
CALL pg_temp.feed($$rpad(left(md5(n::text), 8 + abs(n) % 24), 32, '0')::uuid$$, 61, 120);
SELECT pg_temp.verdict();
SELECT drop_archive('fleet');

-- Ids of any length. Nothing is left of one that is erased.
SELECT create_archive('fleet', 'text', 4326, '30 min');
CALL pg_temp.feed($$CASE n WHEN 0 THEN '' WHEN 1 THEN repeat('long', 600) ELSE 'ship ' || n END$$, 1, 80);
SELECT pg_temp.verdict();
SELECT left(pg_temp.refusal($$INSERT INTO fleet_reports VALUES (repeat('x', 70000), '2026-01-05Z', '(0,0)')$$), 50);
SELECT count(*) > 0 FROM fleet_steps WHERE position('ship 149' IN sheet) > 0;
SELECT forget_id('fleet', 'ship 149') > 0;
SELECT count(*) FROM fleet_steps WHERE position('ship 149' IN sheet) > 0;
SELECT forget_before('fleet', '2026-01-05 01:00Z') > 0;
SELECT pg_temp.verdict();
SELECT drop_archive('fleet');

-- Objects that are copied in by hand are found, though no sheet has their steps.
SELECT create_archive('fleet'), create_archive('other'), pack_archive('fleet');
INSERT INTO other_reports VALUES (1, '2026-01-05Z', '(0,0)');
INSERT INTO fleet_objects TABLE other_objects;
SET enable_seqscan = off;
SELECT count(*) FROM fleet_tracks WHERE track && stwindow(point(0, 0));
RESET enable_seqscan;
SELECT archive_check('fleet'), drop_archive('fleet'), drop_archive('other');

-- A trigger on a watch's table finds the step that it is told of.
SELECT create_archive('fleet');
SELECT watch_zones('fleet', 'visits', $$SELECT 1 AS zone, stwindow(point(5, 0)) AS area$$), pack_archive('fleet');
CREATE FUNCTION pg_temp.look() RETURNS trigger LANGUAGE plpgsql SET enable_seqscan = off AS $$
BEGIN
	RAISE NOTICE 'found %', (SELECT count(*) FROM public.fleet_tracks WHERE track OPERATOR(public.&&) public.stwindow(point(5, 0)));
	RETURN NULL;
END $$;
CREATE TRIGGER look AFTER INSERT ON visits FOR EACH ROW EXECUTE FUNCTION pg_temp.look();
INSERT INTO fleet_reports VALUES (1, '2026-01-05Z', '(0,0)'), (1, '2026-01-06Z', '(9,0)');

-- A table that only looks like one of objects is searched as what it is.
SET enable_seqscan = off;
INSERT INTO fleet_reports VALUES (2, '2026-01-05Z', '(0,10)'), (2, '2026-01-06Z', '(9,19)');
ALTER TABLE fleet_objects RENAME tail TO other;
SELECT count(*) FROM fleet_objects WHERE id + 0 = 2 AND reach && stwindow(point(9, 10));
ALTER TABLE fleet_objects RENAME other TO tail;
RESET enable_seqscan;

-- The check notices a sheet that has been deleted by hand, and a search one that is damaged.
UPDATE fleet_steps SET sheet = substr(sheet, 1, 20) WHERE last_at < 'infinity';
SET enable_seqscan = off;
SELECT pg_temp.refusal($$SELECT count(*) FROM fleet_tracks WHERE track && stwindow(point(5, 0))$$);
DELETE FROM fleet_steps WHERE last_at < 'infinity';
SELECT pg_temp.refusal($$SELECT archive_check('fleet')$$);
SELECT drop_archive('fleet');
DROP TABLE stream, windows;

-- A tail gives back every number bit for bit, whatever its neighbours are like.
SELECT create_archive('odd', columns => '{"v": "hold", "w": "label"}');
CREATE TABLE odd AS
SELECT n, timestamptz '1999-12-31 23:00Z' + n * interval '1 min' + (n % 5 / 4) * interval '1 ms' + (n % 23 / 22) * interval '1 us' AS at,
	   point(numbers[1 + n % 7], numbers[1 + n * n % 11]) AS location, numbers[1 + floor(random() * 12)] AS v,
	   (ARRAY['', 'a', 'a', NULL, repeat('b', 255)])[1 + n % 4 + n % 40 / 39] AS w
FROM generate_series(1, 300) n, CAST('{0,-0,1,0.5,-116.12345,1e-300,1e15,0.1,3.141592653589793,-1e15,2251799813685249}' AS float8[]) numbers;
DO $$BEGIN FOR i IN 1..300 LOOP INSERT INTO odd_reports SELECT 1, at, location, v, w FROM odd WHERE n = i; END LOOP; END$$;
SELECT count(*), count(*) FILTER (WHERE (a.location, a.v, a.w)::text IS DISTINCT FROM (b.location, b.v, b.w)::text)
FROM odd a FULL JOIN odd_reports b USING (at);
SELECT archive_check('odd'), drop_archive('odd');
DROP TABLE odd;
