"""The windows of `taxis` against the peers, each of which also has a track for a cab and day."""
import random

from archives import installed_peers, ours
from comparison import compare_counts
from daily_tracks import load
from harness import Bench
from real_shapes import DAY, SHAPES


def run(bench: Bench) -> None:
    db = bench.db
    generate, count = SHAPES["taxis"]
    peers = installed_peers(db)
    load([db], generate(bench.scaled(count), random.Random(bench.seed)), bench.seed)

    # A track of one fix has no step, and so no row in PostGIS.
    db.run(f"""CREATE UNLOGGED TABLE days AS
               SELECT id, time, x, y FROM (
                 SELECT *, count(*) OVER (PARTITION BY id) AS fixes FROM (
                   SELECT 4 * id + floor(time / {DAY})::int AS id, time, x, y FROM fixes) f) c
               WHERE fixes > 1;
               DROP TABLE fixes; ALTER TABLE days RENAME TO fixes; ANALYZE fixes""")
    compare_counts(db, "`taxis`", [ours(4326), *peers])
