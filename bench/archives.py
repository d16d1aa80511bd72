"""One history workload stored our way and the peers' ways, and the windows asked of it."""
import random
from dataclasses import dataclass

import workloads
from harness import Bench, Session

# The side of the square, and the period's share of the data's span.
WINDOW_CLASSES = {"instant": (1000, 0.0), "short": (1000, 0.01), "medium": (1000, 0.1),
                  "spot": (100, 1.0)}
WINDOWS_IN_CLASS = 40


@dataclass(frozen=True)
class Archive:
    """A table made from `fixes`, its index, and how it counts the tracks in a window `w`."""
    name: str
    table: str
    select: str
    index: str
    count: str

    def fill(self, db: Session) -> None:
        db.run(f"CREATE TABLE {self.table} AS {self.select}")

    def build_index(self, db: Session) -> float:
        seconds = db.seconds(f"CREATE INDEX {self.table}_index ON {self.table} USING {self.index}")
        db.run(f"VACUUM ANALYZE {self.table}")
        return seconds

    def table_bytes(self, db: Session) -> int:
        return int(db.value("SELECT pg_table_size(%s)", self.table))

    def index_bytes(self, db: Session) -> int:
        return int(db.value("SELECT pg_indexes_size(%s)", self.table))

    def question(self, window_class: str) -> str:
        return (f"SELECT ({self.count.format(table=self.table)}) FROM windows w "
                f"WHERE class = '{window_class}'")

    def answers(self, db: Session, window_class: str) -> list[int]:
        return [count for count, in db.rows(self.question(window_class) + " ORDER BY w.id")]

    def milliseconds(self, db: Session, window_class: str) -> float:
        """For one window: the best of five runs over all of the class, planning included."""
        return 1000 * db.seconds(self.question(window_class), repeat=5) / WINDOWS_IN_CLASS


OURS = Archive(
    "spatiotemporal", "tracks",
    f"""SELECT id, trajectory_agg(point(x, y),
                                  timestamptz '{workloads.EPOCH}' + time * interval '1 s')
               AS track FROM fixes GROUP BY id""",
    "mvrtree (track)",
    """SELECT count(*) FROM {table}
       WHERE track && stwindow(box(point(w.x0, w.y0), point(w.x1, w.y1)), w.during)""")

POSTGIS_STEPS = Archive(
    "PostGIS, a row for each step", "steps",
    """SELECT id, g FROM (
         SELECT id, ST_MakeLine(lag(p) OVER (PARTITION BY id ORDER BY time), p) AS g
         FROM (SELECT id, time, ST_MakePoint(x, y, time) AS p FROM fixes) points) lines
       WHERE g IS NOT NULL""",
    "gist (g gist_geometry_ops_nd)",
    """SELECT count(DISTINCT id) FROM {table}
       WHERE g &&& ST_MakeLine(ST_MakePoint(w.x0, w.y0, w.t0), ST_MakePoint(w.x1, w.y1, w.t1))
         AND ST_Intersects(ST_LocateBetweenElevations(g, w.t0, w.t1),
                           ST_MakeEnvelope(w.x0, w.y0, w.x1, w.y1))""")


def load_fixes(bench: Bench, workload: str) -> int:
    """Fills the tables `fixes` and `windows`, and returns the number of fixes."""
    db = bench.db
    db.run("""DROP TABLE IF EXISTS fixes, windows;
              CREATE UNLOGGED TABLE fixes (id int, time float8, x float8, y float8);
              CREATE TABLE windows (id serial, class text, x0 float8, y0 float8, x1 float8,
                                    y1 float8, t0 float8, t1 float8, during tstzrange)""")
    db.copy("fixes", workloads.lines(workload, bench.scale, bench.seed))
    db.run("ANALYZE fixes")
    count, first, last = db.rows("SELECT count(*), min(time), max(time) FROM fixes")[0]

    rng = random.Random(bench.seed)
    rows = []
    for name, (side, share) in WINDOW_CLASSES.items():
        length = share * (last - first)
        for _ in range(WINDOWS_IN_CLASS):
            x, y = (rng.uniform(0, workloads.SIDE - side) for _ in range(2))
            start = rng.uniform(first, last - length)
            rows.append(f"{name},{x},{y},{x + side},{y + side},{start:.3f},{start + length:.3f}\n")
    db.copy("windows (class, x0, y0, x1, y1, t0, t1)", rows)
    db.run("""UPDATE windows SET during = tstzrange(epoch + t0 * interval '1 s',
                                                    epoch + t1 * interval '1 s', '[]')
              FROM (SELECT %s::timestamptz AS epoch) e;
              ANALYZE windows""", workloads.EPOCH)
    return int(count)
