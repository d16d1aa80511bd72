"""How many tracks were in this square during this period: mvrtree against its peers."""
from statistics import mean

from archives import OURS, POSTGIS_STEPS, WINDOW_CLASSES, Archive, load_fixes
from harness import Bench, print_table, print_target, require_equal


def compare(bench: Bench, workload: str, archives: list[Archive]) -> None:
    db = bench.db
    fixes = load_fixes(bench, workload)
    build, times = {}, {}
    for archive in archives:
        archive.fill(db)
        build[archive] = archive.build_index(db)
    db.run("CHECKPOINT")

    truth = {name: OURS.answers(db, name) for name in WINDOW_CLASSES}
    for archive in archives:
        for name in WINDOW_CLASSES:
            require_equal(f"{archive.name}, {name}", truth[name], archive.answers(db, name))
        times[archive] = [archive.milliseconds(db, name) for name in WINDOW_CLASSES]

    print_table(
        f"`{workload}`, {fixes:,} fixes: milliseconds a query (mean rows), bytes a fix, seconds",
        ["", *(f"{name} ({mean(truth[name]):.0f})" for name in WINDOW_CLASSES),
         "table", "index", "build"],
        ([archive.name, *times[archive], archive.table_bytes(db) / fixes,
          archive.index_bytes(db) / fixes, build[archive]] for archive in archives))
    print()
    if POSTGIS_STEPS in archives:
        for name, theirs, ours in zip(WINDOW_CLASSES, times[POSTGIS_STEPS], times[OURS]):
            print_target(f"{name}, times faster than PostGIS", theirs / ours, at_least=10)
        print_target("build, times faster", build[POSTGIS_STEPS] / build[OURS], at_least=5)
    print_target("table, bytes a fix", OURS.table_bytes(db) / fixes, at_most=6)
    print_target("table and index, bytes a fix",
                 (OURS.table_bytes(db) + OURS.index_bytes(db)) / fixes, at_most=18)
    db.run(f"DROP TABLE {', '.join(archive.table for archive in archives)}")


def run(bench: Bench) -> None:
    archives = [OURS, POSTGIS_STEPS] if bench.db.create_extension("postgis") else [OURS]
    for workload in ("trips", "fleet"):
        compare(bench, workload, archives)
