"""How many tracks were in this square during this period: mvrtree against its peers."""
from archives import OURS, POSTGIS_STEPS, WINDOW_CLASSES, Archive, installed_peers, load_fixes
from comparison import Figures, compare_counts
from harness import Bench, print_target

# How many times faster than an extension's best index a query is meant to be.
SPEED_TARGETS = [("PostGIS", "postgis", 10), ("MobilityDB", "mobilitydb", 30)]


def print_targets(figures: dict[Archive, Figures]) -> None:
    ours = figures[OURS]
    for title, extension, target in SPEED_TARGETS:
        theirs = [row.times for archive, row in figures.items() if archive.extension == extension]
        for name, mine, times in zip(WINDOW_CLASSES, ours.times, zip(*theirs)):
            print_target(f"{name}, times faster than {title}", min(times) / mine, at_least=target)
    if POSTGIS_STEPS in figures:
        print_target("build, times faster than PostGIS", figures[POSTGIS_STEPS].build / ours.build,
                     at_least=5)
    print_target("table, bytes a fix", ours.table, at_most=6)
    print_target("table and index, bytes a fix", ours.table + ours.index, at_most=18)


def run(bench: Bench) -> None:
    archives = [OURS, *installed_peers(bench.db)]
    for workload in ("trips", "fleet"):
        load_fixes(bench, workload)
        print_targets(compare_counts(bench.db, f"`{workload}`", archives))
