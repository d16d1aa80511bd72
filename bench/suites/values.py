"""Aircraft with five values: their size, what they cost other questions, and altitude bands."""
import gzip
import random
from datetime import timedelta
from pathlib import Path

from harness import Bench, Session, print_table, print_target, require_equal

PARQUET_BYTES = 20.7
WINDOWS = 200
REPEATS = 5

TABLES = """
    CREATE TABLE valued AS
    SELECT icao24, set_interpolation(trajectory_agg(
               point(longitude, latitude), to_timestamp(timestamp / 1000), 4326, '5 min',
               'altitude', altitude, 'groundspeed', groundspeed, 'track', track,
               'vertical_rate', vertical_rate, 'callsign', callsign), 'track', 'angle') AS track
    FROM jsonb_to_recordset(%s) r (icao24 text, timestamp bigint, longitude float8, latitude float8,
        altitude float8, groundspeed float8, track float8, vertical_rate float8, callsign text)
    GROUP BY icao24 ORDER BY icao24;
    CREATE TABLE plain AS SELECT icao24, drop_values(track) AS track FROM valued;
    CREATE INDEX ON valued USING mvrtree (track);
    CREATE INDEX ON plain USING mvrtree (track);
    CREATE TABLE windows (id int, area box, low float8, high float8, during tstzrange)"""

PEER = """
    CREATE TABLE trips AS
    SELECT drop_values(track, '{groundspeed,track,vertical_rate,callsign}')::text::tgeompoint trip
    FROM valued;
    CREATE INDEX ON trips USING gist (trip);
    CREATE TABLE boxes AS
    SELECT id, stboxZT((area[1])[0], (area[1])[1], low, (area[0])[0], (area[0])[1], high,
                       span(lower(during), upper(during), true, true), 4326) AS space
    FROM windows"""

POSITIONS = {
    "`&&`": "SELECT count(*) FROM windows JOIN {} ON track && stwindow(area, during)",
    "`when_inside`": """SELECT count(when_inside(track, w))
                        FROM windows, stwindow(area, during) w, {} WHERE track && w""",
    "`position_at`": """SELECT count(position_at(track, lower(during) + interval '1 min'))
                        FROM windows, {} WHERE id <= 50""",
    "`position_at`, once a track": "SELECT count(position_at(track, '2018-08-01 12:00Z')) FROM {}",
    "`length`": "SELECT max(length(track)) FROM {}, generate_series(1, 5)",
}

BAND = """SELECT id, count(*) FROM windows JOIN valued
          ON track && where_value(stwindow(area, during), 'altitude', low, high)
          GROUP BY id ORDER BY id"""
PEER_BAND = """SELECT id, count(*) FROM boxes JOIN trips
               ON trip && space AND atStbox(trip, space) IS NOT NULL GROUP BY id ORDER BY id"""


def load(bench: Bench, folder: Path) -> None:
    """Each window is half a degree square, 4,000 feet high and an hour, or the whole day, long."""
    db, generator = bench.db, random.Random(bench.seed)
    db.run(TABLES, gzip.decompress((folder / "switzerland.json.gz").read_bytes()).decode())
    first, last = db.rows("SELECT min(lower(during)), max(upper(during)) "
                          "FROM valued, lifetime(track) during")[0]
    for number in range(WINDOWS):
        x, y = generator.uniform(6, 10), generator.uniform(45.8, 47.3)
        low, start = generator.uniform(29_000, 39_000), first + (last - first) * generator.random()
        during = (start, start + timedelta(hours=1)) if number % 2 else (first, last)
        db.run("INSERT INTO windows VALUES (%s, %s, %s, %s, tstzrange(%s, %s, '[]'))",
               number, f"({x},{y}),({x + 0.5},{y + 0.5})", low, low + 4000, *during)


def milliseconds(db: Session, what: str, *queries: str) -> list[float]:
    """The best time of each of two queries, which take turns so that drift harms both alike."""
    require_equal(what, *map(db.rows, queries))
    rounds = [[db.seconds(query) for query in queries] for _ in range(REPEATS)]
    return [1000 * min(times) for times in zip(*rounds)]


def measure_size(db: Session) -> None:
    reports = db.value("SELECT sum(num_fixes(track)) FROM valued")
    sizes = {table: [size / reports for size in db.rows(
        f"SELECT sum(pg_column_size(track)), pg_table_size('{table}') FROM {table}")[0]]
        for table in ("plain", "valued")}
    print_table(f"Bytes for each of {reports:,} reports", ["", "The tracks", "The table"],
                [["Positions", *sizes["plain"]], ["With five values", *sizes["valued"]]])
    print()
    print_target("bytes a report in the table", sizes["valued"][1], at_most=PARQUET_BYTES)


def measure_positions(db: Session) -> None:
    times = {name: milliseconds(db, name, sql.format("plain"), sql.format("valued"))
             for name, sql in POSITIONS.items()}
    print_table("Questions about position, in milliseconds", ["", "Without values", "With"],
                ([name, *pair] for name, pair in times.items()))
    print()
    for name, (plain, valued) in times.items():
        print_target(f"times slower with values, {name}", valued / plain, at_most=1.1)


def measure_bands(db: Session) -> None:
    ours, theirs = milliseconds(db, "altitude bands", BAND, PEER_BAND)
    print_table(f"{WINDOWS} boxes with an altitude band, in milliseconds",
                ["`where_value`", "MobilityDB's `atStbox`"], [[ours, theirs]])
    print()
    print_target("times faster than MobilityDB", theirs / ours, at_least=10)


def measure(db: Session, has_peer: bool) -> None:
    db.run("VACUUM ANALYZE")
    measure_size(db)
    measure_positions(db)
    if has_peer:
        measure_bands(db)


def run(bench: Bench) -> None:
    db = bench.db
    if folder := bench.real_data("adsb-switzerland"):
        load(bench, folder)
        if has_peer := db.create_extension("mobilitydb"):
            db.run(PEER)
        measure(db, has_peer)
        print("\nAgain with toast_tuple_target = 8160, which keeps most tracks in their rows.")
        for table in ["plain", "valued"] + ["trips"] * has_peer:
            db.run(f"ALTER TABLE {table} SET (toast_tuple_target = 8160)")
            db.run(f"VACUUM FULL {table}")
        measure(db, has_peer)
