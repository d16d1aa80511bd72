"""Polygons, nearest neighbours and proximity joins: mvrtree against its peers.

Where a peer can be asked in several ways, all are checked and timed, and the fastest counts.
"""
import math
from dataclasses import dataclass
from typing import Any

from archives import (OURS, Archive, add_window_columns, best_run, installed_peers, load_fixes,
                      stored)
from comparison import print_leads
from harness import Bench, Session, print_table, require_equal

# MobilityDB reads all of `fleet` for each question, so that is asked fewer.
WINDOWS = {"trips": 40, "fleet": 8}
NEIGHBOURS = 5
RADIUS = 20

# A concave star of twelve corners that fills the window's square.
STAR = """(SELECT ('(' || string_agg(point((x0 + x1) / 2 + reach * cosd(30 * n),
                                          (y0 + y1) / 2 + reach * sind(30 * n))::text,
                                    ',' ORDER BY n) || ')')::polygon
           FROM generate_series(0, 11) n,
                LATERAL (SELECT (x1 - x0) * (0.5 - n % 2 * 0.25) AS reach) r)"""

IN_POLYGON = {
    "spatiotemporal": ["SELECT count(*) FROM {table} WHERE track && stwindow(w.star, w.during)"],
    "postgis": ["""SELECT count(DISTINCT id) FROM {table} WHERE g &&& w.diagonal
                   AND ST_Intersects(ST_LocateBetweenElevations(g, w.t0, w.t1), w.outline)"""],
    "mobilitydb": ["""SELECT count(*) FROM {table}
                      WHERE trip && w.bounds AND eIntersects(atTime(trip, w.period), w.outline)"""],
}

# Neither peer has an exact order by distance during a period, so they double a radius until that
# holds enough tracks. The first radius suits the density of the class.
FIRST_RADII = (25, 400)


def widening_search(name: str, arguments: str, distances: str) -> str:
    return f"""
        CREATE OR REPLACE FUNCTION {name}(centre geometry, {arguments}, radius float8)
        RETURNS float8[] STABLE LANGUAGE plpgsql AS $$
        DECLARE
            found float8[];
        BEGIN
            LOOP
                found := ARRAY({distances} ORDER BY d LIMIT {NEIGHBOURS});
                IF found[{NEIGHBOURS}] <= radius OR radius > 1e5 THEN
                    RETURN array_remove(found, NULL);
                END IF;
                radius := coalesce(found[{NEIGHBOURS}], 2 * radius);
            END LOOP;
        END $$"""


STEPS_NEAREST = widening_search(
    "nearest_steps", "t0 float8, t1 float8",
    """SELECT min(ST_Distance(ST_LocateBetweenElevations(g, t0, t1), centre)) d FROM steps
       WHERE g &&& (SELECT ST_Expand(ST_MakeLine(ST_Force3D(centre, t0), ST_Force3D(centre, t1)),
                                     radius, radius, 0)) GROUP BY id""")


def trips_nearest(table: str) -> str:
    return widening_search(
        f"nearest_{table}", "period tstzspan",
        f"""SELECT atTime(trip, period) |=| centre AS d FROM {table}
            WHERE trip && (SELECT stbox(ST_Expand(centre, radius), period))""")


def nearest(rows: str) -> str:
    return f"ARRAY(SELECT d FROM ({rows} ORDER BY d LIMIT {NEIGHBOURS}) n WHERE d < 'Infinity')"


NEAREST = {
    "spatiotemporal": [
        "SELECT " + nearest("SELECT track <-> stwindow(w.middle, w.during) AS d FROM {table}")],
    "postgis": [f"SELECT nearest_steps(w.centre, w.t0, w.t1, {radius})" for radius in FIRST_RADII],
    "mobilitydb": ["SELECT " + nearest("""SELECT atTime(trip, w.period) |=| w.centre AS d
                                          FROM {table} WHERE trip && w.period"""),
                   f"SELECT nearest_{{table}}(w.centre, w.period, {FIRST_RADII[-1]})"],
}

# Over all time, MobilityDB's indexes can give the order.
NEAREST_EVER = NEAREST | {"mobilitydb": [
    "SELECT " + nearest("SELECT trip |=| w.centre AS d FROM {table}"),
    "SELECT " + nearest("SELECT trip |=| w.spot AS d FROM {table}")]}


def with_time_as_m(step: str) -> str:
    return f"ST_Force3DM(ST_SwapOrdinates(ST_Force4D({step}), 'zm'))"


