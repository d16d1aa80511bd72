"""Tables of `taxis` with a partition for each day, and windows asked one statement at a time."""
import statistics
from collections.abc import Sequence
from contextlib import closing

import workloads
from harness import Session, require_equal

ROUNDS = 15
FIRST_DAY = f"(timestamptz '{workloads.EPOCH}')::date"
DECLARATION = "CHECK (lies_within(track, day, '1 day'))"

# The workload's days, which are repeated to fill the others.
SOURCE_DAYS = 3


def create_days(db: Session, table: str, declaration: str = DECLARATION) -> None:
    columns = ["id int", "day date", "track trajectory(4326)", declaration]
    db.run(f"CREATE TABLE {table} ({', '.join(filter(None, columns))}) PARTITION BY RANGE (day)")


def create_day(db: Session, table: str, day: int) -> str:
    """The partition for so many days after the first of the workload; returns its name."""
    name = f"{table}_{day}".replace("-", "less_")
    start, end = db.rows(f"SELECT {FIRST_DAY} + %s, {FIRST_DAY} + %s", day, day + 1)[0]
    db.run(f"CREATE TABLE {name} PARTITION OF {table} FOR VALUES FROM ('{start}') TO ('{end}')")
    return name


def conditions(db: Session, window_class: str, during: str = "during") -> list[tuple[str, str]]:
    """For each window, its condition, and one that names its days."""
    return [(str(window), str(days)) for window, days in db.rows(
        f"""SELECT format('track && stwindow(box %%L, tstzrange %%L)',
                          box(point(x0, y0), point(x1, y1)), {during}),
                   format('day BETWEEN %%L AND %%L', lower(during)::date, upper(during)::date)
            FROM windows WHERE class = %s ORDER BY id""", window_class)]


def time_by_turns(db: Session, what: str, variants: Sequence[Sequence[str]]) -> list[float]:
    """Mean milliseconds of each variant's statements, which must have the same answers."""
    answers = [[db.rows(sql) for sql in statements] for statements in variants]
    for answer in answers[1:]:
        require_equal(what, answers[0], answer)
    rounds = [[statistics.mean(map(db.seconds, statements)) for statements in variants]
              for _ in range(ROUNDS)]
    return [1000 * min(times) for times in zip(*rounds)]


def first_query_milliseconds(statements: Sequence[str]) -> float:
    """The median time of a connection's first statement, without the connecting."""
    times = []
    for sql in statements:
        with closing(Session()) as db:
            times.append(db.seconds(sql))
    return 1000 * statistics.median(times)
