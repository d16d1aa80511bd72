"""The history question on real ships and shuttles, with windows where the traffic is.

Coordinates are kept. Times are shifted to start at the workloads' epoch. So that every archive can
hold the same data, a track has one position at a time and at least two fixes. Sizes do not scale.
"""
import gzip
import random
import tarfile
from pathlib import Path

from archives import create_fixes, create_windows, installed_peers, ours
from comparison import compare_counts
from harness import Bench, Session

# The folder, the file, its SRID, and what one unit of a window's side is: about a metre for the
# shuttles, and about ten for ships.
FILES = [
    ("ais-noaa-2022", "AISdata.csv.gz", 4326, 1e-4),
    ("ais-virginia", "VirginiaBeach_2020_06_04_to_06_filtered.traj", 4326, 1e-4),
    ("ais-nyharbor", "NYHarbor_2020_06_30_first_hour.csv", 4326, 1e-4),
    ("fleet-chicago", "trips.tar.gz", 0, 1.0),
]


def as_one_file(path: Path) -> bytes:
    """An archive has a file of `x y time` for each trip."""
    if not path.name.endswith(".tar.gz"):
        return gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    lines = [b"id x y time"]
    with tarfile.open(path) as archive:
        for number, member in enumerate(archive):
            if file := archive.extractfile(member):
                lines += (b"%d %s" % (number, line) for line in file.read().splitlines())
    return b"\n".join(lines)


def load_file(db: Session, path: Path) -> None:
    create_fixes(db)
    db.run("""WITH reports AS (SELECT DISTINCT ON (id, at) * FROM read_fixes(%s)
                               ORDER BY id, at, location[0], location[1])
              INSERT INTO fixes
              SELECT dense_rank() OVER (ORDER BY id), extract(epoch FROM at - min(at) OVER ()),
                     location[0], location[1]
              FROM reports WHERE id IN (SELECT id FROM reports GROUP BY id HAVING count(*) > 1);
              ANALYZE fixes""", as_one_file(path))


def place_windows(bench: Bench, unit: float) -> None:
    fixes = bench.db.rows("SELECT x, y, time FROM fixes ORDER BY id, time")
    span = max(time for _, _, time in fixes)
    rng = random.Random(bench.seed)

    def around_a_fix(side: float, length: float) -> tuple[float, float, float]:
        x, y, time = rng.choice(fixes)
        start = min(max(0.0, time + rng.uniform(-1, 1) - length * rng.random()), span - length)
        return x - side * rng.random(), y - side * rng.random(), start

    create_windows(bench.db, around_a_fix, span, unit)


def run(bench: Bench) -> None:
    peers = installed_peers(bench.db)
    for name, file, srid, unit in FILES:
        if folder := bench.real_data(name):
            load_file(bench.db, folder / file)
            place_windows(bench, unit)
            compare_counts(bench.db, f"`{name}`", [ours(srid), *peers])
