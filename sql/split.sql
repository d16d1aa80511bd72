SET timezone = 'UTC';
SET datestyle = 'ISO';
\pset format unaligned

-- A diagonal of ten steps. Its one box is 10 x 10 x 10; two are 2 * 5^3; ten are 10 * 1^3.
CREATE TABLE diagonal AS
SELECT trajectory_agg(point(i, i), to_timestamp(i)) AS track FROM generate_series(0, 10) i;
SELECT b.* FROM diagonal, split_boxes(track, 1) b;
SELECT b.* FROM diagonal, split_boxes(track, 2, 'optimal') b;
SELECT count(*), sum(volume) FROM diagonal, split_boxes(track, 2147483647);

-- A granularity cuts within a step, and never in a gap.
SELECT * FROM split_boxes('[POINT(0 0)@2026-01-05 00:00:00Z, POINT(8 8)@2026-01-05 00:00:08Z]',
                          2, 'optimal', '1 s');
\set legs '''{[POINT(0 0)@2026-01-05 00:00:00Z, POINT(2 2)@2026-01-05 00:00:02Z], [POINT(9 9)@2026-01-05 00:00:09Z]}'''
SELECT * FROM split_boxes(:legs, 100, granularity => '1 s');
SELECT * FROM split_boxes(:legs, 1);
SELECT * FROM split_boxes('POINT(1 2)@2026-01-05 00:00:00Z', 3, 'optimal');

-- A box takes the short way across the antimeridian, in either direction.
\set west '''SRID=4326;[POINT(-178 0)@2026-01-05 00:00:00Z, POINT(178 4)@2026-01-05 00:00:04Z]'''
SELECT * FROM split_boxes(:west, 1);
SELECT * FROM split_boxes(:west, 4, granularity => '1 s');
SELECT * FROM split_boxes('SRID=4326;[POINT(179 0)@2026-01-05 00:00:00Z, POINT(-179 1)@2026-01-05 00:00:01Z]', 1);

-- With periods of interest the cuts go where the periods are, and only their seconds count.
SELECT b.* FROM diagonal,
     split_boxes(track, 3, 'optimal', periods => tstzmultirange(tstzrange(to_timestamp(8), NULL))) b;

-- Random walks of nine fixes: points and rectangles, some with gaps.
SELECT setseed(0.25);
CREATE TABLE walk AS
SELECT id, fix, t, x, y, x + (id % 2) * random() * 3 AS x_high, y + (id % 2) * random() * 3 AS y_high,
       coalesce(t - lag(t) OVER w > 8, true) AS starts_leg, coalesce(lead(t) OVER w - t > 8, true) AS ends_leg
FROM (SELECT id, fix, sum(1 + floor(random() * (8 + id % 3))) OVER w AS t,
             sum(random() * 10 - 4) OVER w AS x, sum(random() * 10 - 5) OVER w AS y
      FROM generate_series(1, 30) id, generate_series(0, 8) fix
      WINDOW w AS (PARTITION BY id ORDER BY fix)) steps
WINDOW w AS (PARTITION BY id ORDER BY fix);
CREATE TABLE tracks AS
SELECT id, CASE id % 2 WHEN 0 THEN trajectory_agg(point(x, y), to_timestamp(t), 0, '8 s')
           ELSE trajectory_agg(box(point(x, y), point(x_high, y_high)), to_timestamp(t), 0, '8 s') END AS track
FROM walk GROUP BY id;

-- The volume of every possible piece, from the fix that starts it to the one that starts the next.
CREATE TABLE piece AS
WITH cut AS (SELECT id, fix, starts_leg FROM walk WHERE starts_leg OR NOT ends_leg
             UNION ALL SELECT id, 9, true FROM tracks)
SELECT a.id, a.fix AS first, b.fix AS next,
       (max(x_high) - min(x)) * (max(y_high) - min(y)) * (max(t) - min(t)) AS volume
FROM cut a JOIN cut b ON b.id = a.id AND b.fix > a.fix
JOIN walk w ON w.id = a.id AND w.fix BETWEEN a.fix AND b.fix - b.starts_leg::int
GROUP BY 1, 2, 3;
CREATE TABLE exhaustive AS
WITH RECURSIVE way AS (
    SELECT id, 0 AS boxes, 0 AS next, 0::float8 AS volume FROM tracks
    UNION ALL
    SELECT id, boxes + 1, p.next, way.volume + p.volume FROM way JOIN piece p USING (id) WHERE p.first = way.next)
SELECT id, boxes, min(volume) AS volume FROM way WHERE next = 9 GROUP BY id, boxes;

