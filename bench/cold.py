"""Asks each window of archives that are in no cache, and counts the pages that it reads.

The server is restarted for every window, and the kernel is told to forget the archives' files.
Archives share no pages, so one restart serves them all. A disk's own cache is beyond reach.
"""
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from archives import WINDOW_CLASSES, Archive
from harness import Session, require_equal


@dataclass
class Reading:
    """Means over the windows of a class."""
    index_pages: float = 0.0
    table_pages: float = 0.0
    milliseconds: float = 0.0

    @property
    def pages(self) -> float:
        return self.index_pages + self.table_pages


def can_restart(db: Session) -> bool:
    """Only the throwaway cluster is ours to restart."""
    sandbox = os.environ.get("SANDBOX")
    data = Path(db.value("SHOW data_directory"))
    if sandbox and data.parent.resolve() == Path(sandbox).resolve():
        return True
    print("\nSkipped: this restarts the server, so it runs only under scripts/bench.")
    return False


def restart(db: Session, data: Path) -> None:
    db.close()
    owner = data.stat()
    subprocess.run(["pg_ctl", "restart", "-s", "-D", data, "-l", data.parent / "server.log"],
                   check=True, cwd=data.parent, user=owner.st_uid, group=owner.st_gid)
    db.connect()


def forget(files: list[Path]) -> None:
    """Other files are written out too, or the first reads would wait behind them."""
    os.sync()
    for path in files:
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def files_of(db: Session, data: Path, relations: list[int]) -> list[Path]:
    """A relation goes on in another file after each gigabyte."""
    firsts = [data / db.value("SELECT pg_relation_filepath(%s)", oid) for oid in relations]
    return [file for first in firsts for file in (first, *first.parent.glob(f"{first.name}.*"))]


def pages_read(db: Session, relations: list[int]) -> list[int]:
    return [pages for pages, in db.rows(
        """SELECT pg_stat_get_xact_blocks_fetched(r) - pg_stat_get_xact_blocks_hit(r)
           FROM unnest(%s::oid[]) r""", relations)]


def ask(db: Session, archive: Archive, window: int, settings: str) -> tuple[int, Reading]:
    """The question is first asked of no window, to keep catalogs and libraries out of the time."""
    relations = archive.relations(db)
    db.run(f"BEGIN; {settings}")
    db.run(archive.for_windows("w.id = 0"))
    started = time.perf_counter()
    answer = db.value(archive.for_windows(f"w.id = {window}"))
    seconds = time.perf_counter() - started
    index, *table = pages_read(db, relations)
    db.run("COMMIT")
    return answer, Reading(index, sum(table), 1000 * seconds)


def read_cold(db: Session, archives: list[Archive], windows: int,
              settings: str = "") -> dict[Archive, list[Reading]]:
    """Each archive's readings for each class, over its first windows. The answers must agree."""
    data = Path(db.value("SHOW data_directory"))
    files = [file for archive in archives for file in files_of(db, data, archive.relations(db))]
    means = {archive: {name: Reading() for name in WINDOW_CLASSES} for archive in archives}
    chosen = db.rows("SELECT id, class FROM windows WHERE number < %s", windows)

    # The first reads after a load wait for the disk to finish with it, so they do not count.
    restart(db, data)
    forget(files)
    for archive in archives:
        ask(db, archive, chosen[-1][0], settings)
    for window, name in chosen:
        restart(db, data)
        forget(files)
        answers = []
        for archive in archives:
            answer, reading = ask(db, archive, window, settings)
            answers.append(answer)
            require_equal(f"{archive.name}, window {window}", answers[0], answer)
            mean = means[archive][name]
            mean.index_pages += reading.index_pages / windows
            mean.table_pages += reading.table_pages / windows
            mean.milliseconds += reading.milliseconds / windows
    return {archive: list(readings.values()) for archive, readings in means.items()}
