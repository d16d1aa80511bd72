"""Sharable patterns beside the paper's method in PL/pgSQL, and alone at ten times the size."""
import math
import random
import tarfile
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from harness import Bench, Session, print_table, print_target, require_equal

# The paper's data: 20 cars made 3,699 trips, of 102 cells of 100 m by 5 minutes on average.
CARS = 20
TRIPS_OF_A_CAR = 185
CELL = 100
SLOT = 300
DAY = 86400
BLOCK = 20  # cells between main roads
TOWN = 7  # blocks along a side, for CARS cars

# min_length, min_support and min_objects, falling as in the paper's two series of experiments.
# Each is timed where it first gives about as many patterns as the paper draws (28). Much beyond
# that, the paper's method takes minutes.
SERIES = [[(50, support, 2) for support in range(33, 1, -1)],
          [(length, 2, 2) for length in range(250, 0, -5)]]
PATTERNS = 20

Place = tuple[int, int]


@dataclass
class Trip:
    car: int
    cells: list[Place]
    start: int  # seconds
    pace: int  # seconds a cell; even, so that borders are crossed on whole seconds


def drive(origin: Place, goal: Place) -> list[Place]:
    """To the nearest main road, along main roads, and off them to the goal."""
    road_y, road_x = BLOCK * round(origin[1] / BLOCK), BLOCK * round(goal[0] / BLOCK)
    cells = [origin]
    for turn_x, turn_y in (origin[0], road_y), (road_x, road_y), (road_x, goal[1]), goal:
        while (here := cells[-1]) != (turn_x, turn_y):
            cells.append((here[0] + (turn_x > here[0]) - (turn_x < here[0]),
                          here[1] + (turn_y > here[1]) - (turn_y < here[1])))
    return cells


def make_trips(cars: int, trips_of_a_car: int, seed: int) -> Iterator[Trip]:
    """Half are commutes, at about the same times each day. More cars get a larger region."""
    rng = random.Random(seed)
    side = TOWN * BLOCK

    def somewhere(town: int) -> Place:
        return town * side + rng.randrange(side), rng.randrange(side)

    for car in range(cars):
        town = car // CARS
        if car % 4 == 0:
            suburb, employer = somewhere(town), somewhere(town)
        home = suburb[0] + rng.randint(-9, 9), suburb[1] + rng.randint(-9, 9)
        work = employer[0] + rng.randint(-9, 9), employer[1] + rng.randint(-9, 9)
        habit = rng.gauss(7.5 * 3600, 300)
        for number in range(trips_of_a_car):
            day, kind = divmod(number, 4)
            if kind == 0:
                cells, start = drive(home, work), rng.gauss(habit, 300)
            elif kind == 1:
                cells, start = drive(work, home), rng.gauss(habit + 8.5 * 3600, 900)
            else:
                cells, start = drive(home, somewhere(town)), rng.uniform(6 * 3600, 22 * 3600)
            yield Trip(car, cells, day * DAY + round(start), rng.choice((6, 8, 8, 10)))


