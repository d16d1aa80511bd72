"""move_folders.py DESTDIR FOLDER... < PROGRAMS: puts DESTDIR before folders compiled into programs.

conda builds PostgreSQL for a long placeholder, and on installing overwrites that with the true
prefix and zeros. The programs still reckon with the placeholder's length, so they never find that
they were moved. But the zeros leave room for another prefix.
"""
import os
import sys
from pathlib import Path


def move_folders(program: Path, stage: bytes, folders: list[bytes]) -> None:
    content = program.read_bytes()
    for folder in set(folders):
        content = content.replace(folder + bytes(len(stage) + 1), stage + folder + b"\0")
    program.write_bytes(content)


if __name__ == "__main__":
    destination, *moved = map(os.fsencode, sys.argv[1:])
    for name in sys.stdin.read().splitlines():
        move_folders(Path(name), destination, moved)