-- The optimal split finds what trying every split finds.
SELECT count(*) > 200 AS exercised,
       count(*) FILTER (WHERE abs(e.volume - s.volume) > 1e-6 OR e.boxes <> s.count) AS disagreements
FROM exhaustive e JOIN tracks USING (id),
     LATERAL (SELECT count(*), sum(volume) AS volume FROM split_boxes(track, boxes, 'optimal')) s;

-- The greedy split is the paper's: each time, drop the cut whose loss adds the least volume.
CREATE TABLE merged AS
WITH RECURSIVE state AS (
    SELECT id, array_agg(DISTINCT first ORDER BY first) || 9 AS cuts FROM piece GROUP BY id
    UNION ALL
    SELECT id, array_remove(cuts, cheapest) FROM state, LATERAL (
        SELECT a.next AS cheapest FROM generate_series(2, cardinality(cuts) - 1) i, piece a, piece b, piece ab
        WHERE (a.id, a.first, a.next) = (state.id, cuts[i - 1], cuts[i])
          AND (b.id, b.first, b.next) = (state.id, cuts[i], cuts[i + 1])
          AND (ab.id, ab.first, ab.next) = (state.id, cuts[i - 1], cuts[i + 1])
        ORDER BY ab.volume - a.volume - b.volume LIMIT 1) c)
SELECT s.id, cardinality(cuts) - 1 AS boxes, sum(volume) AS volume
FROM state s JOIN piece p ON p.id = s.id AND p.next = cuts[array_position(cuts, p.first) + 1]
GROUP BY 1, 2;
SELECT count(*) > 200 AS exercised, count(*) FILTER (WHERE abs(m.volume - s.volume) > 1e-6) AS disagreements
FROM merged m JOIN tracks USING (id), LATERAL (SELECT sum(volume) AS volume FROM split_boxes(track, boxes)) s;

-- The boxes hold the track at every instant, cuts within steps included.
SELECT count(*) > 5000 AS exercised,
       count(*) FILTER (WHERE NOT EXISTS (SELECT FROM split_boxes(track, 4, method, '700 ms')
                                          WHERE during @> at AND position_at(track, at) <-> area < 1e-9)) AS outside
FROM tracks, unnest('{greedy,optimal}'::text[]) method,
     generate_series(lower(lifetime(track)), upper(lifetime(track)), '350 ms') at
WHERE position_at(track, at) IS NOT NULL;

-- The optimal assignment finds what trying every assignment finds; the others come in order.
CREATE FUNCTION assigned(first int, total bigint, method text, OUT boxes bigint, OUT volume float8)
BEGIN ATOMIC
    SELECT sum(boxes), sum(volume)
    FROM assign_boxes(format('SELECT * FROM tracks WHERE id - %s IN (0, 1, 2, 3)', first), total, method, 'optimal');
END;
SELECT count(*) > 100 AS exercised,
       count(*) FILTER (WHERE abs(o.volume - e.volume) > 1e-6) AS disagreements,
       count(*) FILTER (WHERE l.volume < o.volume - 1e-6 OR g.volume < l.volume - 1e-6) AS out_of_order,
       count(*) FILTER (WHERE (o.boxes, l.boxes, g.boxes) <> (total, total, total)) AS not_spent
FROM (SELECT a.id, a.boxes + b.boxes + c.boxes + d.boxes AS total,
             min(a.volume + b.volume + c.volume + d.volume) AS volume
      FROM exhaustive a, exhaustive b, exhaustive c, exhaustive d
      WHERE a.id % 4 = 1 AND (b.id, c.id, d.id) = (a.id + 1, a.id + 2, a.id + 3) GROUP BY 1, 2) e,
     assigned(id, total, 'optimal') o, assigned(id, total, 'lookahead') l, assigned(id, total, 'greedy') g;

-- The paper's Figure 7. Track 1 (1200) gains little from a second box and everything from a third.
-- Tracks 2 and 3 (686 each) lose 514.5 with a second. Greedy takes 1029, and looking ahead 1200.
CREATE TABLE figure AS
SELECT id, trajectory_agg(point(x, y), to_timestamp(t)) AS track
FROM (VALUES (1, 0, 0, 0), (1, 10, 0, 1), (1, 10, 10, 11), (1, 0, 10, 12),
             (2, 0, 0, 0), (2, 3.5, 3.5, 7), (2, 7, 7, 14),
             (3, 0, 0, 0), (3, 3.5, 3.5, 7), (3, 7, 7, 14)) f (id, x, y, t)
