"""Pages read against the box budget, after section 6.3 of "Indexing Spatio-temporal Archives".

As there, every query starts with an empty cache and its cost includes reading the tracks. The
paper's index is clustered and has one tree, which is `tiles = 1`.
"""
from dataclasses import replace

from archives import OURS, WINDOW_CLASSES, Archive, load_fixes, stored
from cold import can_restart, read_cold
from harness import Bench, print_table

WINDOWS = 15

# 0 is the default.
BUDGETS = {"trips": [1, 2, 4, 8, 0, 64], "fleet": [1, 4, 16, 64, 0, 512]}
LAYOUTS = ["clustered = on", "clustered = on, tiles = 1", "clustered = off"]


def variant(layout: str, budget: int) -> Archive:
    return replace(OURS, name=f"`{layout}`", table=f"tracks_{LAYOUTS.index(layout)}_{budget}",
                   select=f"TABLE {OURS.table}",
                   index=f"{OURS.index} WITH ({layout}, boxes_per_row = {budget})")


def draw_curve(bench: Bench, workload: str) -> None:
    db = bench.db
    fixes = load_fixes(bench, workload)
    budgets = {variant(layout, budget): budget
               for layout in LAYOUTS for budget in BUDGETS[workload]}
    rows = []
    OURS.fill(db)
    with stored(db, list(budgets)):
        readings = read_cold(db, list(budgets), WINDOWS, "SET LOCAL enable_seqscan = off")
        for archive, budget in budgets.items():
            boxes = db.value("SELECT boxes::float8 / live_rows FROM mvrtree_stats(%s)",
                             f"{archive.table}_index")
            rows.append([archive.name, budget or "default", boxes, archive.index_bytes(db) / fixes,
                         *(f"{each.index_pages:.0f} + {each.table_pages:.0f}"
                           for each in readings[archive])])
    db.run(f"DROP TABLE {OURS.table}")
    print_table(f"`{workload}`, {fixes:,} fixes, cold: pages of the index + of the table that a "
                f"query reads, over {WINDOWS} windows",
                ["", "`boxes_per_row`", "boxes a row", "index bytes a fix", *WINDOW_CLASSES], rows)


def run(bench: Bench) -> None:
    if can_restart(bench.db):
        for workload in BUDGETS:
            draw_curve(bench, workload)
