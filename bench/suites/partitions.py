"""A year of daily partitions: an instant from its window alone, and with its day named.

The tracks are those of 1,000 cabs for three days, repeated.
"""
import random

from daily_tracks import BOX, daily, for_class, load
from harness import Bench, Session, print_table, print_target
from partitioned import (DECLARATION, FIRST_DAY, SOURCE_DAYS, conditions, create_day, create_days,
                         first_query_milliseconds, time_by_turns)
from real_shapes import taxis

CABS = 1_000
DAYS = range(-180, 185)
COUNT = "SELECT count(DISTINCT id) FROM"


def fill_days(db: Session, table: str, declaration: str) -> None:
    create_days(db, table, declaration)
    for day in DAYS:
        source = day % SOURCE_DAYS
        db.run(f"""INSERT INTO {create_day(db, table, day)}
                   SELECT id, {FIRST_DAY} + {day}, shift_time(track, '{24 * (day - source)} h')
                   FROM tracks WHERE lower(lifetime(track))::date = {FIRST_DAY} + {source}""")
    db.run(f"CREATE INDEX ON {table} USING mvrtree (track)")
    db.run(f"VACUUM ANALYZE {table}")


def fill_archive(db: Session, name: str, options: str) -> float:
    """With a twentieth of the cabs; returns the seconds."""
    db.run(f"SELECT create_archive('{name}', 'integer', 4326{options})")
    return db.seconds(f"""INSERT INTO {name}_reports SELECT id, at, location
                          FROM declared, fixes(track) WHERE id % 20 = 0;
                          SELECT pack_archive('{name}')""")


def measure(db: Session, title: str, ways: dict[str, str]) -> list[float]:
    """Each way is a statement with {window} in it, and perhaps {days}."""
    instants = conditions(db, "instant")
    variants = [[sql.format(window=window, days=days) for window, days in instants]
                for sql in ways.values()]
    correlated = [sql.format(window=f"track && {BOX}", days="day = lower(during)::date")
                  for sql in ways.values()]
    warm = time_by_turns(db, title, variants)
    together = time_by_turns(db, title, [[for_class("instant", sql)] for sql in correlated])
    print_table(title, ["", "An instant, ms", "On a new connection", "One of 20 in a statement"],
                zip(ways, warm, map(first_query_milliseconds, variants),
                    (milliseconds / len(instants) for milliseconds in together)))
    print()
    return warm


def run(bench: Bench) -> None:
    db = bench.db
    load([db], taxis(bench.scaled(CABS), random.Random(bench.seed)), bench.seed)
    daily().fill(db)
    fill_days(db, "declared", DECLARATION)
    fill_days(db, "undeclared", "")
    alone, named, _ = measure(db, f"{len(DAYS)} partitions of a table", {
        "The window alone": f"{COUNT} declared WHERE {{window}}",
        "Undeclared, with the day": f"{COUNT} undeclared WHERE {{window}} AND {{days}}",
        "Undeclared, the window alone": f"{COUNT} undeclared WHERE {{window}}"})
    print_target("The window alone, times with the day named", alone / named, at_most=2)

    seconds = [fill_archive(db, "ring", f", time_slot => '1 day', partitions => {len(DAYS)}"),
               fill_archive(db, "whole", "")]
    db.run("VACUUM ANALYZE ring_pieces, ring_objects, whole_pieces, whole_objects")
    measure(db, "An archive", {f"{len(DAYS)} partitions": f"{COUNT} ring_tracks WHERE {{window}}",
                               "None": f"{COUNT} whole_tracks WHERE {{window}}"})
    print_table("Filling and packing them", ["Partitioned, s", "Not"], [seconds])
