"""Matching a traced map with a known one: precision, recall and time, and refusing strangers."""
import math
import random
import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from harness import Bench, print_table, print_target
from road_maps import RoadMap, Street, chicago, oldenburg, town
from workloads import Point

ARGUMENTS = "'SELECT id, path FROM unknown', 'SELECT id, path FROM known', %s"

# With this many nodes across, a town that has lost a tenth of its streets has 2,400 junctions.
TOWN_ACROSS = 87


@dataclass
class Case:
    """Both sides number their nodes alike, which gives the true pairs."""
    name: str
    unknown: RoadMap
    known: RoadMap
    tolerance: float


def junctions(roads: RoadMap) -> set[int]:
    degrees = Counter(node for street in roads.streets for node in street)
    return {node for node, degree in degrees.items() if degree > 2}


def thinned(roads: RoadMap, rng: random.Random) -> RoadMap:
    return RoadMap(roads.nodes, [street for street in roads.streets if rng.random() >= 0.1])


def traced(roads: RoadMap, rng: random.Random, noise: float, degrees: float) -> RoadMap:
    """As if traced from a scan: with noise, turned, in unequal pixels, and y growing downward."""
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def pixel(place: Point) -> Point:
        x, y = rng.gauss(place[0], noise), rng.gauss(place[1], noise)
        return 0.37 * (cosine * x - sine * y) + 120, 9000 - 0.61 * (sine * x + cosine * y)

    return RoadMap({node: pixel(place) for node, place in roads.nodes.items()}, roads.streets)


def part(roads: RoadMap, rng: random.Random, share: float) -> RoadMap:
    """A square around a random junction that holds a share of the nodes."""
    x, y = roads.nodes[rng.choice(sorted(junctions(roads)))]
    nearest = sorted(roads.nodes, key=lambda node: max(abs(roads.nodes[node][0] - x),
                                                       abs(roads.nodes[node][1] - y)))
    inside = set(nearest[:round(share * len(nearest))])
    return RoadMap(roads.nodes, [street for street in roads.streets if inside >= set(street)])


def main_roads(roads: RoadMap, rng: random.Random, share: float) -> RoadMap:
    """The share of the streets that the most shortest ways use."""
    traffic: Counter[Street] = Counter()
    for start in rng.sample(sorted(junctions(roads)), 40):
        beyond: Counter[int] = Counter()
        for node, previous in reversed(roads.shortest_ways(start)):
            beyond[previous] += beyond[node] + 1
            traffic[min(node, previous), max(node, previous)] += beyond[node] + 1
    return RoadMap(roads.nodes, [street for street, _ in
                                 traffic.most_common(round(share * len(roads.streets)))])


def street_grid(rng: random.Random, across: int, jitter: float, uneven: float) -> RoadMap:
    """Blocks of 100: `jitter` moves single junctions, `uneven` whole streets."""
    xs, ys = (list(accumulate(100 + rng.uniform(-uneven, uneven) for _ in range(across)))
              for _ in range(2))
    nodes = {row * across + column: (rng.gauss(x, jitter), rng.gauss(y, jitter))
             for row, y in enumerate(ys) for column, x in enumerate(xs)}
    return RoadMap(nodes, [(node, node + 1) for node in nodes if (node + 1) % across]
                   + [(node, node + across) for node in nodes if node + across in nodes])


def load(bench: Bench, unknown: RoadMap, known: RoadMap) -> None:
    for table, roads in (("unknown", unknown), ("known", known)):
        bench.db.run(f"DROP TABLE IF EXISTS {table}; CREATE TABLE {table} (id int, path path)")
        bench.db.copy(table, roads.csv())


def measure(bench: Bench, case: Case) -> tuple[int, int, float, float, float]:
    """The junctions of each side, precision and recall in percent, and seconds."""
    load(bench, case.unknown, case.known)
    started = time.perf_counter()
    pairs = bench.db.rows("SELECT unknown[0], unknown[1], known[0], known[1]"
                          f" FROM matched_junctions({ARGUMENTS})", case.tolerance)
    seconds = time.perf_counter() - started
    ours, theirs = junctions(case.unknown), junctions(case.known)
    truth = {case.unknown.nodes[node] + case.known.nodes[node] for node in ours & theirs}
    right = len(truth.intersection(pairs))
    return (len(ours), len(theirs), 100 * right / max(len(pairs), 1), 100 * right / len(truth),
            seconds)


def cases_of(name: str, roads: RoadMap, rng: random.Random) -> Iterator[Case]:
    """Noise is 1 unit along each axis, and the tolerance 4."""
    def case(what: str, unknown: RoadMap, known: RoadMap, degrees: float) -> Case:
        return Case(f"{name}, {what}", traced(unknown, rng, 1, degrees), known, 4)

    yield case("whole", thinned(roads, rng), thinned(roads, rng), 0)
    yield case("whole, turned", thinned(roads, rng), thinned(roads, rng), 37)
    yield case("a quarter", thinned(part(roads, rng, 0.25), rng), roads, 111)
    yield case("a twentieth", thinned(part(roads, rng, 0.05), rng), roads, 200)
    yield case("a tenth is known", thinned(roads, rng), part(roads, rng, 0.1), 290)
    yield case("main roads", main_roads(roads, rng, 0.25), roads, 15)


def strangers(maps: dict[str, RoadMap], rng: random.Random) -> Iterator[Case]:
    yield Case("two towns", town(rng), town(rng), 4)
    for name, jitter, uneven in (("regular", 0, 0), ("jittered", 2, 0), ("uneven", 0, 40)):
        one, other = (thinned(street_grid(rng, 30, jitter, uneven), rng) for _ in range(2))
        yield Case(f"two {name} grids", one, other, 8)
    if "Chicago" in maps:
        yield Case("a grid and Chicago", street_grid(rng, 12, 1, 0), maps["Chicago"], 8)
    if "Chicago" in maps and "Oldenburg" in maps:
        yield Case("Oldenburg and Chicago", maps["Oldenburg"], maps["Chicago"], 8)


def run(bench: Bench) -> None:
    rng = random.Random(bench.seed)
    across = max(60, round(TOWN_ACROSS * math.sqrt(bench.scale)))
    found = {"Town": town(rng, across), "Oldenburg": oldenburg(bench), "Chicago": chicago(bench)}
    maps = {name: roads for name, roads in found.items() if roads}
    cases = [case for name, roads in maps.items() for case in cases_of(name, roads, rng)]
    large = town(rng, round(across * math.sqrt(10)))
    cases.append(Case("Town, ten times the size", traced(thinned(large, rng), rng, 1, 37),
                      thinned(large, rng), 4))
    results = [measure(bench, case) for case in cases]
    print_table("Matching a traced map",
                ["Case", "Unknown junctions", "Known junctions", "Precision %", "Recall %", "s"],
                [(case.name, *result) for case, result in zip(cases, results)])

    refusals = []
    for case in strangers(maps, rng):
        load(bench, traced(case.unknown, rng, 1, 20), case.known)
        started = time.perf_counter()
        rows = bench.db.rows(f"SELECT FROM match_road_networks({ARGUMENTS})", case.tolerance)
        refusals.append((case.name, len(rows), time.perf_counter() - started))
    print_table("Unrelated maps", ["Case", "Matches", "s"], refusals)

    print()
    print_target("lowest precision, %", min(result[2] for result in results), at_least=97)
    print_target("lowest recall, %", min(result[3] for result in results), at_least=97)
    print_target("longest match, s", max(result[4] for result in results[:-1]), at_most=10)
    print_target("matches of unrelated maps", sum(row[1] for row in refusals), at_most=0)
