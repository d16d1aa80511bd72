"""Looks at the table of tracks, and finds a busy place and time to ask about."""
import json
import math
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

SPHERE = 4326
METRES_IN_DEGREE = 111_195
SAMPLED_TRACKS = 3000
SAMPLED_FIXES = 100_000
CELLS_ACROSS = 20
CROWD = 9  # more would hide each other on the map
TIME_SLOTS = 12


def run_sql(sql: str) -> str:
    return subprocess.run(["psql", "-XqAt", "-v", "ON_ERROR_STOP=1"], input=sql, check=True,
                          stdout=subprocess.PIPE, encoding="utf-8").stdout


def rows(query: str) -> list[list[Any]]:
    answer = json.loads(run_sql(f"SELECT coalesce(json_agg(q), '[]') FROM ({query}) AS q"))
    return [list(row.values()) for row in answer]


def timestamp(second: float) -> str:
    return f"to_timestamp({second!r})"


@dataclass
class Area:
    left: float
    bottom: float
    right: float
    top: float

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2


@dataclass
class Scene:
    """On the sphere, longitudes run on past 180 if the data lies across the antimeridian."""
    is_sphere: bool
    west: float  # where longitudes start
    extent: Area
    stretch: float  # the length of a unit of x in units of y
    window: Area
    first: float  # the window's period, in seconds since 1970
    last: float
    spot: tuple[float, float]  # a fix in the window
    now: float  # its time

    def unwrapped(self, x: float) -> float:
        return x + 360 if self.is_sphere and x < self.west else x

    def wrapped(self, x: float) -> float:
        return math.remainder(x, 360) if self.is_sphere else x

    def length(self, height: float) -> float:
        """A difference in y, in the unit that distances have."""
        return height * METRES_IN_DEGREE if self.is_sphere else height

    def distance_text(self, distance: float) -> str:
        if not self.is_sphere:
            return f"{distance:,.6g} units"
        return f"{distance / 1000:,.6g} km" if distance >= 1000 else f"{distance:.6g} m"

    @property
    def box_sql(self) -> str:
        left = self.wrapped(self.window.left)
        right = left + self.window.right - self.window.left
        return (f"box '({left:.12g},{self.window.bottom:.12g}),"
                f"({right:.12g},{self.window.top:.12g})'")


def round_number(value: float) -> float:
    """The greatest of 1, 2 and 5 times a power of ten that is no greater."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((digit * power for digit in (1, 2, 5) if digit * power <= value), default=power)


def middle_range(values: list[float]) -> tuple[float, float]:
    """All of the values, unless a few strays would make the rest a dot."""
    values = sorted(values)
    low, high = values[len(values) // 200], values[-1 - len(values) // 200]
    return max(values[0], low - (high - low) / 5), min(values[-1], high + (high - low) / 5)


def find_scene() -> Scene:
    ((srid, track_count),) = rows("SELECT min(srid(track)), count(*) FROM tracks")
    each = SAMPLED_FIXES // min(track_count, SAMPLED_TRACKS)
    sample = rows(f"""
        SELECT id, extract(epoch FROM at) AS at, location[0] AS x, location[1] AS y
        FROM (SELECT * FROM tracks ORDER BY md5(id) LIMIT {SAMPLED_TRACKS}) AS t,
             fixes(track) WITH ORDINALITY AS f
        WHERE (ordinality - 1) % (num_fixes(track) / {each} + 1) = 0""")
    is_sphere = srid == SPHERE
    left, right = middle_range([row[2] for row in sample])
    bottom, top = middle_range([row[3] for row in sample])
    west = -180.0
    if is_sphere and right - left > 180:
        turned = middle_range([row[2] % 360 for row in sample])
        if turned[1] - turned[0] < right - left:
            west, (left, right) = 0.0, turned
    stretch = max(math.cos(math.radians((bottom + top) / 2)), 0.05) if is_sphere else 1.0
    extent = Area(left, bottom, right, top)
    scene = Scene(is_sphere, west, extent, stretch, extent, 0, 0, extent.centre, 0)
    choose_window(scene, [(name, at, scene.unwrapped(x), y) for name, at, x, y in sample])
    return scene


def choose_window(scene: Scene, sample: list[tuple[str, float, float, float]]) -> None:
    """A cell and a time slot, both near the middle, that tracks come into from elsewhere."""
    extent = scene.extent
    size = max((extent.right - extent.left) * scene.stretch, extent.top - extent.bottom,
               0.001 if scene.is_sphere else 1e-9 * max(1e3, abs(extent.left), abs(extent.top)))
    height = float(f"{size / CELLS_ACROSS:.1g}")
    width = float(f"{height / scene.stretch:.2g}")
    start, end = middle_range([fix[1] for fix in sample])
    slot = next((seconds for seconds in (10, 60, 120, 300, 600, 1800, 3600, 6 * 3600)
                 if seconds * TIME_SLOTS >= end - start),
                86400 * math.ceil((end - start) / TIME_SLOTS / 86400))

    visitors: dict[tuple[int, int, int], set[str]] = defaultdict(set)
    cells: dict[str, set[tuple[int, int]]] = defaultdict(set)
    for name, at, x, y in sample:
        cell = math.floor(x / width), math.floor(y / height)
        visitors[cell[0], cell[1], math.floor(at / slot)].add(name)
        cells[name].add(cell)

    def score(key: tuple[int, int, int]) -> float:
        travellers = sum(min(len(cells[name]) - 0.9, 4) / 4 for name in visitors[key])
        off_centre = math.hypot(((key[0] + 0.5) * width - extent.centre[0]) * scene.stretch,
                                (key[1] + 0.5) * height - extent.centre[1]) / size
        off_time = abs((key[2] + 0.5) * slot - (start + end) / 2) / (end - start + slot)
        return min(travellers, CROWD ** 2 / travellers) / (1 + off_centre) / (1 + 4 * off_time)

    column, row, period = max(visitors, key=score)
    scene.window = Area(column * width, row * height, (column + 1) * width, (row + 1) * height)
    if scene.is_sphere:
        scene.window.bottom = min(max(scene.window.bottom, -90), 90 - height)
        scene.window.top = min(scene.window.top, 90)
    scene.first, scene.last = period * slot, (period + 1) * slot
    _, scene.now, x, y = min((fix for fix in sample if math.floor(fix[1] / slot) == period),
                             key=lambda fix: math.dist(fix[2:], scene.window.centre))
    scene.spot = x, y
