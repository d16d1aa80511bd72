"""How close the planner's row counts are, and what they cost to make."""
import gzip
import random
from statistics import mean, median

from archives import POSTGIS_STEPS, WINDOW_CLASSES
from estimation import (Query, history_window, load_motions, load_tracks, median_and_90th,
                        paper_window, planned_rows, q_error, with_truth)
from harness import Bench, Session, print_table, print_target

WINDOWS = 200
WINDOWS_IN_CLASS = 100


def mean_error(estimates: list[float], queries: list[Query]) -> float:
    """In percent."""
    return 100 * mean(abs(estimate - truth) / truth
                      for estimate, (_, truth) in zip(estimates, queries))


def planning_microseconds(db: Session, statements: list[str]) -> float:
    return 1000 * median(min(float(db.plan(statement, options="SUMMARY")["Planning Time"])
                             for _ in range(3)) for statement in statements)


def count_statements(queries: list[Query]) -> list[str]:
    return [f"SELECT count(*) FROM things WHERE thing && {window}" for window, _ in queries]


def postgis_planning(bench: Bench) -> float:
    """The History query of the peer, on a part of the fixes: its size does not matter here."""
    db = bench.db
    select = POSTGIS_STEPS.select.replace("FROM fixes", "FROM fixes WHERE id < 100")
    db.run(f"CREATE TABLE steps AS {select}")
    POSTGIS_STEPS.build_index(db)
    statements = []
    for values in db.rows("SELECT x0, y0, x1, y1, t0, t1 FROM windows"):
        statement = POSTGIS_STEPS.count.format(table="steps")
        for column, shape in POSTGIS_STEPS.window_columns:
            statement = statement.replace(f"w.{column.split()[0]}", shape)
        for name, value in zip(("x0", "y0", "x1", "y1", "t0", "t1"), values):
            statement = statement.replace(f"w.{name}", name).replace(name, str(value))
        statements.append(statement)
    microseconds = planning_microseconds(db, statements)
    db.run("DROP TABLE steps")
    return microseconds


def analyze(db: Session) -> str:
    seconds = db.seconds("ANALYZE things (thing)")
    size = db.value("""SELECT pg_column_size(stavalues2) FROM pg_statistic
                       WHERE starelid = 'things'::regclass AND staattnum = 2""")
    return f"ANALYZE takes {seconds:.2f} s and keeps {size / 1000:.0f} kB"


def print_errors_by_buckets(db: Session, queries: list[Query]) -> None:
    db.run("""CREATE TEMP TABLE sample AS
              SELECT thing FROM things ORDER BY hashint4(id) LIMIT 30000""")
    weight = db.value("SELECT count(*)::float8 / (SELECT count(*) FROM sample) FROM things")
    windows = ", ".join(window for window, _ in queries)

    def error(options: str) -> float:
        estimates = db.rows(f"""SELECT csth_estimate(histogram, w) * {weight}
            FROM (SELECT csth_agg(thing, {options}) AS histogram FROM sample) h,
                 unnest(ARRAY[{windows}]) WITH ORDINALITY u (w, n) ORDER BY n""")
        return mean_error([estimate for estimate, in estimates], queries)

    print_table(
        "Mean error in percent of `csth_agg` over 30,000 rows",
        ["buckets", "no witnesses, unrefined", "no witnesses, refined 5 times", "unrefined",
         "refined once (default)", "refined 5 times"],
        ([buckets, *(error(f"{buckets}, {options}") for options in ("0, 0", "5, 0", "0", "1", "5"))]
         for buckets in (10, 30, 100, 300, 1000)))
    db.run("DROP TABLE sample")


