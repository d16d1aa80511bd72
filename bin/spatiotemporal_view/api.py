"""The queries behind the page. viewer/src/api.ts has the types of their answers."""
from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from typing import Any

from psycopg.sql import Literal

from .database import Json, Row
from .errors import BadRequest
from .parameters import Parameters, period_text, points_text
from .source import find_source
from .survey import survey

TILE_BYTES = 2_000_000
DETAILED_FIXES = 20_000
LISTED_IDS = 500
LIVE_OBJECTS = 20_000
STALE_SECONDS = 1800


def join_fixes(fixes: Sequence[Row]) -> list[list[Row]]:
    """The legs of fixes that start with (row, leg, time). Rows that share a fix are joined."""
    legs: list[list[Row]] = []
    for i, fix in enumerate(fixes):
        if i == 0 or (fix[:2] != fixes[i - 1][:2] and fix[2] != fixes[i - 1][2]):
            legs.append([])
        elif fix[2] == fixes[i - 1][2]:
            legs[-1].pop()
        legs[-1].append(fix[2:])
    return legs


class Api:
    """The answers to the page's requests."""

    def __init__(self, db: Any, arguments: argparse.Namespace) -> None:
        self.source = find_source(db, arguments)
        self.summary = survey(db, self.source)
        self.arguments = arguments
        self.routes: dict[str, Callable[[Any, Parameters], Json | bytes]] = {
            "/api/source": self.describe, "/api/tile": self.tile, "/api/track": self.track,
            "/api/inside": self.inside}
        if self.source.latest:
            self.routes["/api/latest"] = self.latest

    def describe(self, db: Any, _: Parameters) -> Json:
        if not self.summary["rows"]:
            self.summary = survey(db, self.source)
        return {**self.summary, "basemap": self.arguments.basemap,
                "attribution": self.arguments.attribution}

    def tile(self, db: Any, given: Parameters) -> bytes:
        bounds = self.summary.get("bounds")
        return bytes(db.execute(
            """SELECT track_tile(%s::oid, %s::int, %s::int, %s::int, %s::tstzrange,
                                 with_steps => true, value_name => %s, density => %s,
                                 max_bytes => %s, bounds => %s::box, id_column => %s,
                                 track_column => %s)""",
            [self.source.oid, *given.numbers("zxy", 3), given.period(db), given.given.get("value"),
             "density" in given.given, TILE_BYTES, bounds and points_text(bounds),
             self.source.id_name, self.source.track_name], binary=True).fetchone()[0])

    def track(self, db: Any, given: Parameters) -> Json:
        """All rows of an id. Of a long history, the fixes are those around the time `at`."""
        name, (at,) = given.text("id"), given.numbers("at", 1)
        rows, fixes, length, first, last = db.execute(self.source.sql(
            """SELECT count(*), sum(num_fixes({track})), sum(length({track})),
                      date_part('epoch', min(lower(lifetime({track})))),
                      date_part('epoch', max(upper(lifetime({track}))))
               FROM {table} WHERE {id} = %s AND {track} IS NOT NULL"""), [name]).fetchone()
        if rows == 0:
            raise BadRequest("there is no track with this id")
        during = "(,)"
        if fixes > DETAILED_FIXES:
            reach = (last - first) * DETAILED_FIXES / fixes / 2
            during = period_text(db, at - reach, at + reach)
        legs = self._legs(db, name, during)
        if self.source.latest:
            # An archive's rows are pieces, whose ends are counted twice.
            rows, fixes = 1, sum(map(len, legs)) if during == "(,)" else None
        return {"id": name, "rows": rows, "fixes": fixes, "length": length, "period": [first, last],
                "partial": during != "(,)", "legs": legs, "columns": self._columns(db, name, at)}

    def _legs(self, db: Any, name: str, during: str) -> list[list[Row]]:
        return join_fixes(db.execute(self.source.sql(
            """SELECT n, leg, date_part('epoch', at), location[0], location[1],
                      speed_at(piece, at), coalesce(readings, '{{}}')
               FROM (SELECT row_number() OVER (ORDER BY lower(lifetime({track}))) AS n,
                            clip({track}, %s::tstzrange) AS piece
                     FROM {table} WHERE {id} = %s) AS pieces, fixes_with_values(piece)
               ORDER BY n, at LIMIT %s"""), [during, name, 5 * DETAILED_FIXES]).fetchall())

    def _columns(self, db: Any, name: str, at: float) -> list[tuple[str, str]]:
        """The other columns of the row that is nearest in time."""
        listed = ", ".join(f"left({self.source.columns[other]}::text, 200)"
                           for other in self.source.others)
        texts = db.execute(self.source.sql(
            """SELECT ARRAY[{listed}]::text[] FROM {table} WHERE {id} = %(id)s
               ORDER BY greatest(date_part('epoch', lower(lifetime({track}))) - %(at)s,
                                 %(at)s - date_part('epoch', upper(lifetime({track})))) LIMIT 1""",
            listed=listed), {"id": name, "at": at}).fetchone()
        return [pair for pair in zip(self.source.others, texts[0] if texts else []) if pair[1]]

    def inside(self, db: Any, given: Parameters) -> Json:
        """Who was in a shape, first comers first, and the query that tells."""
        kind, shape = given.shape()
        during = given.period(db)
        window = f"{kind} {Literal(shape).as_string(db)}"
        if during:
            window += f",\n  tstzrange {Literal(during).as_string(db)}"
        alias = "w"
        while alias in self.source.columns or alias == self.source.table.rpartition(".")[2]:
            alias += "_"
        question = self.source.fill(
            "SELECT {id},\n  range_agg(when_inside({track}, {w}))\n"
            "FROM {table}, stwindow(\n  {window}) AS {w}\nWHERE {track} && {w}\nGROUP BY {id}",
            window=window, w=alias)
        rows = db.execute(
            f"""SELECT count(*) OVER (), id::text, date_part('epoch', lower(inside)),
                       (SELECT date_part('epoch', sum(upper(r) - lower(r))) FROM unnest(inside) r)
                FROM ({question}) AS answer (id, inside) ORDER BY 3, 2 LIMIT {LISTED_IDS}"""
        ).fetchall()
        return {"sql": question + ";", "count": rows[0][0] if rows else 0,
                "visitors": [{"id": name, "entered": entered, "seconds": seconds}
                             for _, name, entered, seconds in rows]}

    def latest(self, db: Any, given: Parameters) -> Json:
        """The feed's own clock, which a report from the future does not set, and who is in view."""
        now, objects, checksum = db.execute(self.source.sql(
            """SELECT date_part('epoch', coalesce(max(at) FILTER (WHERE at < now() + '1 min'),
                                                  max(at))),
                      count(*), sum(extract(epoch FROM at))::text FROM {latest}"""), []).fetchone()
        ahead = self.arguments.ahead * 60
        courses = [] if now is None else db.execute(self.source.sql(
            """SELECT id::text, location[0], location[1], later[0], later[1]
               FROM {latest}, position_at(course, at + make_interval(secs => %(ahead)s)) AS later
               WHERE course && stwindow(%(box)s::box, %(during)s::tstzrange)
                 AND at >= lower(%(during)s::tstzrange) LIMIT %(limit)s"""),
            {"ahead": ahead, "box": points_text(given.numbers("box", 4)), "limit": LIVE_OBJECTS,
             "during": period_text(db, now - STALE_SECONDS, now + ahead)}).fetchall()
        return {"now": now, "objects": objects, "version": checksum, "ahead": ahead,
                "courses": courses}
