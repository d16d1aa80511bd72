"""A billion fixes of `taxis` in daily partitions, beside the ten million of its three days.

Two connections make each day's tracks from rows of fixes, and then index them. The three days are
repeated before and after, and windows are cut to them, so that both tables give the same answers.
"""
import math
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from archives import FIX_TIME
from daily_tracks import WINDOW_CLASSES, load
from harness import Bench, Session, print_table, print_target
from partitioned import FIRST_DAY, SOURCE_DAYS, conditions, create_day, create_days, time_by_turns
from real_shapes import DAY, SHAPES

FIXES = 10 ** 9
CONNECTIONS = 2


def split_days(db: Session) -> None:
    for day in range(SOURCE_DAYS):
        db.run(f"""CREATE UNLOGGED TABLE fixes_{day} AS
                   SELECT id, point(x, y) AS location, {FIX_TIME} AS at FROM fixes
                   WHERE floor(time / {DAY}) = {day} ORDER BY id, time;
                   CREATE INDEX ON fixes_{day} (id)""")
        db.run(f"VACUUM ANALYZE fixes_{day}")
    db.run("DROP TABLE fixes")


def fill_day(partition: str, day: int) -> float:
    """Returns the megabytes that its connection took, with the default work_mem and so on."""
    source = day % SOURCE_DAYS
    with closing(Session()) as db:
        _, megabytes = db.seconds_and_memory(f"""
            INSERT INTO {partition}
            SELECT id, {FIRST_DAY} + {day},
                   trajectory_agg(location, at + interval '{24 * (day - source)} h', 4326)
            FROM fixes_{source} GROUP BY id;
            CREATE INDEX ON {partition} USING mvrtree (track)""")
        db.run(f"VACUUM ANALYZE {partition}")
    return megabytes


def fill(db: Session, table: str, days: range) -> list[object]:
    started = time.perf_counter()
    create_days(db, table)
    partitions = [create_day(db, table, day) for day in days]
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        megabytes = max(pool.map(fill_day, partitions, days))
    db.run(f"CREATE INDEX ON {table} USING mvrtree (track); CHECKPOINT")
    seconds = time.perf_counter() - started
    heap, index = db.rows("""SELECT sum(pg_table_size(relid)) / 1e9::float8,
                                    sum(pg_indexes_size(relid)) / 1e9::float8
                             FROM pg_partition_tree(%s)""", table)[0]
    return [db.value(f"SELECT sum(num_fixes(track)) FROM {table}"), len(days), seconds, megabytes,
            heap, index]


def run(bench: Bench) -> None:
    db = bench.db
    generate, cabs = SHAPES["taxis"]
    fixes = load([db], generate(bench.scaled(cabs), random.Random(bench.seed)), bench.seed)
    repeats = math.ceil(bench.scaled(FIXES) / fixes)
    first = -SOURCE_DAYS * (repeats // 2)
    split_days(db)
    print_table("Loading", ["Fixes", "Partitions", "Seconds", "Most MB for a connection",
                            "Table, GB", "Index, GB"],
                [fill(db, "small", range(SOURCE_DAYS)),
                 fill(db, "large", range(first, first + SOURCE_DAYS * repeats))])

    db.run("""UPDATE windows
              SET during = during * (SELECT during FROM windows WHERE class = 'spot' LIMIT 1)""")
    times = {name: time_by_turns(db, name, [
        [f"SELECT count(*) FROM {table} WHERE {window}" for window, _ in conditions(db, name)]
        for table in ("small", "large")]) for name in WINDOW_CLASSES}
    print_table("Milliseconds for a statement with one window", ["", "Small", "Large"],
                ([name, *pair] for name, pair in times.items()))
    print()
    for name, (small, large) in times.items():
        print_target(f"{name}, times as long", large / small, at_most=1.5)
    everything = [f"SELECT count(*) FROM large WHERE {window}"
                  for window, _ in conditions(db, "spot", "'(,)'")[:5]]
    print_table("A spot over all days of the large table", ["Rows", "Milliseconds"],
                [[db.value(sql), 1000 * db.seconds(sql)] for sql in everything])
