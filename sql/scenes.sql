-- Scenes and events on tracks small enough to work out on paper.
SET timezone = 'UTC';
SET datestyle = 'ISO';

-- Triples of second, x and y.
CREATE FUNCTION drive(fixes float8[], srid int DEFAULT 0) RETURNS trajectory
RETURN (SELECT trajectory_agg(point(fixes[i][2], fixes[i][3]), to_timestamp(fixes[i][1]), srid, '60 s')
		FROM generate_subscripts(fixes, 1) i);
CREATE FUNCTION seconds(during anyelement) RETURNS text LANGUAGE sql
AS $$ SELECT regexp_replace(during::text, '"1970-01-01 00:00:([\d.]+)\+00"', '\1', 'g') $$;

-- 1 drives east along the top, 2 comes down the middle, and 30 stands in the south-west.
CREATE TABLE tracks (id, track) AS VALUES
	(1, drive('{{0,0,80},{9,90,80}}')), (2, drive('{{4,45,70},{14,45,-30}}')),
	(30, drive('{{9,5,5},{20,5,5}}')), (4, NULL);
SELECT phase, cai, sub, seconds(during), objects, scene, entering, leaving
FROM appearance_intervals('TABLE tracks', '(0,0),(90,90)');

-- Phases without ids are numbered as they come. Closed ranges may share an instant.
SELECT phase, cai, sub, seconds(during), scene
FROM appearance_intervals('SELECT * FROM tracks WHERE id = 1', '(0,0),(90,90)', $$
	SELECT tstzrange(to_timestamp(a), to_timestamp(b), '[]') AS during
	FROM (VALUES (5, NULL), (1, 5)) v (a, b) $$);

-- Across the antimeridian.
SELECT round(extract(epoch FROM lower(during))) AS start, scene
FROM appearance_intervals($$ SELECT 1 AS id, drive('{{0,176,0},{8,-176,0}}', 4326) AS track $$,
						  '(177,-3),(183,3)');

SELECT count(*) FROM appearance_intervals(NULL, '(0,0),(1,1)');
SELECT count(*) FROM appearance_intervals('TABLE tracks LIMIT 0', '(0,0),(1,1)');
SELECT * FROM appearance_intervals('TABLE tracks', '(0,0),(0,1)');
SELECT * FROM appearance_intervals('TABLE tracks', '(0,0),(NaN,1)');
SELECT * FROM appearance_intervals('SELECT 1 AS id, track FROM tracks', '(0,0),(90,90)');
SELECT * FROM appearance_intervals('TABLE tracks', '(0,0),(90,90)',
	'SELECT id, lifetime(track) AS during FROM tracks WHERE id < 3');
SELECT * FROM appearance_intervals(
	$$ TABLE tracks UNION ALL SELECT 5, drive('{{0,0,0}}', 4326) $$, '(0,0),(90,90)');
SELECT * FROM appearance_intervals(
	$$ SELECT 5 AS id, drive('{{0,0,0}}', 4326) AS track $$, '(0,0),(1920,1080)');

-- Query strings: none of these may differ from what is expected.
SELECT * FROM (VALUES
	('A10E&B10E&C7E&D16E', 'A*E&B7*', true), ('A10E&B10E&C7E&D16E', 'A7*&B7*', false),
	('A10E&B10E', 'CAI1(A&B)||CAI2(A&C)', true), ('A10E', 'A&B', false),
	('A1N&B4S', 'CAIsub.(A*N&B*S)', true), ('A1NW&B4S', 'A*N', false),
	('O11N&O24W', '~(CAIsub.(A*S) || CAIsub.(A*N))', true), ('O11N&O24S', '~(A*S||A*N)', false),
	('O11N&O24S', '~**N', false), ('O11N&O24S', '~**W', true),
	('O11N', 'A*N || B*S', true), ('O11N', 'A*N && A1*', true), ('O11N', 'A*S && A || A1', true),
	('O1210E', 'O12', true), ('O1210E', 'O121', false), ('O1210E', 'O12*E', true),
	('O1210E', 'O1210*', true), ('O1210E', 'O12**', true), ('O1210E', 'O12&A', false),
	('O1211E', 'O121&*1E', true), ('O-91-', 'O-9*-', true), ('O12&O13', 'O13&A', true),
	('O-922337203685477580825NW', 'O-9223372036854775808*NW', true),
	('', 'A', false), ('', '~A', false), ('', '~*', true)) cases (scene, pattern, expected)