# The tracks that came near the track whose id is the window's number.
CAME_CLOSE = {
    "spatiotemporal": [f"""SELECT count(*) FROM {{table}}_probes a, {{table}} b
                           WHERE a.id = w.number AND a.id <> b.id
                             AND b.track && stwindow(a.track, {RADIUS})"""],
    "postgis": [f"""SELECT count(DISTINCT b.id) FROM {{table}}_probes a, {{table}} b
                    WHERE a.id = w.number AND a.id <> b.id
                      AND b.g &&& ST_Expand(a.g, {RADIUS}, {RADIUS}, 0)
                      AND ST_CPAWithin({with_time_as_m('a.g')}, {with_time_as_m('b.g')},
                                       {RADIUS})"""],
    "mobilitydb": [f"""SELECT count(*) FROM {{table}}_probes a, {{table}} b
                       WHERE a.id = w.number AND a.id <> b.id
                         AND b.trip && expandSpace(a.trip, {RADIUS})
                         AND eDwithin(a.trip, b.trip, {RADIUS})"""],
}


@dataclass
class Question:
    title: str
    window_class: str
    ways: dict[str, list[str]]
    share_of_windows: float = 1.0


QUESTIONS = [
    Question("polygon, short", "short", IN_POLYGON),
    Question("polygon, medium", "medium", IN_POLYGON),
    Question("nearest, instant", "instant", NEAREST),
    Question("nearest, short", "short", NEAREST),
    Question("nearest, ever", "spot", NEAREST_EVER),
    Question("proximity join", "spot", CAME_CLOSE, 0.5),
]


def prepare(db: Session, archives: list[Archive], windows: int) -> None:
    extensions = {archive.extension for archive in archives}
    add_window_columns(db, ("star polygon", STAR),
                       ("middle point", "point((x0 + x1) / 2, (y0 + y1) / 2)"))
    if "postgis" in extensions:
        add_window_columns(db, ("outline geometry", "star::geometry"),
                           ("centre geometry", "middle::geometry"))
        db.run(STEPS_NEAREST)
    if "mobilitydb" in extensions:
        add_window_columns(db, ("spot stbox", "stbox(centre)"))
        for archive in archives:
            if archive.extension == "mobilitydb":
                db.run(trips_nearest(archive.table))
    for table in (archive.table for archive in archives):
        db.run(f"""DROP TABLE IF EXISTS {table}_probes;
                   CREATE TABLE {table}_probes AS
                   SELECT * FROM {table} WHERE id < {windows};
                   CREATE INDEX ON {table}_probes (id);
                   ANALYZE {table}_probes""")


def agree(ours: Any, theirs: Any) -> bool:
    """Counts are equal, and distances differ by no more than a peer's rounding of times."""
    if isinstance(ours, (list, tuple)):
        return len(ours) == len(theirs) and all(map(agree, ours, theirs))
    return math.isclose(ours, theirs, rel_tol=0, abs_tol=1e-3)


def milliseconds(db: Session, archive: Archive, question: Question, windows: int) -> float:
    chosen = f"class = '{question.window_class}' AND number < {windows * question.share_of_windows}"
    truth = db.rows(OURS.for_windows(chosen, question.ways[OURS.extension][0]))
    times = []
    for way in question.ways[archive.extension]:
        rows, seconds = best_run(db, archive.for_windows(chosen, way))
        if not agree(truth, rows):
            require_equal(f"{archive.name}, {question.title}", truth, rows)
        times.append(1000 * seconds / len(rows))
    return min(times)


def run(bench: Bench) -> None:
    db = bench.db
    archives = [OURS, *installed_peers(db)]
    titles = [question.title for question in QUESTIONS]
    for workload, windows in WINDOWS.items():
        fixes = load_fixes(bench, workload)
        times = {}
        with stored(db, archives):
            prepare(db, archives, windows)
            for archive in archives:
                archive.warm(db)
                times[archive] = [milliseconds(db, archive, question, windows)
                                  for question in QUESTIONS]
        print_table(f"`{workload}`, {fixes:,} fixes: milliseconds a query. A polygon is a star in "
                    f"the window; nearest is {NEIGHBOURS} tracks; a join finds those that came "
                    f"within {RADIUS} of one track", ["", *titles],
                    ([archive.name, *row] for archive, row in times.items()))
        print_leads(titles, times)
