"""A live feed of `taxis` into an archive, beside a plain indexed table of reports."""
import os
import random
import statistics
from dataclasses import dataclass
from functools import reduce
from operator import add

from archives import FIX_TIME, create_fixes
from daily_tracks import time_together
from harness import Bench, Session, print_table, print_target, require_equal
from real_shapes import taxis

CABS = 10_000
MANY_OBJECTS = 1_000_000
BATCH = 1_000
SINGLES = 4_000
SINGLES_IN_TURN = 200
WINDOWS = 20

# In hours since the first report.
STAGES = {"the first hour": 1, "the first day": 24, "the second": 48, "the third": 72}

INSERTS = {
    "archive": "INSERT INTO cabs_reports SELECT id, at, point(x, y) FROM stream",
    "plain table": "INSERT INTO plain SELECT id, at, ST_Point(x, y, 4326) FROM stream"}
SIZES = {"archive": "SELECT bytes FROM archive_stats('cabs')",
         "plain table": "SELECT pg_total_relation_size('plain')"}
RECENT = "SELECT (SELECT count(DISTINCT id) FROM cabs_tracks WHERE track && w) FROM recent"


@dataclass
class Feeding:
    reports: int
    seconds: list[float]
    wal_bytes: float

    def __add__(self, later: "Feeding") -> "Feeding":
        return Feeding(self.reports + later.reports, self.seconds + later.seconds,
                       self.wal_bytes + later.wal_bytes)

    def rate(self) -> float:
        return self.reports / sum(self.seconds)

    def wal(self) -> float:
        return self.wal_bytes / self.reports

    def slowest(self) -> float:
        """In times the median statement."""
        return max(self.seconds) / statistics.median(self.seconds)


@dataclass
class Stage:
    """A stretch of the feed, and what was measured at its end."""
    batches: dict[str, Feeding]
    singles: dict[str, Feeding]
    bytes: dict[str, float]
    live_window: float
    packed_window: float

    def single(self, target: str) -> float:
        return 1e6 / self.singles[target].rate()


def prepare(bench: Bench) -> int:
    """Numbers the reports in time order, and counts them. The plain key allows no repeat."""
    db = bench.db
    create_fixes(db)
    db.copy("fixes", taxis(bench.scaled(CABS), random.Random(bench.seed)))
    db.run(f"""
        CREATE UNLOGGED TABLE stream AS
        SELECT row_number() OVER (ORDER BY at, id) AS n, *
        FROM (SELECT DISTINCT ON (id, time) id, {FIX_TIME} AS at, x, y FROM fixes
              ORDER BY id, time, x, y) f ORDER BY 1;
        CREATE INDEX ON stream (n); ANALYZE stream; DROP TABLE fixes;
        SELECT create_archive('cabs', srid => 4326);
        CREATE TABLE plain (id bigint, at timestamptz, location geometry, PRIMARY KEY (id, at));
        CREATE INDEX ON plain USING gist (location); CREATE INDEX ON plain (at)""")
    return int(db.value("SELECT count(*) FROM stream"))


def feed(db: Session, target: str, numbers: range) -> Feeding:
    """One statement and commit for each step of the range."""
    db.run(f"PREPARE take (bigint, bigint) AS {INSERTS[target]} WHERE n >= $1 AND n < $2")
    start = db.value("SELECT pg_current_wal_insert_lsn()")
    seconds = [db.seconds("EXECUTE take (%s, %s)", n, min(n + numbers.step, numbers.stop))
               for n in numbers]
    wal = float(db.value("SELECT pg_current_wal_insert_lsn() - %s", start))
    db.run("DEALLOCATE take")
    return Feeding(numbers.stop - numbers.start, seconds, wal)


def time_recent_windows(db: Session, count: int) -> list[float]:
    """Milliseconds for a window on the last ten minutes of the first `count` reports: in the
    archive as the feed left it, and in a freshly indexed table of the same tracks."""
    db.run("""CREATE UNLOGGED TABLE recent AS
              SELECT stwindow(box(point(x - 0.005, y - 0.005), point(x + 0.005, y + 0.005)),
                              tstzrange(last - interval '10 min', last, '[]')) AS w
              FROM stream, (SELECT at AS last FROM stream WHERE n = %s) l
              WHERE n <= %s AND x <> 0 ORDER BY n DESC LIMIT %s""", count, count, WINDOWS)
    db.run("""CREATE UNLOGGED TABLE packed AS
              SELECT id, archive_track('cabs', id) AS track FROM cabs_latest;
              CREATE INDEX ON packed USING mvrtree (track);
              ANALYZE recent, packed, cabs_objects, cabs_pieces""")
    timing = time_together("recent windows",
                           [(db, RECENT), (db, RECENT.replace("cabs_tracks", "packed"))])
    db.run("DROP TABLE recent, packed")
    return timing.milliseconds


def stored_bytes(db: Session, count: int) -> dict[str, float]:
    return {target: db.value(sql) / count for target, sql in SIZES.items()}


def feed_batches(db: Session, target: str, numbers: range) -> Feeding:
    """Neither is to pay for writing out, or for vacuuming, what the other has left."""
    db.run("VACUUM ANALYZE plain")
    db.run("CHECKPOINT")
    os.sync()
    return feed(db, target, numbers)


