"""The command from its arguments to its exit status."""
import argparse
import os
import signal
import sys
import threading
import webbrowser
from urllib.parse import urlsplit

import psycopg

from .errors import PROGRAM, Failure
from .server import Server

DESCRIPTION = """Show a table, view or archive of tracks on an interactive map, in a browser on this
machine. The server listens on loopback only, and only reads. Everyone who can log in to this
machine can see the map while it runs."""


def positive(text: str) -> float:
    if not 0 < float(text) <= 1e6:
        raise argparse.ArgumentTypeError(f"{text} is not above 0 and at most a million")
    return float(text)


def port_number(text: str) -> int:
    if not 0 <= int(text) < 2 ** 16:
        raise argparse.ArgumentTypeError(f"{text} is not a port")
    return int(text)


def web_address(text: str) -> str:
    if urlsplit(text).scheme not in ("http", "https"):
        raise argparse.ArgumentTypeError(f"{text} does not start with http:// or https://")
    return text


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog=PROGRAM, description=DESCRIPTION, add_help=False)
    add = parser.add_argument
    add("-?", "--help", action="help", help="show this help")
    add("-t", "--table", required=True, metavar="NAME", help="a table, view or archive, as in SQL")
    add("--id-column", default="id", metavar="NAME", help="(default: id)")
    add("--track-column", metavar="NAME", help="(default: the only trajectory, or track)")
    add("--title", metavar="TEXT", help="(default: the table's name)")
    add("--basemap", type=web_address, metavar="URL",
        help="raster tiles with {z}, {x} and {y}, or a MapLibre style (default: offline coasts)")
    add("--attribution", default="", metavar="TEXT", help="the credit that the basemap asks for")
    add("--ahead", type=positive, default=10, metavar="MINUTES",
        help="how far to predict an archive's courses (default: 10)")
    add("--timeout", type=positive, default=30, metavar="SECONDS",
        help="for each query (default: 30)")
    add("--http-port", type=port_number, default=0, metavar="PORT", help="(default: a free one)")
    add("--no-browser", action="store_true", help="only print the address")
    connection = parser.add_argument_group("connection, as for psql")
    for short, name in ("-d", "dbname"), ("-h", "host"), ("-p", "port"), ("-U", "username"):
        connection.add_argument(short, f"--{name}")
    return parser.parse_args()


def has_display() -> bool:
    """Without one, a browser would take over the terminal."""
    return sys.platform != "linux" or bool({"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ))


def main() -> None:
    arguments = parse_arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with Server(arguments) as server:
            address = f"http://127.0.0.1:{server.server_port}/"
            print(f"The map is at {address} until you press Ctrl+C.", flush=True)
            if has_display() and not arguments.no_browser:
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
            server.serve_forever()
    except (Failure, psycopg.Error) as error:
        sys.exit(f"{PROGRAM}: {str(error).strip()}")
    except KeyboardInterrupt:
        pass