def measure_motions(bench: Bench, workload: str, peer_planning: float | None) -> None:
    db = bench.db
    rng = random.Random(bench.seed)
    load_motions(bench, workload)
    db.run("CREATE INDEX ON things USING pratree (thing)")
    db.run("VACUUM things")
    print(f"\n`{workload}`: {analyze(db)}.")
    queries = [query for query in with_truth(db, [paper_window(rng) for _ in range(WINDOWS)])
               if query[1] >= bench.scaled(1000)]
    print_errors_by_buckets(db, queries)
    print()
    print_target(f"mean error in percent over {len(queries)} windows",
                 mean_error([planned_rows(db, window) for window, _ in queries], queries),
                 at_most=10)
    print_planning(planning_microseconds(db, count_statements(queries)), peer_planning)


def print_planning(ours: float, peer: float | None) -> None:
    if peer is not None:
        print_target(f"planning, {ours:.0f} microseconds against PostGIS's {peer:.0f}",
                     ours / peer, at_most=2)


def print_q_errors(db: Session, title: str, classes: dict[str, list[Query]]) -> list[float]:
    errors = {name: [q_error(planned_rows(db, window), truth) for window, truth in queries]
              for name, queries in classes.items()}
    print_table(title, ["windows", "mean rows", "median q-error", "90th percentile"],
                ([name, mean(float(truth) for _, truth in classes[name]), *median_and_90th(values)]
                 for name, values in errors.items()))
    print()
    return [error for values in errors.values() for error in values]


def measure_tracks(bench: Bench, workload: str, has_postgis: bool) -> float | None:
    db = bench.db
    rng = random.Random(bench.seed)
    span = load_tracks(bench, workload)
    db.run("CREATE INDEX ON things USING mvrtree (thing)")
    classes = {name: with_truth(db, [history_window(rng, name, span)
                                     for _ in range(WINDOWS_IN_CLASS)]) for name in WINDOW_CLASSES}
    middle, high = median_and_90th(print_q_errors(db, f"`{workload}`: {analyze(db)}.", classes))
    print_target("median q-error", middle, at_most=1.5)
    print_target("90th percentile", high, at_most=5)
    peer_planning = postgis_planning(bench) if has_postgis else None
    print_planning(max(planning_microseconds(db, count_statements(queries))
                       for queries in classes.values()), peer_planning)
    return peer_planning


def measure_ships(bench: Bench, folder: str, radii: tuple[int, ...]) -> None:
    """Circles around randomly chosen fixes: ten minutes of the tracks, and ten minutes ahead."""
    if (path := bench.real_data(folder)) is None:
        return
    db = bench.db
    file = next(path.glob("*.csv*"))
    content = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
    db.run("""CREATE TABLE ships AS SELECT id, trajectory_agg(location, at, 4326) AS track
              FROM read_fixes(%s) GROUP BY id""", content)
    spots = db.rows("""SELECT location::text, at::text FROM ships, fixes(track)
                       ORDER BY md5(id || at) LIMIT %s""", WINDOWS_IN_CLASS)
    for kind, thing in (("tracks", "track"), ("motions", "last_motion(track)")):
        db.run(f"""DROP TABLE things;
                   CREATE TABLE things AS SELECT id, {thing} AS thing FROM ships""")
        classes = {f"{radius:,} m": with_truth(db, [
            f"stwindow(circle(point '{place}', {radius}), "
            f"tstzrange('{at}', timestamptz '{at}' + interval '10 min'))" for place, at in spots])
            for radius in radii}
        print_q_errors(db, f"`{folder}` as {kind}: {analyze(db)}.", classes)
    db.run("DROP TABLE ships")


def run(bench: Bench) -> None:
    has_postgis = bench.db.create_extension("postgis")
    peer_planning = None
    for workload in ("trips", "fleet"):
        peer_planning = measure_tracks(bench, workload, has_postgis)
    for workload in ("uniform", "skewed"):
        measure_motions(bench, workload, peer_planning)
    measure_ships(bench, "ais-nyharbor", (500, 5_000))
    measure_ships(bench, "ais-noaa-2022", (500, 5_000, 100_000))
