"""Runs benchmarks against the server that libpq's environment names; prints Markdown tables."""
import argparse
import importlib
import os
import pkgutil
from pathlib import Path

import suites
from harness import fresh_database


def main() -> None:
    names = sorted(module.name for module in pkgutil.iter_modules(suites.__path__))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(names)} (default: all)")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies every data size")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(names):
        parser.error(f"no such benchmark: {', '.join(sorted(unknown))}")

    data = os.environ.get("SPATIOTEMPORAL_DATA")
    for name in arguments.suites or names:
        print(f"\n## {name}", flush=True)
        with fresh_database(arguments.scale, arguments.seed, Path(data) if data else None) as bench:
            importlib.import_module(f"suites.{name}").run(bench)


if __name__ == "__main__":
    main()
