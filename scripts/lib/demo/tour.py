"""Asks the table of tracks some questions, without and with indexes, and writes the map."""
import json
import os
import sys
import time
from dataclasses import dataclass
from io import TextIOWrapper
from pathlib import Path
from typing import cast

from chart import draw_map, plain
from scene import Scene, find_scene, round_number, rows, run_sql, timestamp

REPEATS = 5
NAMES_SHOWN = 4


@dataclass
class Question:
    words: str
    sql: str
    is_ranking: bool = False


@dataclass
class Answer:
    values: list[object]
    milliseconds: float
    uses_index: bool


def time_text(second: float) -> str:
    return str(rows(f"SELECT {timestamp(second)}::text")[0][0])


def period_sql(first: float, last: float) -> str:
    return f"tstzrange('{time_text(first)}', '{time_text(last)}')"


def make_questions(scene: Scene) -> list[Question]:
    now, period = time_text(scene.now), period_sql(scene.first, scene.last)
    future = period_sql(scene.now, scene.now + (scene.last - scene.first) / 2)
    place = f"({scene.wrapped(scene.spot[0]):.12g},{scene.spot[1]:.12g})"
    radius = round_number(scene.length(scene.window.top - scene.window.bottom) / 4)
    in_window = f"&& stwindow(\n  {scene.box_sql},\n "
    return [
        Question("Who was in the window during its period?",
                 f"SELECT id FROM tracks WHERE track {in_window} {period})"),
        Question("Who was in it at one instant?",
                 f"SELECT id FROM tracks WHERE track {in_window} timestamptz '{now}')"),
        Question(f"Who ever came within {scene.distance_text(radius)} of a place in it?",
                 f"SELECT id FROM tracks WHERE track && stwindow(circle '<{place},{radius:g}>')"),
        Question("Which three came nearest to that place during the period?",
                 f"SELECT id FROM tracks ORDER BY track <-> stwindow(point '{place}',\n"
                 f"  {period}) LIMIT 3", is_ranking=True),
        Question("And the future: seen from that instant, who is on course to be in the window?\n"
                 "(The table courses holds the last_motion() of each track up to then.)",
                 f"SELECT id FROM courses WHERE course {in_window} {future})")]


def create_courses(now: str) -> None:
    run_sql(f"""CREATE TABLE courses AS
                SELECT id, last_motion(clip(track, tstzrange(NULL, '{now}', '(]'))) AS course
                FROM tracks WHERE track && stwindow(timestamptz '{now}');
                VACUUM ANALYZE tracks, courses""")


def ask(question: Question, settings: str) -> Answer:
    """The time is the server's, planning aside, and the best of several."""
    explain = f"EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) {question.sql};\n\\echo ,\n"
    output = run_sql(f"""{settings}; \\echo [
                         {explain * REPEATS}
                         SELECT coalesce(json_agg(id), '[]') FROM ({question.sql}) AS q;
                         \\echo ]""")
    *plans, ids = json.loads(output)
    return Answer(ids if question.is_ranking else sorted(ids),
                  min(plan[0]["Execution Time"] for plan in plans),
                  "Index Name" in json.dumps(plans[0]))


def build_index(table: str, method: str, column: str) -> None:
    statement = f"CREATE INDEX ON {table} USING {method} ({column})"
    started = time.perf_counter()
    run_sql(statement)
    seconds = time.perf_counter() - started
    ((size,),) = rows(f"SELECT pg_size_pretty(pg_indexes_size('{table}'))")
    print(f"{statement}: {size} in {seconds:.2f} s")


def report(question: Question, scanned: Answer, indexed: Answer) -> None:
    # Tracks that are equally near may come in any order.
    if scanned.values != indexed.values and not question.is_ranking:
        raise SystemExit(f"The index and the scan disagree on: {question.sql}")
    names = ", ".join(plain(str(name)) for name in indexed.values[:NAMES_SHOWN])
    more = len(indexed.values) - NAMES_SHOWN
    print(f"\n{question.words}\n\n    " + question.sql.replace("\n", "\n    ") + ";\n")
    print(f"    {len(indexed.values):,} found" + (f": {names}" if names else "")
          + (f" and {more:,} more" if more > 0 else ""))
    print(f"    {scanned.milliseconds:,.3f} ms without the index, "
          f"{indexed.milliseconds:,.3f} ms with it"
          + ("" if indexed.uses_index else " (the planner did not use it)"))


def main() -> None:
    title, map_path = plain(sys.argv[1]), Path(sys.argv[2])
    os.environ["PGCLIENTENCODING"] = "UTF8"
    cast(TextIOWrapper, sys.stdout).reconfigure(errors="backslashreplace", line_buffering=True)
    scene = find_scene()
    create_courses(time_text(scene.now))
    questions = make_questions(scene)
    scanned = [ask(question, "RESET enable_seqscan") for question in questions]
    print()
    build_index("tracks", "mvrtree", "track")
    build_index("courses", "pratree", "course")
    for question, answer in zip(questions, scanned):
        report(question, answer, ask(question, "SET enable_seqscan = off"))
    map_path.write_text(draw_map(scene, title), encoding="utf-8")
    print(f"\nThe map is in {map_path}; open it in a browser.")


if __name__ == "__main__":
    main()
