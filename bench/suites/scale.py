"""One and ten times the reference size, with maintenance_work_mem = 64MB.

The larger tables repeat the smaller on other days, or in other squares, so that the same
windows have the same answers in both.
"""
from contextlib import closing
from dataclasses import replace

import workloads
from archives import OURS, WINDOW_CLASSES, load_fixes
from harness import MEGABYTE, Bench, Session, print_table, require_equal

TIMES = 10


def build(table: str, method: str, workers: int = 0) -> tuple[float, float]:
    """Seconds, and the megabytes that a new backend takes."""
    with closing(Session()) as db:
        db.run(f"""DROP INDEX IF EXISTS {table}_index; SET maintenance_work_mem = '64MB';
                   SET max_parallel_maintenance_workers = {workers}; CHECKPOINT""")
        return db.seconds_and_memory(f"CREATE INDEX {table}_index ON {table} USING {method}")


def index_megabytes(db: Session, table: str) -> float:
    return float(db.value("SELECT pg_indexes_size(%s)", table)) / MEGABYTE


def history(bench: Bench) -> None:
    db = bench.db
    fixes = load_fixes(bench, "fleet")
    large = replace(OURS, table="more_tracks")
    OURS.fill(db)
    db.run("""CREATE TABLE more_tracks AS
              SELECT id, (SELECT trajectory_agg(location, at + day * interval '24 h')
                          FROM fixes(track)) AS track
              FROM generate_series(0, %s) day, tracks""", TIMES - 1)
    rows = []
    for archive, count in ((OURS, fixes), (large, fixes * TIMES)):
        db.run(f"VACUUM ANALYZE {archive.table}")
        in_parallel, _ = build(archive.table, archive.index, workers=1)
        alone, memory = build(archive.table, archive.index)
        for name in WINDOW_CLASSES:
            require_equal(name, archive.answers(db, name), OURS.answers(db, name))
        rows.append([count, alone, in_parallel, memory, index_megabytes(db, archive.table),
                     *(archive.milliseconds(db, name) for name in WINDOW_CLASSES)])
    print_table("mvrtree on `fleet`; queries in milliseconds",
                ["fixes", "build, s", "with a worker, s", "memory, MB", "index, MB",
                 *WINDOW_CLASSES], rows)
    db.run("DROP TABLE tracks, more_tracks, fixes")


def prediction(bench: Bench) -> None:
    db = bench.db
    db.run("CREATE UNLOGGED TABLE points (id int, x float8, y float8, vx float8, vy float8)")
    db.copy("points", workloads.lines("uniform", bench.scale, bench.seed))
    rows, answers = [], []
    for table, squares in (("motions", 1), ("more_motions", TIMES)):
        db.run(f"""CREATE TABLE {table} AS
                   SELECT id, motion(point(x + square * %s, y), point(vx, vy), %s) AS course
                   FROM generate_series(0, %s) square, points""",
               2 * workloads.SIDE, workloads.EPOCH, squares - 1)
        db.run(f"VACUUM {table}")
        questions = [
            f"""SELECT (SELECT {result} FROM {table} WHERE course && stwindow(
                            box(point(x0, y0), point(x1, y1)),
                            timestamptz '{workloads.EPOCH}' + interval '50 s'))
                FROM windows WHERE class = 'instant' ORDER BY windows.id"""
            for result in ("count(*)", "sum(id)")]
        for options in ("", "WITH (horizon = 50)"):
            seconds, memory = build(table, f"pratree (course) {options}")
            db.run(f"ANALYZE {table}")
            answers.append([db.rows(question) for question in questions])
            require_equal("motions", answers[0], answers[-1])
            rows.append([db.value(f"SELECT count(*) FROM {table}"), options, seconds, memory,
                         index_megabytes(db, table),
                         *(1000 * db.seconds(question, repeat=5) / len(answers[0][0])
                           for question in questions)])
    print_table("pratree on `uniform`, a square of 1,000 at 50 s ahead",
                ["motions", "options", "build, s", "memory, MB", "index, MB", "count, ms",
                 "rows, ms"], rows)


def run(bench: Bench) -> None:
    history(bench)
    prediction(bench)
