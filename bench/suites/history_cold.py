"""The history question with nothing cached: pages read and time, against the peers."""
from archives import OURS, WINDOW_CLASSES, Archive, installed_peers, load_fixes, stored
from cold import can_restart, read_cold
from comparison import print_leads
from harness import Bench, Session, print_table

WINDOWS = 10


def read_figures(db: Session, archives: list[Archive],
                 settings: str = "") -> dict[Archive, list[float]]:
    return {archive: [each.pages for each in row] + [each.milliseconds for each in row]
            for archive, row in read_cold(db, archives, WINDOWS, settings).items()}


def run(bench: Bench) -> None:
    db = bench.db
    if not can_restart(db):
        return
    archives = [OURS, *installed_peers(db)]
    columns = [f"{name}, {unit}" for unit in ("pages", "ms") for name in WINDOW_CLASSES]
    for workload in ("trips", "fleet"):
        fixes = load_fixes(bench, workload)
        with stored(db, archives):
            figures = read_figures(db, archives)
            unhinted = read_figures(db, [OURS], "SET LOCAL effective_io_concurrency = 0")[OURS]
        print_table(f"`{workload}`, {fixes:,} fixes, cold: pages of index and table that a query "
                    f"reads, and its time, over {WINDOWS} windows", ["", *columns],
                    [*([archive.name, *row] for archive, row in figures.items()),
                     [f"{OURS.name}, without prefetching", *unhinted]])
        print_leads(columns, figures)
