"""The tables, windows and measures that the planner's benchmarks share."""
import random
from collections.abc import Sequence
from statistics import quantiles

import workloads
from archives import OURS, WINDOW_CLASSES, load_fixes
from harness import Bench, Session

Query = tuple[str, int]  # a window as SQL, and how many rows it selects


def moment(seconds: float) -> str:
    return f"timestamptz '{workloads.EPOCH}' + interval '{seconds:.3f} s'"


def during(first: float, last: float) -> str:
    return f"tstzrange({moment(first)}, {moment(last)}, '[]')"


def square(x: float, y: float, side: float) -> str:
    return f"box '({x},{y}),({x + side},{y + side})'"


def load_motions(bench: Bench, workload: str) -> None:
    """Fills `things (id, thing)`."""
    bench.db.run("""DROP TABLE IF EXISTS things;
        CREATE UNLOGGED TABLE reports (id int, x float8, y float8, vx float8, vy float8)""")
    bench.db.copy("reports", workloads.lines(workload, bench.scale, bench.seed))
    bench.db.run(f"""CREATE TABLE things AS
                     SELECT id, motion(point(x, y), point(vx, vy), '{workloads.EPOCH}') AS thing
                     FROM reports;
                     DROP TABLE reports""")


def load_tracks(bench: Bench, workload: str) -> float:
    """Fills `things (id, thing)`, and returns the seconds that the data spans."""
    load_fixes(bench, workload)
    bench.db.run(f"DROP TABLE IF EXISTS things; CREATE TABLE things (id, thing) AS {OURS.select}")
    return float(bench.db.value("SELECT max(time) FROM fixes"))


def paper_window(rng: random.Random) -> str:
    """The CSTH paper's query: a side of 600, a velocity spread of 10, and 50 s long."""
    x, y = (rng.uniform(0, workloads.SIDE - 600) for _ in range(2))
    vx, vy = (rng.uniform(-50, 40) for _ in range(2))
    start = rng.uniform(0, 50)
    return (f"stwindow(motion({square(x, y, 600)}, point({vx}, {vy}), "
            f"point({vx + 10}, {vy + 10}), {moment(0)}), {during(start, start + 50)})")


def history_window(rng: random.Random, window_class: str, span: float) -> str:
    side, share = WINDOW_CLASSES[window_class]
    x, y = (rng.uniform(0, workloads.SIDE - side) for _ in range(2))
    start = rng.uniform(0, span * (1 - share))
    return f"stwindow({square(x, y, side)}, {during(start, start + span * share)})"


def with_truth(db: Session, windows: Sequence[str]) -> list[Query]:
    return [(window, db.value(f"SELECT count(*) FROM things WHERE thing && {window}"))
            for window in windows]


def planned_rows(db: Session, window: str) -> float:
    return float(db.plan(f"SELECT FROM things WHERE thing && {window}")["Plan"]["Plan Rows"])


def q_error(estimate: float, truth: float) -> float:
    ratio = max(estimate, 1) / max(truth, 1)
    return max(ratio, 1 / ratio)


def median_and_90th(values: Sequence[float]) -> tuple[float, float]:
    deciles = quantiles(values, n=10, method="inclusive")
    return deciles[4], deciles[8]
