"""A heat cube that grows and is read, beside one array that is rebuilt and a row for each cell."""
import random
import statistics
import time
from typing import Any

import workloads
from harness import Bench, Session, print_table, print_target, require_equal

SIDE = 128
CHUNK = [18, 18, 3]  # nearly the most cells that fit a page
EXTENSIONS = 24
BLOCKS = [[64, 64, 8], [32, 32, 24], [128, 128, 1], [16, 16, 4], [1, 1, 24], [1, 1, 1]]
SMALLEST_BLOCK_FOR_TARGET = 10_000  # below this, the cost of a call outweighs that of its cells
READS = 30

# A fixed pattern of values, in which a given share of the cells is filled.
SETUP = """
CREATE FUNCTION heat(x int, y int, t int, fill float8) RETURNS float8 IMMUTABLE
    RETURN CASE WHEN hashint4((x * 1024 + y) * 1024 + t) & 1023 < fill * 1024
                THEN (x * 31 + y * 17 + t)::float8 / 7 END;
CREATE TABLE whole (cells float8[]);
ALTER TABLE whole ALTER cells SET STORAGE EXTERNAL;
CREATE TABLE cells (x int, y int, t int, value float8, PRIMARY KEY (t, x, y));
"""

# The array is kept uncompressed and in (t, x, y) order, so that a new slot is one concatenation.
# Along the other axes it has to be taken apart, which is quickest by whole slices.
REBUILD = {
    3: """UPDATE whole SET cells =
              cells || array_fill(NULL::float8, ARRAY[%(amount)s, %(x)s, %(y)s])""",
    1: """UPDATE whole SET cells = (
              SELECT array_agg(slot || array_fill(NULL::float8, ARRAY[%(amount)s, %(y)s]))
              FROM slots(cells) slot)""",
    2: """UPDATE whole SET cells = (
              SELECT array_agg((SELECT array_agg(line || array_fill(NULL::float8, '{%(amount)s}'))
                                FROM lines(slot) line))
              FROM slots(cells) slot)""",
}
SLICER = """CREATE FUNCTION {name}(cells float8[]) RETURNS SETOF float8[] LANGUAGE plpgsql AS $$
            DECLARE part float8[];
            BEGIN FOREACH part SLICE {dimensions} IN ARRAY cells LOOP RETURN NEXT part; END LOOP;
            END $$"""

# Each slot and column is a descent of the index, which then reads only rows that are wanted.
ROWS_BY_DESCENTS = """t = ANY (ARRAY(SELECT generate_series(low[3], high[3])))
                      AND x = ANY (ARRAY(SELECT generate_series(low[1], high[1])))
                      AND y BETWEEN low[2] AND high[2]"""
ROWS_BY_RANGE = """t BETWEEN low[3] AND high[3] AND x BETWEEN low[1] AND high[1]
                   AND y BETWEEN low[2] AND high[2]"""


def timed(db: Session, sql: str, values: dict[str, Any]) -> float:
    with db.connection.cursor() as cursor:
        started = time.perf_counter()
        cursor.execute(sql, values)
        return time.perf_counter() - started


def fill_block(db: Session, low: list[int], shape: list[int], fill: float) -> None:
    """Writes from `low` to the far corner, in the grid and in the rows."""
    ranges = ", ".join(f"generate_series({first}, {length - 1}) {name}"
                       for name, first, length in zip("xyt", low, shape))
    db.run(f"""SELECT grid_write('cube', %s, array_agg(heat(x, y, t, %s) ORDER BY x, y, t), %s)
               FROM {ranges}""", low, fill, [length - first for first, length in zip(low, shape)])
    db.run(f"""INSERT INTO cells SELECT * FROM (SELECT x, y, t, heat(x, y, t, %s) AS value
                                                FROM {ranges}) _
               WHERE value IS NOT NULL ORDER BY t, x, y""", fill)


def create_cube(db: Session, shape: list[int], fill: float) -> None:
    db.run("TRUNCATE cells")
    db.run("SELECT create_grid('cube', %s, %s)", shape, CHUNK)
    fill_block(db, [0, 0, 0], shape, fill)


