"""Draws docs/images/history.svg from the tables of windows in docs/benchmarks.md."""
import math
import re
from collections.abc import Iterator
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent / "docs"
WORKLOADS = ("trips", "fleet")
CLASSES = ("instant", "short", "medium", "spot")
COLOURS = {"spatiotemporal": "#1b6ca8", "PostGIS": "#e08a1e", "MobilityDB": "#8a8f98"}

# The axis is in powers of ten of a millisecond.
LEAST, MOST = -2, 3
LEFT, TOP, DECADE, ROW = 120, 56, 116, 32


def best_times(page: str, workload: str, product: str) -> list[float]:
    """For each class, the least time in the product's rows."""
    table = page[page.index(f"| `{workload}` | Instant"):].split("\n\n")[0]
    rows = [[float(cell.replace(",", "")) for cell in line.split("|")[2:2 + len(CLASSES)]]
            for line in re.findall(rf"^\| {product}.*", table, re.MULTILINE)]
    return [min(column) for column in zip(*rows)]


def across(milliseconds: float) -> int:
    return round(LEFT + DECADE * (math.log10(milliseconds) - LEAST))


def text(x: int, y: int, words: str, anchor: str = "start") -> str:
    return f'<text x="{x}" y="{y + 4}" text-anchor="{anchor}">{words}</text>'


def dot(x: int, y: int, product: str) -> str:
    return f'<circle cx="{x}" cy="{y}" r="6" fill="{COLOURS[product]}" fill-opacity="0.85"/>'


def drawing(page: str) -> Iterator[str]:
    bottom = TOP + ROW * len(WORKLOADS) * len(CLASSES)
    yield (f'<svg xmlns="http://www.w3.org/2000/svg" width="{across(10 ** MOST) + 40}" '
           f'height="{bottom + 52}" font-family="sans-serif" font-size="13">')
    yield '<rect width="100%" height="100%" fill="white"/>'
    for power in range(LEAST, MOST + 1):
        x = across(10 ** power)
        yield f'<path d="M{x} {TOP}V{bottom}" stroke="#ddd"/>'
        yield text(x, bottom + 12, f"{10 ** power:g}", "middle")
    yield text(across(10 ** ((LEAST + MOST) / 2)), bottom + 34,
               "Milliseconds a query, each with its best index (logarithmic)", "middle")
    for number, product in enumerate(COLOURS):
        yield dot(LEFT + 160 * number, TOP // 2, product)
        yield text(LEFT + 160 * number + 12, TOP // 2, product)
    y = TOP + ROW // 2
    for workload in WORKLOADS:
        times = {product: best_times(page, workload, product) for product in COLOURS}
        for column, name in enumerate(CLASSES):
            places = {product: across(row[column]) for product, row in times.items()}
            yield text(LEFT - 12, y, f"{workload}, {name}", "end")
            yield f'<path d="M{min(places.values())} {y}H{max(places.values())}" stroke="#bbb"/>'
            yield from (dot(x, y, product) for product, x in places.items())
            y += ROW
    yield "</svg>\n"


if __name__ == "__main__":
    lines = drawing((DOCS / "benchmarks.md").read_text())
    (DOCS / "images" / "history.svg").write_text("\n".join(lines))
