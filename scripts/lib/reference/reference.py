"""Prints the SQL reference, from the catalog of the server that libpq's environment names.

An object belongs to the folder of src/ that comments on it. A page of the manual gives its title
to the folders that it names in a line such as "<!-- reference: types/motion index/pratree -->".
Any other folder is listed under its own name.
"""
import json
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, Optional

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]

INTRODUCTION = """\
# SQL reference

<!-- Written by "make reference". To change an entry, change its COMMENT in src/. -->

The types, operators, functions and settings of `spatiotemporal` and `spatiotemporal_postgis`,
without their support functions, which are not for programs to call. An argument shown with `=` is
optional. Each section links to the page that has the rules and examples.
"""

SHORT_TYPE_NAMES = {"timestamp with time zone": "timestamptz", "double precision": "float8"}


class Entry(NamedTuple):
    folder: str
    rank: int
    signature: str
    result: Optional[str]
    comment: str


class Section(NamedTuple):
    title: str
    page: Optional[str]


def folders() -> list[str]:
    """The folders of src/, in the order of their layers."""
    makefile = (ROOT / "Makefile").read_text().replace("\\\n", " ")
    return [name for names in re.findall(r"^FOLDERS \+?= (.*)", makefile, re.MULTILINE)
            for name in names.split()]


def folder_labels() -> Iterator[str]:
    """Statements that replace each comment by its folder, so the server resolves the names."""
    for folder in folders():
        for file in sorted((ROOT / "src" / folder).glob("*.sql")):
            if file.name != "update.sql":
                for target in re.findall(r"^COMMENT ON (.+?)\s+IS\s", file.read_text(),
                                         re.MULTILINE | re.DOTALL):
                    yield f"COMMENT ON {target} IS '{folder}';"


def read_catalog() -> list[Entry]:
    script = (HERE / "catalog.sql").read_text().replace("\n:labels\n", "\n".join(folder_labels()))
    output = subprocess.run(["psql", "-XAtq", "-v", "ON_ERROR_STOP=1"], input=script, check=True,
                            stdout=subprocess.PIPE, text=True).stdout
    return [Entry(*json.loads(line)) for line in output.splitlines()]


def section_of_each_folder() -> dict[str, Section]:
    sections = {folder: Section(Path(folder).name.replace("_", " ").capitalize(), None)
                for folder in folders()}
    for page in sorted((ROOT / "docs").glob("*/*.md")):
        text = page.read_text()
        section = Section(text.splitlines()[0].lstrip("# "), f"{page.parent.name}/{page.name}")
        for names in re.findall(r"^<!-- reference: (.*) -->$", text, re.MULTILINE):
            for folder in names.split():
                if folder not in sections:
                    raise SystemExit(f"{page} names {folder}, which is not in FOLDERS")
                sections[folder] = section
    return sections | {"settings": Section("Settings", None)}


def code(sql: Optional[str]) -> str:
    if not sql:
        return ""
    for name, short_name in SHORT_TYPE_NAMES.items():
        sql = sql.replace(name, short_name)
    return f"`{sql}`"


def table_row(entry: Entry) -> str:
    comment = re.sub(r"([*<])", r"\\\1", " ".join(entry.comment.split()))
    cells = (code(entry.signature), code(entry.result), comment)
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def anchor(title: str) -> str:
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


def reference(entries: list[Entry]) -> Iterator[str]:
    sections = section_of_each_folder()
    members: dict[Section, list[Entry]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: (entry.rank, entry.signature)):
        if entry.folder not in sections:
            raise SystemExit(f"no line of src/ starts with a COMMENT ON {entry.signature}")
        members[sections[entry.folder]].append(entry)
    in_order = [section for section in dict.fromkeys(sections.values()) if section in members]

    yield INTRODUCTION
    yield from (f"- [{section.title}](#{anchor(section.title)})" for section in in_order)
    for section in in_order:
        yield f"\n## {section.title}\n"
        if section.page:
            yield f"See [{section.title}]({section.page}).\n"
        yield "| Name | Result | Description |\n|---|---|---|"
        yield from map(table_row, members[section])


if __name__ == "__main__":
    print("\n".join(reference(read_catalog())))
