-- The targets for the bytes in the tables of archives and grids, which their owner can change.

SELECT FROM create_archive('feed', 'text', 4326, '10 min', '{"sog": "linear", "cog": "angle", "status": "label"}',
                           speed_column => 'sog', heading_column => 'cog');
INSERT INTO feed_reports (id, at, location, sog, cog, status)
SELECT size, timestamptz '2026-01-05Z' + n * n * interval '10.5 s', point(179.5 - n * 0.25, sin(n)), nullif(n % 4, 0), n * 30, 's' || nullif(n / 5 % 3, 0)
FROM unnest('{1,3,20}'::integer[]) AS size, generate_series(1, size) AS n;

INSERT INTO targets
SELECT 'archive_tail', 'bytea', false, ARRAY[
    'SELECT archive_tail_track($1)::text::trajectory',
    'SELECT archive_tail_course($1), archive_tail_time($1), archive_tail_location($1)',
    $$SELECT archive_tail_number($1, 'sog'), archive_tail_label($1, 'status')$$], array_agg(tail)
FROM feed_objects;

-- Stores an input, and then runs a statement. Here, a report of corrupt data is a clean error.
-- The rows of earlier inputs stay as dead ones, so no scan may be sequential.
CREATE FUNCTION run_with(input bytea, store text, statement text, OUT answer boolean)
LANGUAGE plpgsql SET enable_seqscan = off AS $$
BEGIN
    EXECUTE store USING input;
    EXECUTE statement INTO answer;
EXCEPTION WHEN data_corrupted THEN
    RAISE data_exception;
END $$;

CREATE FUNCTION add_stored_target(name text, store text, statements text[], seeds bytea[]) RETURNS void
BEGIN ATOMIC
    INSERT INTO targets VALUES (name, 'bytea', false,
        ARRAY(SELECT format('SELECT run_with($1, %L, %L)', store, unnest(statements))), seeds);
END;

SELECT add_stored_target('archive_object', $$UPDATE feed_objects SET tail = $1 WHERE id = '20'$$, ARRAY[
    $$SELECT archive_track('feed', '20') IS NOT NULL$$,
    $$INSERT INTO feed_reports VALUES ('20', '2026-01-05 01:15Z', '(174,1)', 5, 7, 's1') RETURNING true$$,
    $$INSERT INTO feed_reports VALUES ('20', '2026-01-07Z', '(-170,1)') RETURNING true$$,
    $$INSERT INTO feed_reports VALUES ('20', '2026-01-05 00:01Z', '(179,1)') RETURNING true$$,
    $$DELETE FROM feed_reports WHERE id = '20' AND at < '2026-01-05 00:10Z' RETURNING true$$,
    $$SELECT forget_id('feed', '20') >= 0$$],
    ARRAY(SELECT tail FROM feed_objects));

SELECT FROM create_archive('yard');
INSERT INTO yard_reports
SELECT n % 5, timestamptz '2026-01-05Z' + n * interval '30 s', point(n % 7, n % 11) FROM generate_series(1, 20) AS n;
INSERT INTO yard_reports VALUES (-70000, '2026-01-05 00:09Z', '(9,9)');
SELECT FROM pack_archive('yard');
INSERT INTO yard_reports SELECT id, at + '1 min', location + point(1, 1) FROM yard_latest;
INSERT INTO yard_reports VALUES (1, '2026-01-05 00:20Z', '(2,2)');
CREATE TABLE yard_copy AS TABLE yard_tracks;

-- One more sheet only adds candidates, so it changes no answer.
SELECT add_stored_target('archive_sheet', $$INSERT INTO yard_steps VALUES ('2026-01-05 00:30Z', '2026-01-05Z', 0, $1)$$,
    ARRAY(SELECT format('SELECT (%s) = (%s)', format(query, 'yard_tracks'), format(query, 'yard_copy')) FROM unnest(ARRAY[
        $$SELECT count(*) FROM %s WHERE track && stwindow 'BOX(0 0,4 5) DURING [2026-01-05 00:08Z,)'$$,
        $$SELECT count(*) FROM %s WHERE track && stwindow 'CIRCLE(5 5,3) AT 2026-01-05 00:09Z'$$,
        $$SELECT track <-> stwindow 'POINT(20 3) DURING [2026-01-05 00:08Z,)' FROM %s ORDER BY 1 LIMIT 1$$]) AS query),
    ARRAY(SELECT sheet FROM (TABLE yard_steps UNION ALL TABLE feed_steps) AS log WHERE sheet <> '' ORDER BY sheet));

CREATE TABLE short_track AS SELECT t AS track FROM tracks WHERE seed ~ 'POINT Z';
SELECT FROM create_grid('heat', '{4,4,4}', '{2,2,2}'), add_to_density('heat', 'TABLE short_track', '(0,0)', '2026-01-05 08:00Z', 2, '2 min');

-- The second seed has another SRID.
SELECT add_stored_target('density_frame', 'UPDATE heat_chunks SET cells = $1 WHERE address = -1', ARRAY[
    $$SELECT density_frame('heat')::text <> ''$$,
    $$SELECT count(c::text) >= 0 FROM density_cells('heat') AS c$$,
    $$SELECT count(*) >= 0 FROM density_cells('heat', '(1,1),(3,3)', '[2026-01-05 08:01Z,2026-01-05 08:04Z)')$$,
    $$SELECT add_to_density('heat', 'TABLE short_track', false) >= 0$$,
    $$SELECT add_to_density('heat', 'SELECT set_srid(track, 4326) AS track FROM short_track', false) >= 0$$],
    ARRAY(SELECT unnest(ARRAY[cells, overlay(cells PLACING int4send(4326) FROM 50)]) FROM heat_chunks WHERE address = -1));