def measure_growth(db: Session, shape: list[int]) -> list[int]:
    """Five new slots, then a new district along x or y; each is filled. Returns the last shape."""
    db.run("""INSERT INTO whole SELECT array_agg(slot ORDER BY t) FROM (
                   SELECT t, array_agg(line ORDER BY x) AS slot FROM (
                       SELECT t, x, array_agg(value ORDER BY y) AS line FROM cells GROUP BY t, x) _
                   GROUP BY t) _""")
    first_shape = list(shape)
    ours: dict[int, list[float]] = {1: [], 2: [], 3: []}
    theirs: dict[int, list[float]] = {1: [], 2: [], 3: []}
    for number in range(1, EXTENSIONS + 1):
        axis, amount = (3, 1) if number % 6 else (1 + number // 6 % 2, 8)
        values = {"axis": axis, "amount": amount, "x": shape[0], "y": shape[1]}
        ours[axis].append(timed(db, "SELECT extend_grid('cube', %(axis)s, %(amount)s)", values))
        theirs[axis].append(timed(db, REBUILD[axis], values))
        low = [length if i == axis - 1 else 0 for i, length in enumerate(shape)]
        shape[axis - 1] += amount
        fill_block(db, low, shape, 1)
        db.run("VACUUM whole")

    require_equal("shapes", db.value("SELECT grid_shape('cube')"),
                  list(db.rows("SELECT array_length(cells, 2), array_length(cells, 3),"
                               " array_length(cells, 1) FROM whole")[0]))
    require_equal("the first slot",
                  db.value("SELECT ARRAY(SELECT unnest(grid_read('cube', '{0,0,0}', %s)))",
                           [SIDE - 1, SIDE - 1, 0]),
                  db.value("SELECT ARRAY(SELECT unnest(cells[1:1][1:%s][1:%s])) FROM whole",
                           SIDE, SIDE))
    print_table(f"Growth from {first_shape} to {shape}, median ms an extension",
                ["Axis", "Extensions", "extend_grid", "Rebuilt array"],
                [[name, len(ours[axis]), 1000 * statistics.median(ours[axis]),
                  1000 * statistics.median(theirs[axis])] for axis, name in enumerate("xyt", 1)])
    print_target("extension, times faster than a rebuilt array",
                 sum(sum(theirs.values(), [])) / sum(sum(ours.values(), [])), at_least=100)
    return shape


def place_blocks(db: Session, shape: list[int], block: list[int], rng: random.Random) -> None:
    db.run("TRUNCATE blocks")
    for _ in range(READS):
        low = [rng.randint(0, length - size) for length, size in zip(shape, block)]
        db.run("INSERT INTO blocks VALUES (%s, %s)", low,
               [first + size - 1 for first, size in zip(low, block)])


def time_reads(db: Session) -> tuple[float, float]:
    """Both make an array. The rows' is flat, unordered and without NULLs, which is less work."""
    require_equal("blocks that differ", db.value(f"""
        SELECT count(*) FROM (TABLE blocks LIMIT 5) _
        WHERE ARRAY(SELECT v FROM unnest(grid_read('cube', low, high)) v WHERE v IS NOT NULL)
           <> ARRAY(SELECT value FROM cells WHERE {ROWS_BY_DESCENTS} ORDER BY x, y, t)"""), 0)
    ours = db.seconds("SELECT sum(cardinality(grid_read('cube', low, high))) FROM blocks", repeat=5)
    theirs = min(db.seconds(f"SELECT sum(cardinality(ARRAY(SELECT value FROM cells WHERE {where})))"
                            " FROM blocks", repeat=2)
                 for where in (ROWS_BY_DESCENTS, ROWS_BY_RANGE))
    return 1000 * ours / READS, 1000 * theirs / READS


def measure_reads(db: Session, title: str, shape: list[int], rng: random.Random) -> None:
    db.run("VACUUM FULL cube_chunks")
    db.run("CLUSTER cells USING cells_pkey")
    db.run("VACUUM ANALYZE cells, cube_chunks")
    rows, ratios = [], {}
    for block in BLOCKS:
        place_blocks(db, shape, block, rng)
        ours, theirs = time_reads(db)
        name = " x ".join(map(str, block))
        rows.append([name, ours, theirs, theirs / ours])
        if block[0] * block[1] * block[2] >= SMALLEST_BLOCK_FOR_TARGET:
            ratios[name] = theirs / ours
    print_table(f"Reads from the {title} cube, ms a block",
                ["Block", "grid_read", "A row for each cell", "Ratio"], rows)
    sizes = db.rows("""SELECT pg_total_relation_size('cube_chunks') / count(*)::float8,
                              pg_total_relation_size('cells') / count(*)::float8 FROM cells""")[0]
    print(f"\nBytes a filled cell: {sizes[0]:.1f} in the grid, {sizes[1]:.1f} in rows.")
    for name, ratio in ratios.items():
        print_target(f"{title}, {name}, times faster than rows", ratio, at_least=10)
    db.run("SELECT drop_grid('cube')")


def measure_density(bench: Bench) -> None:
    db = bench.db
    db.run("CREATE TEMP TABLE lines (id int, time int, x float8, y float8)")
    db.copy("lines", workloads.lines("trips", bench.scale / 4, bench.seed))
    db.run("""CREATE TABLE tracks AS
              SELECT trajectory_agg(point(x, y), %s::timestamptz + time * interval '1 s') AS track
              FROM lines GROUP BY id""", workloads.EPOCH)
    fixes, duration = db.rows("""
        SELECT sum(num_fixes(track)),
               sum(extract(epoch FROM upper(lifetime(track)) - lower(lifetime(track))))
        FROM tracks""")[0]
    rows = []
    for cell_size, slot in (500, "1 hour"), (100, "15 min"), (10, "1 hour"):
        db.run("SELECT create_grid('heat', '{1,1,1}', %s)", CHUNK)
        started = time.perf_counter()
        added = db.value("SELECT add_to_density('heat', 'TABLE tracks', '(-500,-500)', %s, %s, %s)",
                         workloads.EPOCH, cell_size, slot)
        seconds = time.perf_counter() - started
        require_equal("seconds added", added, float(duration))
        rows.append([cell_size, slot, db.value("SELECT count(*) FROM grid_cells('heat')"), seconds,
                     seconds / fixes * 1e9])
        db.run("SELECT drop_grid('heat')")
    print_table(f"add_to_density on {fixes:,} fixes of trips",
                ["Cell", "Slot", "Cells filled", "s", "ns a fix"], rows)


def run(bench: Bench) -> None:
    db = bench.db
    rng = random.Random(bench.seed)
    db.run("SET jit = off; SET work_mem = '64MB'")
    db.run(SETUP)
    db.run(SLICER.format(name="slots", dimensions=2))
    db.run(SLICER.format(name="lines", dimensions=1))
    db.run("CREATE TABLE blocks (low int[], high int[])")

    shape = [SIDE, SIDE, max(4, bench.scaled(168))]
    create_cube(db, shape, 1)
    shape = measure_growth(db, shape)
    measure_reads(db, "full", shape, rng)
    create_cube(db, shape, 0.2)
    measure_reads(db, "20% filled", shape, rng)
    measure_density(bench)
