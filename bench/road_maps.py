"""Road networks for the benchmarks of matching and tracking: generated, or from public data."""
import heapq
import math
import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from harness import Bench
from workloads import Point, Town

OLDENBURG_ACROSS = 78

Street = tuple[int, int]


@dataclass
class RoadMap:
    nodes: dict[int, Point]
    streets: list[Street]

    @cached_property
    def neighbours(self) -> dict[int, list[int]]:
        found = defaultdict(list)
        for a, b in self.streets:
            found[a].append(b)
            found[b].append(a)
        return found

    def shortest_ways(self, start: int) -> list[tuple[int, int]]:
        """Each node with the one before it on the way from `start`, nearest first."""
        previous: dict[int, int] = {}
        frontier = [(0.0, start, start)]
        while frontier:
            distance, node, before = heapq.heappop(frontier)
            if node not in previous:
                previous[node] = before
                for other in self.neighbours[node]:
                    length = math.dist(self.nodes[node], self.nodes[other])
                    heapq.heappush(frontier, (distance + length, other, node))
        return list(previous.items())[1:]

    def csv(self) -> Iterator[str]:
        """Lines of id and path."""
        for number, (a, b) in enumerate(self.streets):
            yield f'{number},"[{self.nodes[a]},{self.nodes[b]}]"\n'


def town(rng: random.Random, across: int = OLDENBURG_ACROSS) -> RoadMap:
    """Its blocks keep their size however many there are."""
    made, growth = Town(rng, across), across / OLDENBURG_ACROSS
    return RoadMap({node: (x * growth, y * growth) for node, (x, y) in enumerate(made.nodes)},
                   made.streets)


def read_map(nodes_file: Path, edges_file: Path) -> RoadMap:
    def rows(file: Path) -> list[list[str]]:
        return [line.replace(",", " ").split() for line in file.read_text().splitlines()]

    ends = [(int(row[1]), int(row[2])) for row in rows(edges_file)]
    return RoadMap({int(row[0]): (float(row[1]), float(row[2])) for row in rows(nodes_file)},
                   sorted({(min(a, b), max(a, b)) for a, b in ends if a != b}))


def oldenburg(bench: Bench) -> RoadMap | None:
    folder = bench.real_data("road-oldenburg")
    return read_map(folder / "OL.cnode.txt", folder / "OL.cedge.txt") if folder else None


def chicago(bench: Bench) -> RoadMap | None:
    folder = bench.real_data("fleet-chicago")
    return (read_map(folder / "chicago_vertices_osm.txt", folder / "chicago_edges_osm.txt")
            if folder else None)