GROUP BY id;
SELECT method, array_agg(boxes ORDER BY id), sum(volume)
FROM unnest('{greedy,lookahead,optimal}'::text[]) method, assign_boxes('TABLE figure', 5, method)
GROUP BY 1 ORDER BY 1;

-- An assignment's volume is that of the track's split.
SELECT count(*), count(*) FILTER (WHERE abs(a.volume - (SELECT sum(volume) FROM split_boxes(track, boxes))) > 1e-6) AS disagreements
FROM assign_boxes('TABLE tracks', 100) a JOIN tracks USING (id);

-- The filter. Track 1 has a volume of 1200, 12 s and 3 steps; the others 686, 14 s and 2 steps.
-- The means are 857, 13.3 s and 2.3 steps, and the universe is 1400.
SELECT (SELECT array_agg(boxes ORDER BY id) FROM assign_boxes('TABLE figure', 9)) AS unfiltered,
       (SELECT array_agg(boxes ORDER BY id) FROM assign_boxes('TABLE figure', 9, min_volume => 0.81)) AS volume,
       (SELECT array_agg(boxes ORDER BY id) FROM assign_boxes('TABLE figure', 9, min_universe_share => 0.5)) AS universe,
       (SELECT array_agg(boxes ORDER BY id) FROM assign_boxes('TABLE figure', 9, min_lifetime => 0.91)) AS lifetime,
       (SELECT array_agg(boxes ORDER BY id) FROM assign_boxes('TABLE figure', 9, min_steps => 0.86)) AS steps,
       (SELECT array_agg(boxes ORDER BY id) FROM assign_boxes('TABLE figure', 9, min_volume => 0.79,
                min_universe_share => 0.48, min_lifetime => 0.89, min_steps => 0.85)) AS all_pass;
SELECT * FROM assign_boxes('TABLE figure ORDER BY id', 9,
                           periods => tstzmultirange(tstzrange(to_timestamp(13), to_timestamp(20))));

-- The curve of the diagonal: its greedy pieces are 4 + 6 steps, 4 + 4 + 2, and so on. A box must
-- gain a tenth of 1000 - 10, and the third is the last that does.
SELECT * FROM box_budget_curve('SELECT 1 AS id, track FROM diagonal', min_gain => 0.1);
SELECT min(boxes), max(boxes) = (SELECT count(*) FROM exhaustive) AS to_every_step,
       count(*) FILTER (WHERE recommended) AS recommended,
       count(*) FILTER (WHERE abs(volume - (SELECT sum(volume) FROM assign_boxes('TABLE tracks', c.boxes))) > 1e-6) AS disagreements
FROM box_budget_curve('TABLE tracks') c;

-- Nothing to do.
SELECT (SELECT count(*) FROM split_boxes(NULL, 2)) + (SELECT count(*) FROM split_boxes(:legs, NULL)) +
       (SELECT count(*) FROM assign_boxes(NULL, 2)) + (SELECT count(*) FROM box_budget_curve(NULL)) +
       (SELECT count(*) FROM assign_boxes('TABLE tracks LIMIT 0', 5, 'optimal')) +
       (SELECT count(*) FROM box_budget_curve('SELECT 1 AS id, NULL::trajectory AS track')) AS no_rows;
SELECT sum(boxes) FROM assign_boxes('TABLE figure', 9223372036854775807, 'optimal');

-- A method is named in any case.
SELECT * FROM assign_boxes('TABLE figure', 5, 'LookAhead', 'Optimal') EXCEPT
SELECT * FROM assign_boxes('TABLE figure', 5, 'lookahead', 'optimal');

-- Refusals.
SELECT split_boxes(:legs, 0);
SELECT split_boxes(:legs, 2, 'best');
SELECT split_boxes(:legs, 2, granularity => '0 s');
SELECT split_boxes(track, 2, granularity => '1 microsecond') FROM diagonal;
SELECT split_boxes(track, 50, 'optimal', '100 microseconds') FROM diagonal;
SELECT assign_boxes('TABLE figure', 2);
SELECT assign_boxes('TABLE figure', 5, 'best');
SELECT assign_boxes('TABLE figure', 5, min_steps => 'NaN');
SELECT assign_boxes('TABLE tracks', 500000, 'optimal', granularity => '1 ms');
SELECT assign_boxes('TABLE tracks', 5000, split => 'optimal', granularity => '10 ms');
SELECT assign_boxes(format('SELECT 1 AS id, %L::trajectory AS track UNION ALL TABLE figure', :west), 9);

DROP FUNCTION assigned;
DROP TABLE diagonal, walk, tracks, piece, exhaustive, merged, figure;
