"""Does the planner choose the fastest way, for windows from tiny to everything?"""
import workloads
from estimation import during, load_motions, load_tracks, square
from harness import Bench, Session, print_table, print_target, require_equal

SIDES = (30, 100, 300, 1000, 2000, 4000, 7000, 10_000, 30_000)

# The settings that leave the planner one way.
FORCED = {
    "Seq Scan": ("enable_indexscan", "enable_bitmapscan"),
    "Index Scan": ("enable_seqscan", "enable_bitmapscan", "spatiotemporal.enable_count_scan"),
    "Bitmap Heap Scan": ("enable_seqscan", "enable_indexscan"),
    "Custom Scan": ("enable_seqscan",),
}


def scan_of(db: Session, query: str) -> str:
    node = db.plan(query)["Plan"]
    while "Scan" not in node["Node Type"]:
        node = node["Plans"][0]
    return str(node["Node Type"])


def forced_times(db: Session, query: str) -> dict[str, float]:
    """Milliseconds for each way that exists. They take turns, so that drift affects all alike."""
    answer = db.rows(query)
    times: dict[str, float] = {}
    for turn in range(7):
        for scan, settings in FORCED.items():
            if turn > 0 and times.get(scan, 0) > 3 * min(times.values()) + 10:
                continue
            db.run("; ".join(f"SET {setting} = off" for setting in settings))
            if scan_of(db, query) == scan:
                if turn == 0:
                    require_equal(scan, db.rows(query), answer)
                took = float(db.plan(query, options="ANALYZE, TIMING OFF")["Execution Time"])
                times[scan] = min(took, times.get(scan, took))
            db.run("; ".join(f"RESET {setting}" for setting in settings))
    return times


def sweep(db: Session, title: str, result: str, periods: dict[str, str]) -> None:
    rows = []
    ratios = []
    for name, period in periods.items():
        for side in SIDES:
            corner = (workloads.SIDE - side) / 2
            source = f"things WHERE thing && stwindow({square(corner, corner, side)}, {period})"
            query = f"SELECT {result} FROM {source}"
            chosen, times = scan_of(db, query), forced_times(db, query)
            ratios.append(times[chosen] / min(times.values()))
            rows.append([side, name, db.value(f"SELECT count(*) FROM {source}"),
                         *(times.get(scan, "") for scan in FORCED), chosen, ratios[-1]])
    print_table(f"{title}, `{result}`: milliseconds",
                ["side", "period", "rows", *FORCED, "chosen", "against the best"], rows)
    print()
    print_target("the chosen plan against the best, at worst", max(ratios), at_most=1.5)


def run(bench: Bench) -> None:
    db = bench.db
    for workload in ("trips", "fleet"):
        span = load_tracks(bench, workload)
        db.run("CREATE INDEX ON things USING mvrtree (thing)")
        db.run("VACUUM ANALYZE things")
        sweep(db, f"`{workload}`", "sum(id)",
              {"a tenth": during(0.45 * span, 0.55 * span), "all": during(0, span)})
    for workload in ("uniform", "skewed"):
        load_motions(bench, workload)
        db.run("CREATE INDEX ON things USING pratree (thing)")
        db.run("VACUUM ANALYZE things")
        for result in ("sum(id)", "count(*)"):
            sweep(db, f"`{workload}`", result, {"0 to 50 s": during(0, 50)})
