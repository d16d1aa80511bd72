"""Fleets with the shape of real ones, against the last release and against the floor.

The floor is the time to fetch the rows of the answer by their row ids, which no index can beat.
"""
import random

from archives import Archive
from daily_tracks import (BOX, CENTRE, FLOOR, WINDOW_CLASSES, Timing, daily, for_class, load,
                          note_answers, time_together)
from harness import MEGABYTE, Bench, Session, print_table, print_target
from real_shapes import DAY, METRES_IN_DEGREE, SHAPES
from released import VERSION, released_database

COUNT = "SELECT count(*) FROM tracks WHERE track && "
IN_BOX = COUNT + BOX

# The circle that fills the square's width, and its bounding box.
RADIUS = f"(w.x1 - w.x0) / 2 * cosd(w.y0) * {METRES_IN_DEGREE}"
IN_CIRCLE = f"{COUNT}stwindow(circle({CENTRE}, {RADIUS}), w.during)"
HALF_BOUNDS = "point((w.x1 - w.x0) / 2, (w.x1 - w.x0) / 2 * cosd(w.y0))"
IN_BOUNDS = f"{COUNT}stwindow(box({CENTRE} - {HALF_BOUNDS}, {CENTRE} + {HALF_BOUNDS}), w.during)"


def nearest(during: str) -> str:
    """Distances rather than rows, since those may tie; to the millimetre."""
    return f"""SELECT array_agg(round(least(d, 1e9)::numeric, 3)) FROM (
                 SELECT track <-> stwindow({CENTRE}, {during}) AS d
                 FROM tracks ORDER BY 1 LIMIT 5) five"""


# Each question's statement, and how many times faster than the release it should be.
QUESTIONS = {
    "Five nearest, at an instant": (for_class("instant", nearest("w.during")), 10),
    "Five nearest, over all time": (for_class("instant", nearest("tstzrange(NULL, NULL)")), 20),
    "Within 100 m of a track": (f"SELECT ({COUNT}stwindow(o.track, 100)) FROM others o", 10),
    "Length of every track": ("SELECT round(sum(length(track))::numeric, -3) FROM tracks", 4),
}
TIMES_THE_FLOOR = 5
GROWTH = 10
BUILDS = 3


def store(db: Session, archive: Archive) -> tuple[float, float]:
    """Returns the megabytes of the table and of the index."""
    archive.fill(db)
    archive.build_index(db)
    db.run("""CREATE TABLE others AS
              SELECT track FROM tracks ORDER BY md5(id || lifetime(track)::text) LIMIT 10""")
    return archive.table_bytes(db) / MEGABYTE, archive.index_bytes(db) / MEGABYTE


def compare_storage(sessions: list[Session]) -> None:
    sizes = [store(db, daily()) for db in sessions]
    builds = [[db.seconds("REINDEX TABLE tracks") for db in sessions] for _ in range(BUILDS)]
    ours, *released = ((*size, min(times)) for size, times in zip(sizes, zip(*builds)))
    for db in sessions:
        daily().warm(db)
    names = ("Table, MB", "Index, MB", "Build, s")
    print_table("Storage", ["", "Now", VERSION][:len(sessions) + 1], zip(names, ours, *released))
    print()
    for theirs in released:
        for name, now, then in zip(names, ours, theirs):
            print_target(f"{name.split(',')[0]}, times {VERSION}'s", now / then, at_most=1)


def ask(sessions: list[Session], what: str, sql: str, *more: tuple[Session, str]) -> Timing:
    return time_together(what, [*more, *((db, sql) for db in sessions)])


def compare_windows(sessions: list[Session]) -> None:
    note_answers(sessions[0])
    timings = {name: ask(sessions, name, for_class(name, IN_BOX),
                         (sessions[0], for_class(name, FLOOR))) for name in WINDOW_CLASSES}
    print_table("Milliseconds a window", ["", "Rows", "Floor", "Now", VERSION][:len(sessions) + 3],
                ([name, timing.rows, *timing.milliseconds] for name, timing in timings.items()))
    print()
    for name, timing in timings.items():
        floor, now = timing.milliseconds[:2]
        print_target(f"{name}, times the floor", now / floor, at_most=TIMES_THE_FLOOR)


def compare_circles(db: Session) -> None:
    for name in WINDOW_CLASSES:
        circle, bounds = time_together(
            name, [(db, for_class(name, question)) for question in (IN_CIRCLE, IN_BOUNDS)],
            same=False).milliseconds
        print_target(f"{name}, a circle, times its bounding box", circle / bounds, at_most=1.2)


def compare_questions(sessions: list[Session]) -> None:
    times = {name: ask(sessions, name, sql).milliseconds for name, (sql, _) in QUESTIONS.items()}
    print_table("Milliseconds a question", ["", "Now", VERSION][:len(sessions) + 1],
                ([name, *row] for name, row in times.items()))
    print()
    for name, (now, *released) in times.items():
        for then in released:
            print_target(f"{name}, times faster", then / now, at_least=QUESTIONS[name][1])


def compare_more_days(db: Session) -> None:
    """The same days are repeated after the last, so that the answers stay the same."""
    hours = 24 * int(db.value(f"SELECT floor(max(time) / {DAY}) + 1 FROM fixes"))
    longer = Archive("", "", "longer", f"""
        SELECT id, shift_time(track, n * interval '{hours} h') AS track
        FROM generate_series(0, {GROWTH - 1}) n, tracks ORDER BY n""", "mvrtree (track)", "")
    longer.fill(db)
    longer.build_index(db)
    longer.warm(db)
    few, many = time_together("more days", [
        (db, for_class("instant", IN_BOX.replace("tracks", table)))
        for table in ("tracks", "longer")]).milliseconds
    print_target(f"An instant among {GROWTH} times the days, times slower", many / few, at_most=1.3)


def run(bench: Bench) -> None:
    with released_database() as released:
        sessions = [bench.db] + ([released] if released else [])
        for name, (generate, count) in SHAPES.items():
            lines = generate(bench.scaled(count), random.Random(bench.seed))
            print(f"\n### `{name}`: {load(sessions, lines, bench.seed):,} fixes")
            compare_storage(sessions)
            compare_windows(sessions)
            compare_circles(bench.db)
            compare_questions(sessions)
            compare_more_days(bench.db)
            for db in sessions:
                db.run("DROP TABLE IF EXISTS tracks, others, longer")
