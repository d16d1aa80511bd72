"""Counts the tracks in the same windows in several archives, the first of which is ours."""
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import mean

from archives import WINDOW_CLASSES, Archive, stored
from harness import Session, print_table, require_equal


@dataclass
class Figures:
    """Milliseconds for each class of window, bytes a fix, and the index's seconds."""
    times: list[float]
    table: float
    index: float
    build: float


def print_lead(what: str, ours: float, peers: dict[str, float]) -> None:
    """Says how we stand against the peer with the least figure."""
    name = min(peers, key=lambda peer: peers[peer])
    if peers[name] >= ours:
        print(f"- {what}: {peers[name] / ours:.1f} times better than the best peer ({name})")
    else:
        print(f"- {what}: THE PEER WINS by {ours / peers[name]:.1f} times ({name})")


def print_leads(columns: Iterable[str], figures: dict[Archive, list[float]]) -> None:
    ours, *peers = figures
    print()
    for number, column in enumerate(columns if peers else ()):
        print_lead(column, figures[ours][number],
                   {peer.name: figures[peer][number] for peer in peers})


def compare_counts(db: Session, title: str, archives: list[Archive]) -> dict[Archive, Figures]:
    """Stores `fixes` in each archive, checks and times the answers, and prints a table."""
    fixes = db.value("SELECT count(*) FROM fixes")
    truth: dict[str, list[int]] = {}
    figures = {}
    with stored(db, archives) as builds:
        for archive in archives:
            archive.warm(db)
            times = []
            for name in WINDOW_CLASSES:
                counts, milliseconds = archive.measure(db, name)
                require_equal(f"{archive.name}, {name}", truth.setdefault(name, counts), counts)
                times.append(milliseconds)
            figures[archive] = Figures(times, archive.table_bytes(db) / fixes,
                                       archive.index_bytes(db) / fixes, builds[archive])
    print_table(
        f"{title}, {fixes:,} fixes: milliseconds a query (mean rows), bytes a fix, seconds",
        ["", *(f"{name} ({mean(truth[name]):.0f})" for name in WINDOW_CLASSES),
         "table", "index", "build"],
        ([archive.name, *row.times, row.table, row.index, row.build]
         for archive, row in figures.items()))
    print_leads([*WINDOW_CLASSES, "table and index size", "index size", "index build"],
                {archive: [*row.times, row.table + row.index, row.index, row.build]
                 for archive, row in figures.items()})
    return figures
