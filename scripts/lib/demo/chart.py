"""Draws the tracks, the window, its hits and their boxes as one SVG picture."""
import html
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from scene import Area, Scene, round_number, rows, timestamp

WIDTH, HEIGHT = 1200, 780
TOP, MARGIN = 84, 24
OVERVIEW_WIDTH, MAP_HEIGHT, CLOSE_UP_HEIGHT = 720, 640, 408
BACKGROUND_TRACKS = 3000
BACKGROUND_POINTS = 30_000
HITS_DRAWN = 40
HITS_LISTED = 10
BOXED_HITS = 3
BOXES = 8

STYLE = """
text{font:13px system-ui,'DejaVu Sans',sans-serif;fill:#334155}
.title{font-size:22px;font-weight:600;fill:#0f172a}.small{font-size:11px;fill:#64748b}
.end{text-anchor:end}.panel{fill:#f8fafc}.frame{fill:none;stroke:#cbd5e1}
path{fill:none;stroke-linecap:round;stroke-linejoin:round}
.track{stroke:#94a3b8;stroke-opacity:.6;stroke-width:1}.dot{stroke-width:3.5}
.hit{stroke:#2563eb;stroke-opacity:.8;stroke-width:1.6}
.hit:hover{stroke:#0f172a;stroke-opacity:1;stroke-width:3}
.box{fill:#14b8a6;fill-opacity:.07;stroke:#0d9488;stroke-opacity:.65;stroke-width:.8}
.window{fill:#f59e0b;fill-opacity:.16;stroke:#d97706;stroke-width:2;pointer-events:none}
.inside{stroke:#dc2626;stroke-width:3}.rule{stroke:#e2e8f0}.scale{stroke:#334155;stroke-width:2}
"""

Line = list[tuple[float, float]]
Tracks = dict[str, list[Line]]


def plain(text: str) -> str:
    """Without the characters that XML forbids or a terminal obeys."""
    return "".join(character if character.isprintable() else " " for character in text)