WHERE matches_scene(scene, pattern) IS DISTINCT FROM expected;

-- Twenty-six variables do not try every order of twenty-five vehicles.
SELECT matches_scene(string_agg('O' || n || '1N', '&') FILTER (WHERE n > 0),
					 string_agg(chr(65 + n) || '*N', '&'))
FROM generate_series(0, 25) n;

-- A search that no pruning helps is given up.
SELECT matches_scene(
	(SELECT string_agg('O' || r || r || h, '&')
	 FROM generate_series(1, 25, 3) r, unnest('{N,S,E}'::text[]) h) || '&O991W',
	(SELECT string_agg(format('(%1$s%2$s*||%1$s*N||%1$s*S)', chr(65 + n), 1 + n % 9 * 3), '&')
	 FROM generate_series(0, 13) n) || '&Y*W&Z*W');

SELECT matches_scene('A1N', 'A*N & & B*S');
SELECT matches_scene('A1N', '(A*N | B*S)');
SELECT matches_scene('A1N', 'A5N');
SELECT matches_scene('A1N', 'A*Né');
SELECT matches_scene('A1N', '');
SELECT matches_scene('A1N', 'O99999999999999999999');
SELECT matches_scene('A1N', 'CAIsub1.(A*S) && CAIsub2.(A*N)');
SELECT matches_scene('A*N', 'A1N');
SELECT matches_scene('A1N', repeat('(', 100) || 'A' || repeat(')', 100));
SELECT matches_scene('A1N', repeat('~', 1000000) || 'A');
SELECT matches_scene('A1N', repeat('A&', 10000) || 'A');

-- Each event, beside what it must be.
SELECT name, seconds(found) = expected AS as_expected, seconds(found) FROM (VALUES
	('speeding', speeding(drive('{{0,0,0},{10,100,0},{20,400,0},{30,600,0}}'), 20), '{[10,20]}'),
	('no speed in a gap', speeding(drive('{{0,0,0},{100,9000,0}}'), 20), '{}'),
	('111 m a second', speeding(drive('{{0,179.995,0},{10,-179.995,0}}', 4326), 111), '{[00,10]}'),
	('not 112', speeding(drive('{{0,179.995,0},{10,-179.995,0}}', 4326), 112), '{}'),
	('U-turn', u_turns(drive('{{0,0,0},{10,0,99},{13,9,99},{23,9,0}}'), '3 s'), '{[10,13]}'),
	('too slow', u_turns(drive('{{0,0,0},{10,0,99},{13,9,99},{23,9,0}}'), '2 s'), '{}'),
	('SW to NE', u_turns(drive('{{0,9,9},{10,0,0},{20,9,9}}'), '1 s'), '{[10,10]}'),
	('a corner', u_turns(drive('{{0,0,0},{10,0,99},{20,99,99}}'), '1 h'), '{}'),
	('turn in a gap', u_turns(drive('{{0,0,0},{9,0,9},{99,0,9},{108,0,0}}'), '1 h'), '{}'),
	('wrong way', wrong_way(drive('{{0,0,0},{10,0,9},{20,0,9},{30,9,9}}'), '{n,S}'), '{[20,30]}'),
	('NE at 60 N', wrong_way(drive('{{0,0,60},{10,0.003,60.001}}', 4326), '{NE}'), '{}'),
	('overtakes', overtakes(drive('{{0,0,4},{10,200,4}}'), drive('{{0,50,0},{10,150,0}}'), 4),
	 '{[04.6,05.4]}'),
	('is overtaken', overtakes(drive('{{0,50,0},{10,150,0}}'), drive('{{0,0,4},{10,200,4}}'), 4), '{}'),
	('another road', overtakes(drive('{{0,0,7},{10,200,7}}'), drive('{{0,50,0},{10,150,0}}'), 4), '{}'),
	('a wide berth', overtakes(drive('{{0,0,0},{2,40,9},{8,160,9},{10,200,0}}'),
							   drive('{{0,50,0},{10,150,0}}'), 4), '{[04.6,05.4]}'),
	('passes a parked', overtakes(drive('{{0,0,4},{10,200,4}}'), drive('{{0,50,0},{10,50,0}}'), 4), '{}'),
	('draws level', overtakes(drive('{{0,0,4},{10,150,4}}'), drive('{{0,50,0},{10,150,0}}'), 4), '{}'),
	('meeting', meetings(drive('{{0,0,0},{10,80,0}}'), drive('{{0,80,6},{10,0,6}}'), 10),
	 '{[04.5,05.5]}'),
	('too far', meetings(drive('{{0,0,0},{10,80,0}}'), drive('{{0,80,6},{10,0,6}}'), 5), '{}'),
	('parting', meetings(drive('{{0,1,0},{10,80,0}}'), drive('{{0,0,0},{10,-80,0}}'), 10), '{}'),
	('following', meetings(drive('{{0,0,0},{10,80,0}}'), drive('{{0,5,0},{10,81,0}}'), 10), '{}'),
	('never together', meetings(drive('{{0,0,0}}'), drive('{{1,0,0}}'), 'Infinity'), '{}')
) cases (name, found, expected);

