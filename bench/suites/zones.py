"""Joining tracks to one large PostGIS polygon, without an index."""
from daily_tracks import time_together
from harness import Bench, print_table, print_target

VERTICES = 50_000
JOIN = "SELECT count(*) FROM coast JOIN voyages ON {}"
TESTS = ["track && geom", "track && stwindow(geom)", "ST_Intersects(track::geometry, geom)"]


def run(bench: Bench) -> None:
    db = bench.db
    if not db.create_extension("postgis"):
        print("Skipped: PostGIS is not installed.")
        return
    db.run("CREATE EXTENSION IF NOT EXISTS spatiotemporal_postgis")
    db.run("SELECT setseed(0.5)")
    db.run("""CREATE TABLE coast AS
              SELECT ST_MakePolygon(ST_AddPoint(ring, ST_StartPoint(ring))) AS geom
              FROM (SELECT ST_MakeLine(ST_Point(15 + reach * cos(turn), 40 + reach * sin(turn),
                                                4326) ORDER BY turn) AS ring
                    FROM generate_series(1, %s) n, LATERAL (SELECT 2 * pi() * n / %s) t (turn),
                         LATERAL (SELECT 5 + sin(100 * turn) / 3) r (reach)) rings""",
           VERTICES, VERTICES)
    db.run("""CREATE TABLE voyages AS
              SELECT trajectory_agg(start + point(n / 100.0, n / 200.0), to_timestamp(n * 60), 4326)
                         AS track
              FROM (SELECT id, point(9 + random() * 12, 34 + random() * 12) AS start
                    FROM generate_series(1, %s) id) starts, generate_series(0, 20) n
              GROUP BY id""", bench.scaled(5000))
    db.run("ANALYZE coast, voyages")
    *ours, theirs = times = time_together(
        "tracks in the zone", [(db, JOIN.format(test)) for test in TESTS]).milliseconds
    print_table("One zone against all tracks, in milliseconds", TESTS, [times])
    print()
    print_target("time against ST_Intersects", max(ours) / theirs, at_most=2)