def label(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" class="{style}">{html.escape(plain(text))}</text>'


def shortened(text: str, length: int) -> str:
    half = length // 2
    return text if len(text) <= length else f"{text[:half]}\u2026{text[1 - half:]}"


@dataclass
class Panel:
    """Shows at least an area, at one scale for both axes."""
    scene: Scene
    area: Area
    x: int
    y: int
    width: int
    height: int

    @property
    def scale(self) -> float:
        """Pixels in a unit of y."""
        across = (self.area.right - self.area.left) * self.scene.stretch
        return 0.95 / max(across / self.width, (self.area.top - self.area.bottom) / self.height)

    def pixel(self, x: float, y: float) -> tuple[int, int]:
        middle_x, middle_y = self.area.centre
        return (round(self.width / 2 + (x - middle_x) * self.scene.stretch * self.scale),
                round(self.height / 2 - (y - middle_y) * self.scale))

    def shows(self, a: tuple[int, int], b: tuple[int, int]) -> bool:
        return (max(a[0], b[0]) >= 0 and min(a[0], b[0]) <= self.width
                and max(a[1], b[1]) >= 0 and min(a[1], b[1]) <= self.height)

    def path(self, lines: list[Line], style: str, name: str | None = None) -> str:
        """Leaves out steps beyond the panel. What does not move is a dot."""
        commands, pen, reach = [], None, 0
        for line in lines:
            pixels = [self.pixel(*point) for point in line]
            for a, b in zip(pixels, pixels[1:] or pixels):
                if self.shows(a, b) and (a != b or pen != a):
                    commands.append(("" if pen == a else f"M{a[0]} {a[1]}")
                                    + f"l{b[0] - a[0]} {b[1] - a[1]}".replace(" -", "-"))
                    pen, reach = b, reach + abs(b[0] - a[0]) + abs(b[1] - a[1])
        tip = "" if name is None else f"<title>{html.escape(plain(name))}</title>"
        style += " dot" if reach < 3 else ""
        return f'<path class="{style}" d="{"".join(commands)}">{tip}</path>' if commands else ""

    def rectangle(self, area: Area, style: str) -> str:
        a, b = self.pixel(area.left, area.top), self.pixel(area.right, area.bottom)
        return (f'<rect class="{style}" x="{a[0]}" y="{a[1]}" width="{max(b[0] - a[0], 1)}" '
                f'height="{max(b[1] - a[1], 1)}"/>' if self.shows(a, b) else "")

    def scale_bar(self) -> str:
        per_pixel = self.scene.length(1 / self.scale)
        distance = round_number(per_pixel * self.width / 5)
        return (f'<rect class="panel" y="{self.height - 38}" height="38" opacity=".85" '
                f'width="{max(distance / per_pixel, 66) + 28:.0f}"/>'
                f'<path class="scale" d="M14 {self.height - 14}h{distance / per_pixel:.0f}"/>'
                + label(14, self.height - 22, self.scene.distance_text(distance), "small"))

    def drawn(self, shapes: Iterable[str]) -> str:
        size = f'width="{self.width}" height="{self.height}"'
        return "\n".join([f'<svg x="{self.x}" y="{self.y}" {size}><rect class="panel" {size}/>',
                          *filter(None, shapes), self.scale_bar(),
                          f'<rect class="frame" {size}/></svg>'])


def fetch_tracks(scene: Scene, tracks_sql: str, panel: Panel, most_points: int = 10 ** 9) -> Tracks:
    """Simplified to what the panel can show, and cut where they leave one side for the other."""
    tolerance = scene.length(1 / panel.scale)
    tracks: Tracks = defaultdict(list)
    for name, coordinates in rows(f"""
            SELECT id, (SELECT json_agg(line) FROM (
                SELECT json_agg(ARRAY[location[0], location[1]] ORDER BY at) AS line
                FROM fixes(simplify(track, {tolerance!r})) GROUP BY leg) AS legs)
            FROM ({tracks_sql}) AS chosen"""):
        if most_points < 0:
            break
        for leg in coordinates:
            line: Line = []
            tracks[name].append(line)
            for x, y in ((scene.unwrapped(x), y) for x, y in leg):
                if scene.is_sphere and line and abs(x - line[-1][0]) > 180:
                    line = []
                    tracks[name].append(line)
                add_point(line, (x, y), panel)
            most_points -= len(line)
    return tracks


def add_point(line: Line, point: tuple[float, float], panel: Panel) -> None:
    """simplify() keeps the fixes where only the speed changes, which a map has no use for."""
    if len(line) >= 2:
        (ax, ay), (bx, by), (cx, cy) = (panel.pixel(*p) for p in (*line[-2:], point))
        goes_on = (bx - ax) * (cx - bx) + (by - ay) * (cy - by) >= 0
        swerve = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
        if goes_on and swerve ** 2 <= 0.5 * ((cx - ax) ** 2 + (cy - ay) ** 2):
            line.pop()
    line.append(point)


def fetch_boxes(scene: Scene, tracks_sql: str) -> list[Area]:
    return [Area(scene.unwrapped(left), bottom, scene.unwrapped(left) + right - left, top)
            for left, bottom, right, top in rows(f"""
                SELECT (area[1])[0] x0, (area[1])[1] y0, (area[0])[0] x1, (area[0])[1] y1
                FROM ({tracks_sql}) AS chosen, split_boxes(track, {BOXES})""")]


def timeline(scene: Scene, window: str, hits_sql: str, hit_count: int,
             panel: Panel) -> Iterator[str]:
    """When each of the first hits was inside, below a panel."""
    top, left, right = panel.y + panel.height + 28, panel.x + 120, panel.x + panel.width - 4
    yield label(panel.x, top, "When they were inside" + share(HITS_LISTED, hit_count))
    for row, (name, periods) in enumerate(rows(f"""
            SELECT id, (SELECT json_agg(ARRAY[extract(epoch FROM lower(period)),
                                              extract(epoch FROM upper(period))])
                        FROM unnest(when_inside(track, {window})) AS period)
            FROM ({hits_sql} LIMIT {HITS_LISTED}) AS hits
            ORDER BY lower(when_inside(track, {window})), id""")):
        y = top + 20 + 17 * row
        per_second = (right - left) / (scene.last - scene.first)
        bars = "".join(f"M{left + (first - scene.first) * per_second:.0f} {y}"
                       f"h{(last - first) * per_second:.0f}" for first, last in periods or [])
        yield label(left - 10, y + 4, shortened(name, 16), "small end")
        yield f'<path class="rule" d="M{left} {y}H{right}"/><path class="inside" d="{bars}"/>'
    for x, second, style in (left, scene.first, "small"), (right, scene.last, "small end"):
        form = "HH24:MI:SS" if scene.last - scene.first < 86400 else "YYYY-MM-DD"
        ((text,),) = rows(f"SELECT to_char({timestamp(second)}, '{form}')")
        yield label(x, TOP + MAP_HEIGHT, text, style)


def legend(entries: list[tuple[str, str]]) -> Iterator[str]:
    x, y = MARGIN, TOP + MAP_HEIGHT + 28
    for style, text in entries:
        yield (f'<rect class="{style}" x="{x}" y="{y - 7}" width="22" height="14"/>'
               if style in ("box", "window") else f'<path class="{style}" d="M{x} {y}h22"/>')
        yield label(x + 30, y + 4, text)
        x += 60 + round(6.8 * len(text))


def share(drawn: int, count: int) -> str:
    return f" ({drawn:,} of {count:,})" if drawn < count else ""


def draw_map(scene: Scene, title: str) -> str:
    window = (f"stwindow({scene.box_sql}, "
              f"tstzrange({timestamp(scene.first)}, {timestamp(scene.last)}))")
    area, extent = scene.window, scene.extent
    width, height = area.right - area.left, area.top - area.bottom
    overview = Panel(scene, Area(min(extent.left, area.left), min(extent.bottom, area.bottom),
                                 max(extent.right, area.right), max(extent.top, area.top)),
                     MARGIN, TOP, OVERVIEW_WIDTH, MAP_HEIGHT)
    close_up = Panel(scene, Area(area.left - width, area.bottom - height, area.right + width,
                                 area.top + height), 2 * MARGIN + OVERVIEW_WIDTH, TOP,
                     WIDTH - 3 * MARGIN - OVERVIEW_WIDTH, CLOSE_UP_HEIGHT)

    hits_sql = f"SELECT * FROM tracks WHERE track && {window} ORDER BY md5(id)"
    others = fetch_tracks(scene, f"SELECT * FROM tracks WHERE NOT track && {window} "
                                 f"ORDER BY md5(id) LIMIT {BACKGROUND_TRACKS}",
                          overview, BACKGROUND_POINTS)
    hits = fetch_tracks(scene, f"{hits_sql} LIMIT {HITS_DRAWN}", close_up)
    inside = fetch_tracks(scene, f"SELECT id, clip(track, {window}) AS track "
                                 f"FROM ({hits_sql} LIMIT {HITS_DRAWN}) AS hits", close_up)
    boxes = fetch_boxes(scene, f"SELECT * FROM ({hits_sql} LIMIT {HITS_DRAWN}) AS hits "
                               f"ORDER BY length(track) DESC LIMIT {BOXED_HITS}")

    def shapes(panel: Panel) -> Iterator[str]:
        yield from (panel.path(lines, "track", name) for name, lines in others.items())
        yield from (panel.rectangle(box, "box") for box in boxes)
        yield panel.rectangle(area, "window")
        yield from (panel.path(lines, "hit", name) for name, lines in hits.items())
        yield from (panel.path(lines, "inside", name) for name, lines in inside.items())

    ((tracks, fixes, hit_count, first, last),) = rows(f"""
        SELECT count(*), sum(num_fixes(track)), count(*) FILTER (WHERE track && {window}) AS hits,
               {timestamp(scene.first)}::timestamp::text AS first,
               {timestamp(scene.last)}::timestamp::text AS last FROM tracks""")
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}">',
        f'<style>{STYLE}</style><rect width="{WIDTH}" height="{HEIGHT}" fill="#fff"/>',
        label(MARGIN, 40, shortened(title, 80), "title"),
        label(MARGIN, 66, f"Tracks: {tracks:,}, with {fixes:,} fixes. In the window between "
                          f"{first} and {last} UTC: {hit_count:,}."),
        overview.drawn(shapes(overview)), close_up.drawn(shapes(close_up)),
        *timeline(scene, window, hits_sql, hit_count, close_up),
        *legend([("window", "the window"), ("hit", "its hits" + share(len(hits), hit_count)),
                 ("inside", "their parts inside it"),
                 ("box", f"split_boxes() of {min(BOXED_HITS, hit_count)} of them"),
                 ("track", "other tracks" + share(len(others), tracks - hit_count))]),
        "</svg>\n"])
