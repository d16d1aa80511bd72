"""The generated, clean workloads on this version and on the last release, side by side."""
from dataclasses import replace

from archives import OURS, WINDOW_CLASSES, add_window_columns, load_fixes
from daily_tracks import time_together
from harness import MEGABYTE, Bench, Session, print_table, print_target
from released import VERSION, released_database
from suites.history_shapes import IN_POLYGON, NEAREST, STAR

BUILDS = 3

QUESTIONS = {
    **{name: OURS.question(name) for name in WINDOW_CLASSES},
    "polygon, short": OURS.for_windows("class = 'short'", IN_POLYGON[OURS.extension][0]),
    "nearest, instant": OURS.for_windows("class = 'instant'", NEAREST[OURS.extension][0]),
    "nearest, ever": OURS.for_windows("class = 'spot'", NEAREST[OURS.extension][0]),
}


def store(db: Session) -> dict[str, float]:
    add_window_columns(db, ("star polygon", STAR),
                       ("middle point", "point((x0 + x1) / 2, (y0 + y1) / 2)"))
    OURS.fill(db)
    OURS.build_index(db)
    return {"table, MB": OURS.table_bytes(db) / MEGABYTE,
            "index, MB": OURS.index_bytes(db) / MEGABYTE}


def compare(workload: str, sessions: list[Session]) -> None:
    now, then = (store(db) for db in sessions)
    figures = {name: [now[name], then[name]] for name in now}
    builds = [[db.seconds(f"REINDEX TABLE {OURS.table}") for db in sessions] for _ in range(BUILDS)]
    figures["build, s"] = [min(times) for times in zip(*builds)]
    for db in sessions:
        OURS.warm(db)
    for name, sql in QUESTIONS.items():
        figures[f"{name}, ms"] = time_together(name, [(db, sql) for db in sessions]).milliseconds
    print_table(f"`{workload}`", ["", "Now", VERSION],
                ([name, *pair] for name, pair in figures.items()))
    print()
    print_target(f"the worst of these, times {VERSION}'s",
                 max(round(ours / theirs, 2) for ours, theirs in figures.values()), at_most=1)


def run(bench: Bench) -> None:
    with released_database() as released:
        for workload in ("trips", "fleet") if released else ():
            sessions = [db for db in (bench.db, released) if db]
            for db in sessions:
                load_fixes(replace(bench, db=db), workload)
            compare(workload, sessions)
            for db in sessions:
                db.run(f"DROP TABLE {OURS.table}")