def items_of(trip: Trip) -> set[int]:
    """The trip runs from the centre of its first cell to the centre of its last."""
    end = trip.start + (len(trip.cells) - 1) * trip.pace
    items = set()
    for i, (x, y) in enumerate(trip.cells):
        at_centre = trip.start + i * trip.pace
        for at in (max(at_centre - trip.pace // 2, trip.start),
                   min(at_centre + trip.pace // 2 - 1, end)):
            items.add((x * 10_000 + y) * 1000 + at % DAY // SLOT)
    return items


def turns_at(cells: list[Place], i: int) -> bool:
    if i in (0, len(cells) - 1):
        return True
    before, here, after = cells[i - 1:i + 2]
    return (before[0] + after[0], before[1] + after[1]) != (2 * here[0], 2 * here[1])


def track_of(trip: Trip) -> str:
    """Has fixes only at the turns."""
    fixes = (f"POINT({(x + 0.5) * CELL} {(y + 0.5) * CELL})@"
             + time.strftime("%F %TZ", time.gmtime(trip.start + i * trip.pace))
             for i, (x, y) in enumerate(trip.cells) if turns_at(trip.cells, i))
    return f"[{','.join(fixes)}]"


def load(bench: Bench, cars: int) -> str:
    trips = list(enumerate(make_trips(cars, bench.scaled(TRIPS_OF_A_CAR), bench.seed)))
    db = bench.db
    db.run("""DROP TABLE IF EXISTS items, tracks;
              CREATE TABLE items (object_id int, trip_id int, item bigint);
              CREATE TABLE tracks (object_id int, trip_id int, track trajectory)""")
    db.copy("items", (f"{trip.car},{number},{item}\n"
                      for number, trip in trips for item in items_of(trip)))
    db.copy("tracks", (f'{trip.car},{number},"{track_of(trip)}"\n' for number, trip in trips))
    db.run("VACUUM ANALYZE items, tracks")
    rows, distinct = db.rows("SELECT count(*), count(DISTINCT item) FROM items")[0]
    return f"{len(trips):,} trips of {rows / len(trips):.0f} items, {distinct:,} different"


def compare_with_paper(bench: Bench) -> None:
    db = bench.db
    description = load(bench, CARS)
    db.run(Path(__file__).with_suffix(".sql").read_text())
    db.run("SET work_mem = '256MB'; SET jit = off")
    mine = "sharable_patterns('TABLE items', %s, %s, %s)"
    rows = []
    for series in SERIES:
        bounds = next((bounds for bounds in series
                       if db.value(f"SELECT count(*) FROM {mine}", *bounds) >= PATTERNS),
                      series[-1])
        started = time.perf_counter()
        db.run("CREATE TEMPORARY TABLE theirs AS SELECT * FROM mine_lsp(%s, %s, %s)", *bounds)
        theirs = time.perf_counter() - started
        found = db.rows(f"SELECT items, objects, trips FROM {mine} ORDER BY trips", *bounds)
        require_equal("patterns", found, db.rows("SELECT * FROM theirs ORDER BY trips"))
        ours = math.inf
        for _ in range(3):
            ours = min(ours, db.seconds(f"CREATE TEMPORARY TABLE ours AS SELECT * FROM {mine}",
                                        *bounds))
            db.run("DROP TABLE ours")
        db.run("DROP TABLE theirs")
        rows.append((str(bounds), len(found), theirs * 1000, ours * 1000, theirs / ours))
    print_table(f"The paper's size: {description}",
                ["Bounds", "Patterns", "PL/pgSQL (ms)", "sharable_patterns (ms)", "Ratio"], rows)
    reading = 1000 * db.seconds("SELECT count(object_id + trip_id + item) FROM items", repeat=3)
    print(f"\nReading the rows alone takes {reading:.3g} ms.\n")
    for name, *_, ratio in rows:
        print_target(f"Times faster than the paper's method at {name}", ratio, at_least=100)


def measure_alone(call: str) -> tuple[int, float, float]:
    """Patterns, milliseconds and megabytes, in a backend of its own."""
    with closing(Session()) as db:
        db.run("SET work_mem = '4MB'")
        query = f"SELECT count(*) FROM {call}"
        _, megabytes = db.seconds_and_memory(query)
        return db.value(query), 1000 * db.seconds(query), megabytes


def measure_tenfold(bench: Bench) -> None:
    description = load(bench, 10 * CARS)
    rows = []
    for bounds in (50, 33, 2), (50, 25, 2):
        arguments = ", ".join(map(str, bounds)) + ", max_patterns => NULL"
        patterns = f"sharable_patterns('TABLE items', {arguments})"
        routes = f"sharable_routes('TABLE tracks', {CELL}, '{SLOT} s', {arguments})"
        digest = "SELECT count(*), sum(hashtext(trips::text || {})) FROM {}"
        require_equal("routes", bench.db.rows(digest.format("cells", routes)),
                      bench.db.rows(digest.format("cardinality(items)", patterns)))
        rows.append(("sharable_patterns", str(bounds), *measure_alone(patterns)))
        rows.append(("sharable_routes", str(bounds), *measure_alone(routes)))
    print_table(f"Ten times that size: {description}",
                ["Function", "Bounds", "Patterns", "Time (ms)", "Peak memory (MB)"], rows)


def shuttle_fixes(archive: Path) -> Iterator[str]:
    with tarfile.open(archive) as files:
        for trip, member in enumerate(files):
            for line in files.extractfile(member) or ():
                yield f"{trip},{','.join(line.decode().split())}\n"


def measure_shuttles(bench: Bench) -> None:
    folder = bench.real_data("fleet-chicago")
    if folder is None:
        return
    bench.db.run("CREATE TABLE shuttle_fixes (trip int, x float8, y float8, at float8)")
    bench.db.copy("shuttle_fixes", shuttle_fixes(folder / "trips.tar.gz"))
    bench.db.run("""CREATE TABLE shuttles AS
                    SELECT trip AS object_id, trip AS trip_id,
                           trajectory_agg(point(x, y), to_timestamp(at)) AS track
                    FROM shuttle_fixes GROUP BY trip""")
    calls = ["100, '15 min', 20, 3, 3", "100, '1 hour', 20, 5, 5",
             "100, '1 day', 20, 20, 20, maximal_only => true"]
    print_table("Chicago shuttles, each trip as an object of its own",
                ["Arguments of sharable_routes", "Routes", "Time (ms)", "Peak memory (MB)"],
                [(call, *measure_alone(f"sharable_routes('TABLE shuttles', {call}, "
                                       "time_zone => 'America/Chicago')")) for call in calls])


def run(bench: Bench) -> None:
    compare_with_paper(bench)
    measure_tenfold(bench)
    measure_shuttles(bench)
