"""Sequenced routes against CGAL's Apollonius graph, and at the size of the paper's largest plan."""
import csv
import gzip
import math
import random
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from harness import MEGABYTE, Bench, Session, print_table, print_target, require_equal

Point = tuple[float, float]
Places = dict[str, list[Point]]

SEQUENCE = ["school", "church", "park", "summit", "locale", "stream"]
CALIFORNIA_PLACES = 54_533
PAPER_PLACES = 950_000
STARTS = 20_000
BUILD = "route_plan('TABLE places', %s)"


@dataclass
class PeerResult:
    build: float
    whole_route: float
    first_stop: float
    lengths: list[float]


def scatter(generator: random.Random, towns: list[Point], count: int) -> Iterator[Point]:
    """Longitudes and latitudes with five decimals, two thirds of them around towns."""
    for _ in range(count):
        if generator.random() < 2 / 3:
            x, y = towns[int(len(towns) * generator.random() ** 3)]
            x, y = generator.gauss(x, 0.1), generator.gauss(y, 0.1)
        else:
            x, y = generator.uniform(-124, -114), generator.uniform(32, 42)
        yield round(x, 5), round(y, 5)


def make_places(seed: int, count: int) -> Places:
    generator = random.Random(seed)
    towns = [(generator.uniform(-124, -114), generator.uniform(32, 42)) for _ in range(300)]
    share, extra = divmod(max(count, len(SEQUENCE)), len(SEQUENCE))
    return {name: list(scatter(generator, towns, share + (stop < extra)))
            for stop, name in enumerate(SEQUENCE)}


def read_california(folder: Path) -> Places:
    """All 63 categories. Whatever the header says, the longitude comes first."""
    places: Places = {}
    with gzip.open(folder / "california_poi.csv.gz", "rt") as lines:
        for _, category, x, y in list(csv.reader(lines))[1:]:
            places.setdefault(category, []).append((float(x), float(y)))
    return places


def load_places(db: Session, places: Places) -> None:
    db.run("DROP TABLE IF EXISTS places, plans")
    db.run("CREATE TABLE places (id serial, category text, location point)")
    db.copy("places (category, location)",
            (f'{name},"({x},{y})"\n' for name, points in places.items() for x, y in points))
    db.run("VACUUM ANALYZE places")


def load_starts(bench: Bench, places: Places) -> list[Point]:
    """Uniform over the box around the first category."""
    generator = random.Random(bench.seed)
    xs, ys = zip(*places[SEQUENCE[0]])
    west, east, south, north = min(xs), max(xs), min(ys), max(ys)
    starts = [(generator.uniform(west, east), generator.uniform(south, north))
              for _ in range(bench.scaled(STARTS))]
    bench.db.run("DROP TABLE IF EXISTS starts")
    bench.db.run("CREATE TABLE starts (n serial, start point)")
    bench.db.copy("starts (start)", (f'"({x},{y})"\n' for x, y in starts))
    bench.db.run("VACUUM ANALYZE starts")
    return starts


def compile_peer(folder: Path) -> Path:
    program = folder / "routes_cgal"
    subprocess.run(["g++", "-std=c++17", "-O3", "-DNDEBUG", "-frounding-math", "-o", program,
                    Path(__file__).with_name("routes_cgal.cpp"), "-lmpfr", "-lgmp"], check=True)
    return program


def run_peer(program: Path, places: Places, starts: list[Point]) -> PeerResult:
    lines = [str(len(SEQUENCE))]
    for points in [places[name] for name in SEQUENCE] + [starts]:
        lines += [str(len(points))] + [f"{x} {y}" for x, y in points]
    output = subprocess.run([program], input="\n".join(lines), text=True, check=True,
                            stdout=subprocess.PIPE).stdout
    build, whole_route, first_stop, *lengths = map(float, output.split())
    return PeerResult(build, whole_route, first_stop, lengths)


def seconds_a_start(db: Session, source: str) -> float:
    query = f"SELECT sum(distance) FROM {source}, starts, optimal_route(plan, start)"
    return db.seconds(query, repeat=3) / int(db.value("SELECT count(*) FROM starts"))


