"""What every benchmark needs: a database of its own, timing, loading and tables of results."""
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg2

DATABASE = "spatiotemporal_bench"
MEGABYTE = 2 ** 20


class Session:
    """One connection, in autocommit mode."""

    def __init__(self, database: str = DATABASE) -> None:
        self.database = database
        self.connect()

    def connect(self) -> None:
        self.connection = psycopg2.connect(dbname=self.database)
        self.connection.autocommit = True

    def close(self) -> None:
        self.connection.close()

    def rows(self, sql: str, *values: object) -> list[tuple[Any, ...]]:
        with self.connection.cursor() as cursor:
            cursor.execute(sql, values or None)
            return [] if cursor.description is None else list(cursor.fetchall())

    def run(self, sql: str, *values: object) -> None:
        self.rows(sql, *values)

    def value(self, sql: str, *values: object) -> Any:
        return self.rows(sql, *values)[0][0]

    def seconds(self, sql: str, *values: object, repeat: int = 1) -> float:
        """The shortest of `repeat` runs."""
        best = float("inf")
        for _ in range(repeat):
            started = time.perf_counter()
            self.rows(sql, *values)
            best = min(best, time.perf_counter() - started)
        return best

    def plan(self, sql: str, *values: object, options: str = "COSTS") -> dict[str, Any]:
        return dict(self.value(f"EXPLAIN (FORMAT JSON, {options}) {sql}", *values)[0])

    def copy(self, table: str, lines: Iterable[str]) -> None:
        """Loads CSV lines, each with its line end."""
        with tempfile.TemporaryFile("w+") as spool, self.connection.cursor() as cursor:
            spool.writelines(lines)
            spool.seek(0)
            cursor.copy_expert(f"COPY {table} FROM STDIN (FORMAT csv)", spool, 1 << 20)

    def create_extension(self, name: str) -> bool:
        """Creates a peer's extension, or says that it is missing."""
        if not self.rows("SELECT 1 FROM pg_available_extensions WHERE name = %s", name):
            print(f"\nSkipped: {name} is not installed.")
            return False
        self.run(f'CREATE EXTENSION IF NOT EXISTS "{name}" CASCADE')
        return True

    def seconds_and_memory(self, sql: str, *values: object) -> tuple[float, float]:
        """One run's time, and the most megabytes that the backend's private memory grew by.

        The kernel's own peak counts shared buffers too, so the memory is sampled. The figure is
        NaN where the backend's /proc cannot be seen, as in a chroot.
        """
        status = Path(f"/proc/{self.connection.get_backend_pid()}/status")
        if not status.exists():
            return self.seconds(sql, *values), float("nan")

        def private_bytes() -> int:
            return 1024 * int(status.read_text().split("RssAnon:")[1].split()[0])

        before = peak = private_bytes()
        with ThreadPoolExecutor(1) as pool:
            statement = pool.submit(self.seconds, sql, *values)
            while not wait([statement], timeout=0.01).done:
                peak = max(peak, private_bytes())
        return statement.result(), (peak - before) / MEGABYTE


@dataclass
class Bench:
    db: Session
    scale: float
    seed: int
    data: Path | None

    def scaled(self, count: int) -> int:
        return max(1, round(count * self.scale))

    def real_data(self, name: str) -> Path | None:
        """A folder of public data, or None after saying that it was skipped."""
        if self.data and (self.data / name).exists():
            return self.data / name
        print(f"\nSkipped: {name} (set SPATIOTEMPORAL_DATA to the folder that holds it).")
        return None


@contextmanager
def fresh_database(scale: float, seed: int, data: Path | None) -> Iterator[Bench]:
    with closing(Session("postgres")) as admin:
        admin.run(f"CREATE DATABASE {DATABASE}")
    try:
        with closing(Session()) as db:
            db.run("CREATE EXTENSION spatiotemporal")
            yield Bench(db, scale, seed, data)
    finally:
        with closing(Session("postgres")) as admin:
            admin.run(f"DROP DATABASE {DATABASE} WITH (FORCE)")


def require_equal(what: str, ours: object, theirs: object) -> None:
    """A time counts only when the answers agree."""
    if ours != theirs:
        raise SystemExit(f"{what}: the answers differ: {ours!r:.500} against {theirs!r:.500}")


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(cell, row))} |", flush=True)


def print_target(what: str, measured: float, *, at_least: float | None = None,
                 at_most: float | None = None) -> None:
    met = (at_least is None or measured >= at_least) and (at_most is None or measured <= at_most)
    target = f"at least {at_least:g}" if at_least is not None else f"at most {at_most:g}"
    print(f"- {what}: {cell(measured)} (target {target}: {'met' if met else 'MISSED'})", flush=True)