def feed_stage(db: Session, done: int, count: int) -> Stage:
    """Brings both from `done` reports to `count`; the first few go in one by one, by turns."""
    turn = done + 1 + min(SINGLES, (count - done) // 2)
    turns = [[feed(db, target, range(first, min(first + SINGLES_IN_TURN, turn)))
              for target in INSERTS] for first in range(done + 1, turn, SINGLES_IN_TURN)]
    singles = {target: reduce(add, own) for target, own in zip(INSERTS, zip(*turns))}
    batches = {target: feed_batches(db, target, range(turn, count + 1, BATCH))
               for target in INSERTS}
    return Stage(batches, singles, stored_bytes(db, count), *time_recent_windows(db, count))


def feed_stages(db: Session) -> list[Stage]:
    ends = [db.value("""SELECT count(*) FROM stream
                        WHERE at < (SELECT min(at) FROM stream) + %s * interval '1 h'""", hours)
            for hours in STAGES.values()]
    stages = [feed_stage(db, done, count) for done, count in zip([0, *ends], ends)]
    for target in INSERTS:
        print_table(f"The {target}: {ends[-1]:,} reports, {BATCH:,} in a statement",
                    ["until the end of", "reports a second", "WAL bytes a report",
                     "slowest statement, times the median", "microseconds a single report",
                     "stored bytes a report"],
                    ([name, stage.batches[target].rate(), stage.batches[target].wal(),
                      stage.batches[target].slowest(), stage.single(target), stage.bytes[target]]
                     for name, stage in zip(STAGES, stages)))
    print_table("Milliseconds a window on the last ten minutes", ["", "live", "packed"],
                ([name, stage.live_window, stage.packed_window]
                 for name, stage in zip(STAGES, stages)))
    return stages


def print_targets(stages: list[Stage], packed_bytes: dict[str, float]) -> None:
    ours, theirs = (reduce(add, (stage.batches[target] for stage in stages)) for target in INSERTS)
    print_table("In all", ["", "reports a second", "WAL bytes a report", "bytes once packed"],
                ([target, whole.rate(), whole.wal(), packed_bytes[target]]
                 for target, whole in zip(INSERTS, (ours, theirs))))
    print()
    print_target("rate, times the plain table's", ours.rate() / theirs.rate(), at_least=2)
    print_target("WAL, times", ours.wal() / theirs.wal(), at_most=0.5)
    print_target("space once packed, times", packed_bytes["archive"] / packed_bytes["plain table"],
                 at_most=0.125)
    print_target("a single report, times, in the worst stage",
                 max(stage.single("archive") / stage.single("plain table") for stage in stages),
                 at_most=1.5)
    print_target("slowest statement, times the median", ours.slowest(), at_most=20)
    print_target("a recent window, times one on packed data, in the worst stage",
                 max(stage.live_window / stage.packed_window for stage in stages), at_most=3)


def time_inbox(db: Session, count: int) -> None:
    """The other way to buffer: bare rows, ten for each cab, whose steps each query must make."""
    db.run("""CREATE TABLE inbox AS SELECT id, at, point(x, y) AS location FROM stream
              WHERE n > %s - 10 * (SELECT count(*) FROM cabs_latest)""", count)
    seconds = db.seconds("""SELECT count(*) FROM (SELECT trajectory_agg(location, at, 4326)
                                                  FROM inbox GROUP BY id) tracks
                            WHERE trajectory_agg IS NOT NULL""", repeat=3)
    print(f"\nAn inbox of ten reports a cab would add {1000 * seconds:.3g} ms to every question.")


def time_courses(db: Session) -> None:
    seconds = db.seconds("""SELECT (SELECT count(*) FROM cabs_latest WHERE course && w) FROM (
                              SELECT stwindow(circle(location, 500), at + '1 min') AS w
                              FROM cabs_latest ORDER BY at DESC LIMIT %s) windows""",
                         WINDOWS, repeat=3)
    print(f"\nWho will be within 500 m in a minute: {1000 * seconds / WINDOWS:.3g} ms.")


def feed_many_objects(bench: Bench) -> None:
    """Each statement has one report of every object."""
    count = bench.scaled(MANY_OBJECTS)
    bench.db.run("SELECT create_archive('many')")
    print_table(f"{count:,} objects", ["statement", "seconds", "MB of the backend's own"],
                [[n + 1, *bench.db.seconds_and_memory(
                    """INSERT INTO many_reports
                       SELECT id, to_timestamp(%s), point(id / 1000 + %s, mod(id, 1000))
                       FROM (SELECT generate_series(1, %s)) s (id)""", n, n, count)]
                 for n in range(2)])


def run(bench: Bench) -> None:
    db = bench.db
    if not db.create_extension("postgis"):
        return
    count = prepare(bench)
    stages = feed_stages(db)
    require_equal("reports", db.value("SELECT reports FROM archive_stats('cabs')"), count)
    time_courses(db)
    time_inbox(db, count)
    db.run("SELECT pack_archive('cabs')")
    db.run("VACUUM")
    print_table("Bytes a report once packed", ["", "bytes"], db.rows(
        """SELECT relname, pg_relation_size(oid)::float8 / %s FROM pg_class
           WHERE relname ~ '^cabs_' AND pg_relation_size(oid) > 100000 ORDER BY 1""", count))
    print_targets(stages, stored_bytes(db, count))
    feed_many_objects(bench)
