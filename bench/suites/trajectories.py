"""Building and storing trajectories, and the time that each function takes."""
import workloads
from harness import Bench, Session, print_table, print_target, require_equal

BUILD = "SELECT id, trajectory_agg(location, at) AS track FROM reports GROUP BY id"
MIDDLE = "lower(lifetime(track)) + interval '1 hour'"
CALLS = [
    "length(track)",
    "octet_length(track::text)",
    "num_fixes(track::text::trajectory)",
    "num_fixes(simplify(track, 10))",
    "num_fixes(resample(track, '5 s'))",
    "num_fixes(remove_outliers(track, 30))",
    "(SELECT count(*) FROM fixes(track))",
    "(SELECT count(*) FROM trips(track, 100, 5))",
    "(SELECT count(*) FROM stops(track, 15, '30 s'))",
]


def load_reports(bench: Bench, name: str) -> int:
    bench.db.run("DROP TABLE IF EXISTS reports, tracks")
    bench.db.run("CREATE TEMP TABLE lines (id int, time int, x float8, y float8)")
    bench.db.copy("lines", workloads.lines(name, bench.scale, bench.seed))
    bench.db.run("CREATE UNLOGGED TABLE reports AS SELECT id, point(x, y) AS location,"
                 " %s::timestamptz + time * interval '1 s' AS at FROM lines", workloads.EPOCH)
    bench.db.run("DROP TABLE lines")
    bench.db.run("VACUUM ANALYZE reports")
    return int(bench.db.value("SELECT count(*) FROM reports"))


def measure_build(bench: Bench, name: str) -> int:
    """Leaves the workload in the table `tracks`, and returns its number of fixes."""
    db = bench.db
    count = load_reports(bench, name)
    ours = db.seconds(f"CREATE TABLE tracks AS {BUILD}")
    require_equal("fixes kept", db.value("SELECT sum(num_fixes(track)) FROM tracks"), count)
    counting = db.seconds("SELECT id, count(*) FROM reports GROUP BY id")
    print_table(f"Building {name}", ["Fixes", "trajectory_agg, s", "count(*), s"],
                [[count, ours, counting]])
    print_target(f"{name}, bytes a fix", db.value("SELECT pg_table_size('tracks')") / count,
                 at_most=6)
    return count


def measure_long_track(db: Session, count: int) -> None:
    """One vehicle that drives for ten minutes and parks for ten, with a fix a second."""
    db.run("""CREATE TABLE long AS
              SELECT trajectory_agg(point(round(10 * (n / 1200 * 600 + least(n %% 1200, 600))
                                                + 5 * random()), round(5 * random())),
                                    to_timestamp(n)) AS track
              FROM generate_series(1, %s) n""", count)
    seconds = db.seconds("SELECT count(position_at(track, to_timestamp(random() * %s)))"
                         " FROM long, generate_series(1, 2000)", count, repeat=2)
    print(f"\nposition_at on one track of {count:,} fixes: {seconds / 2000 * 1e6:.1f} µs")
    durations = ["10 s", "5 min", "1 day"]
    sql = "SELECT count(*) FROM long, stops(track, %s, %s)"
    print_table("stops on that track, ns a fix", ["Radius", *durations],
                [[radius, *(db.seconds(sql, radius, duration) / count * 1e9
                            for duration in durations)] for radius in (1, 3, 50, 200_000)])


def run(bench: Bench) -> None:
    db = bench.db
    measure_build(bench, "trips")
    count = measure_build(bench, "fleet")
    print_table("Functions on fleet", ["Call", "ns a fix"],
                [[call, db.seconds(f"SELECT sum({call}) FROM tracks") / count * 1e9]
                 for call in CALLS])
    seconds = db.seconds(f"SELECT count(position_at(track, {MIDDLE})) FROM tracks", repeat=2)
    seconds /= db.value("SELECT count(*) FROM tracks")
    print(f"\nposition_at on fleet: {seconds * 1e6:.1f} µs")
    measure_long_track(db, bench.scaled(2_000_000))