def compare_with_cgal(bench: Bench, program: Path, title: str, places: Places) -> None:
    db = bench.db
    load_places(db, places)
    peer = run_peer(program, places, load_starts(bench, places))
    db.run(f"CREATE TABLE plans AS SELECT {BUILD} AS plan", SEQUENCE)
    db.run("ANALYZE plans")
    lengths = db.rows("SELECT max(distance) FROM plans, starts, optimal_route(plan, start) "
                      "GROUP BY n ORDER BY n")
    require_equal("routes as long as CGAL's", len(peer.lengths),
                  sum(math.isclose(ours, theirs, rel_tol=1e-9)
                      for (ours,), theirs in zip(lengths, peer.lengths)))

    build = db.seconds(f"SELECT {BUILD} IS NULL", SEQUENCE, repeat=3)
    query = seconds_a_start(db, "plans")
    count = sum(len(places[name]) for name in SEQUENCE)
    print_table(f"{title}: {count:,} places in 6 categories",
                ["", "Build (ms)", "A start (µs)"],
                [["route_plan from a table, optimal_route in a join", 1e3 * build, 1e6 * query],
                 ["CGAL in memory, the whole route", 1e3 * peer.build, 1e6 * peer.whole_route],
                 ["CGAL in memory, the first stop alone", "", 1e6 * peer.first_stop]])
    print()
    print_target("Build, times faster than CGAL", peer.build / build, at_least=3)
    print_target("Query, times faster than CGAL's whole route", peer.whole_route / query,
                 at_least=1)


def time_single_questions(db: Session, places: Places) -> None:
    eight = sorted(places, key=lambda name: -len(places[name]))[:8]
    eight += SEQUENCE[:8 - len(eight)]
    far = ", destination => point '(-117.2,32.7)'"
    rows = [[title, 1e3 * db.seconds(
                "SELECT * FROM optimal_route('TABLE places', %s, point '(-122.4,37.8)'"
                f"{options})", categories, repeat=2)]
            for title, categories, options in [
                ("6 categories in order", SEQUENCE, ""),
                ("6 in order, to a far destination", SEQUENCE, far),
                ("8 in any order, round trip", eight, ", any_order => true, round_trip => true"),
                ("8 in any order, to a far destination", eight, f", any_order => true{far}")]]
    print_table("One question, with no plan", ["Question", "Time (ms)"], rows)


def measure_plan(count: int, title: str, options: str) -> list[object]:
    """Each phase gets a new connection, whose peak memory is then that phase's own."""
    with closing(Session()) as db:
        db.run("DROP TABLE IF EXISTS plans")
        build, build_memory = db.seconds_and_memory(
            f"CREATE TABLE plans AS SELECT route_plan('TABLE places', %s{options}) AS plan",
            SEQUENCE)
        size = db.value("SELECT pg_column_size(plan) FROM plans")
        db.run("ANALYZE plans")
    with closing(Session()) as db:
        first = db.seconds("SELECT r.* FROM plans, optimal_route(plan, point '(-120,37)') r")
        query = seconds_a_start(db, "plans")
    return [count, title, build, size / MEGABYTE, build_memory, 1e3 * first, 1e6 * query]


def measure_large_plans(bench: Bench) -> None:
    metrics = [("Euclidean", ""), ("Manhattan", ", 'manhattan'"), ("geographic", ", 'geographic'")]
    destination = [("Euclidean, with a destination", ", destination => '(-117.2,32.7)'")]
    rows = []
    for places, kinds in (PAPER_PLACES // 10, metrics + destination), (PAPER_PLACES, metrics):
        count = bench.scaled(places)
        load_places(bench.db, make_places(bench.seed, count))
        rows += [measure_plan(count, title, options) for title, options in kinds]
    print_table("Large plans of 6 categories (the paper took 36 minutes for 950,000 places)",
                ["Places", "Distance", "Build (s)", "Size (MB)", "Peak memory (MB)",
                 "A session's first start (ms)", "Later starts (µs)"], rows)


def run(bench: Bench) -> None:
    with tempfile.TemporaryDirectory() as folder:
        program = compile_peer(Path(folder))
        places = make_places(bench.seed, bench.scaled(CALIFORNIA_PLACES))
        compare_with_cgal(bench, program, "Generated", places)
        if california := bench.real_data("poi-california"):
            places = read_california(california)
            compare_with_cgal(bench, program, "poi-california", places)
    time_single_questions(bench.db, places)
    measure_large_plans(bench)