SELECT string_agg(direction_between(drive('{{0,0,0}}'), drive(ARRAY[[0, sind(a), cosd(a)]]), 'epoch'),
				  ' ' ORDER BY a) AS clockwise
FROM generate_series(-20, 340, 45) a;
SELECT direction_between(drive('{{0,179,0}}', 4326), drive('{{0,-179,0}}', 4326), 'epoch') AS east,
	   direction_between(drive('{{0,0,80}}', 4326), drive('{{0,180,80}}', 4326), 'epoch') AS over_the_pole,
	   direction_between(drive('{{0,1,1}}'), drive('{{0,1,1}}'), 'epoch') AS same_place,
	   direction_between(drive('{{0,0,0}}'), drive('{{0,1,1}}'), 'infinity') AS absent;

-- The ends of time and space, and extreme arguments.
CREATE TABLE vast (id, track) AS
SELECT n, trajectory(ARRAY[point(-1e100 * n, 0), point(1e100 * n, 0)],
					 '{4714-11-24 00:00Z BC, 294276-12-31 23:59:59.999999Z}')
FROM unnest('{1,-1}'::int[]) n;
SELECT jitter, speeding(a.track, 0, jitter) = multirange(lifetime(a.track)) AS speeds,
	   meetings(a.track, b.track, 'Infinity', jitter) = multirange(lifetime(a.track)) AS meets,
	   speeding(a.track, 'Infinity', jitter), overtakes(a.track, a.track, 'Infinity', jitter)
FROM vast a, vast b, unnest('{NULL,1,Infinity}'::float8[]) jitter WHERE a.id > b.id;
SELECT scene, entering, leaving FROM appearance_intervals('TABLE vast', '(-1e100,-1),(1e100,1)');

SELECT speeding(NULL, 1), u_turns(track, NULL), wrong_way(track, NULL), overtakes(track, NULL, 1),
	   meetings(track, track, NULL)
FROM tracks WHERE id = 1;
SELECT speeding(track, 'NaN') FROM tracks;
SELECT speeding(track, 1, jitter => -1) FROM tracks;
SELECT u_turns(track, '-1 s') FROM tracks;
SELECT wrong_way(track, '{north}') FROM tracks;
SELECT wrong_way(track, '{N,NULL}') FROM tracks;
SELECT overtakes(track, track, -1) FROM tracks;
SELECT meetings(track, drive('{{99,0,0}}', 4326), 1) FROM tracks;

DROP TABLE tracks, vast;
DROP FUNCTION drive, seconds;
