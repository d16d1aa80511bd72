"""How much the greedy methods lose against the optimal ones, and how fast they are."""
from archives import OURS, load_fixes
from harness import Bench, Session, print_table, print_target, require_equal

SAMPLED_TRACKS = 200
BOXES_A_TRACK = (1.5, 2, 4, 8, 16)


def compare_splits(db: Session) -> None:
    def volume(boxes: int, method: str) -> float:
        return float(db.value("SELECT sum(volume) FROM sample, split_boxes(track, %s, %s)",
                              boxes, method))

    whole = volume(1, "greedy")
    require_equal("one box", whole, volume(1, "optimal"))
    rows = []
    for boxes in (2, 4, 8, 16, 32):
        optimal, greedy = volume(boxes, "optimal"), volume(boxes, "greedy")
        rows.append([boxes, 100 * optimal / whole, 100 * greedy / whole, greedy / optimal])
    print_table("Splitting: percent of the single boxes' volume",
                ["boxes", "optimal", "greedy", "greedy against optimal"], rows)


def compare_assignments(db: Session, split: str) -> float:
    """Returns the most that looking ahead is above the optimum, in percent."""
    tracks = db.value("SELECT count(*) FROM sample")
    rows = []
    for boxes in BOXES_A_TRACK:
        optimal, greedy, lookahead = (
            db.value("SELECT sum(volume) FROM assign_boxes('TABLE sample', %s, %s, %s)",
                     round(boxes * tracks), method, split)
            for method in ("optimal", "greedy", "lookahead"))
        rows.append([boxes, 100 * (greedy / optimal - 1), 100 * (lookahead / optimal - 1)])
    print_table(f"Assignment over {split} splits: percent above the optimal volume",
                ["boxes a track", "greedy", "lookahead"], rows)
    return float(max(row[2] for row in rows))


def run(bench: Bench) -> None:
    db = bench.db
    fixes = load_fixes(bench, "trips")
    OURS.fill(db)
    db.run(f"CREATE TABLE sample AS SELECT * FROM tracks ORDER BY id LIMIT {SAMPLED_TRACKS}")
    compare_splits(db)
    worst = max(compare_assignments(db, split) for split in ("greedy", "optimal"))
    print()
    print_target("look-ahead, percent above the optimum", worst, at_most=5)

    total = 8 * db.value("SELECT count(*) FROM tracks")
    sources = {"`split_boxes`, 8 boxes": "tracks, split_boxes(track, 8)",
               "`assign_boxes`, 8 a track": f"assign_boxes('TABLE tracks', {total})",
               "`box_budget_curve`": "box_budget_curve('TABLE tracks')"}
    print_table(
        f"`trips`, {fixes:,} fixes, reading and decoding included", ["", "nanoseconds a fix"],
        ([name, 1e9 * db.seconds(f"SELECT count(*) FROM {source}", repeat=3) / fixes]
         for name, source in sources.items()))
