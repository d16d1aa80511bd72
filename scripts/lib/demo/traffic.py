"""Writes the GPS fixes of half an hour in a made-up town of ring roads and spokes, as CSV."""
import math
import random
import sys
from collections.abc import Iterator

VEHICLES = 4000
SECONDS = 1800
START = 1767600000  # 2026-01-05 08:00 UTC
RINGS = 13
SPOKES = 40

Junction = tuple[int, int]  # ring, spoke
Place = tuple[float, float]  # metres


def lay_out_town(rng: random.Random) -> dict[Junction, Place]:
    places = {}
    for ring in range(RINGS):
        for spoke in range(SPOKES):
            angle = 2 * math.pi * spoke / SPOKES + 0.07 * math.sin(ring / 1.7 + spoke / 5)
            radius = (350 + 230 * ring + 11 * ring ** 2) * (
                1 + 0.09 * math.sin(3 * angle + 1) + 0.05 * math.sin(5 * angle + ring / 4))
            places[ring, spoke] = (6000 + 1.08 * radius * math.cos(angle) + rng.gauss(0, 28),
                                   6000 + radius * math.sin(angle) + rng.gauss(0, 28))
    return places


def has_spoke(ring: int, spoke: int) -> bool:
    """Whether a road leads outward from a junction. Few reach the middle."""
    return spoke % (4 if ring < 3 else 2 if ring < 7 else 1) == 0


def route(rng: random.Random, ring: int, spoke: int) -> Iterator[Junction]:
    """The junctions of an endless drive from one errand to the next."""
    while True:
        goal_ring = min(RINGS - 1, int(rng.triangular(0, RINGS + 2, 4)))
        turn = rng.choice([-1, 1])
        around = rng.randrange(SPOKES // 4)
        while ring != goal_ring or around > 0:
            yield ring, spoke
            step = (goal_ring > ring) - (goal_ring < ring)
            if step and has_spoke(min(ring, ring + step), spoke) and rng.random() < 0.8:
                ring += step
            else:
                spoke = (spoke + turn) % SPOKES
                around -= 1


def drive(rng: random.Random, town: dict[Junction, Place]) -> Iterator[tuple[int, float, float]]:
    places = (town[junction]
              for junction in route(rng, rng.randrange(RINGS), rng.randrange(SPOKES)))
    (x, y), (to_x, to_y) = next(places), next(places)
    speed = rng.uniform(3, 8)
    second = rng.randrange(10)
    while second <= SECONDS:
        yield START + second, x + rng.uniform(-3, 3), y + rng.uniform(-3, 3)
        pause = 5 + int(rng.random() * 6)
        second += pause
        left = pause * speed * rng.uniform(0.5, 1.5)
        while left > (gap := math.hypot(to_x - x, to_y - y)):
            left, x, y = left - gap, to_x, to_y
            to_x, to_y = next(places)
        x, y = x + (to_x - x) * left / gap, y + (to_y - y) * left / gap


def main() -> None:
    rng = random.Random(1)
    town = lay_out_town(rng)
    print("vehicle,time,x,y")
    for vehicle in range(1, VEHICLES + 1):
        sys.stdout.write("".join(f"van {vehicle},{at},{x:.1f},{y:.1f}\n"
                                 for at, x, y in drive(rng, town)))


if __name__ == "__main__":
    main()
