"""What the studies' commands share."""

import argparse
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from sidesway import Record
from sidesway.errors import SideswayError
from sidesway.report.tables import Table
from studies.page import markdown, write_page

_ROOT = Path(__file__).parent.parent


def parser_for(
    study: str, description: str | None, frames: list[str], default_records: str, checked: int
) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"python -m studies.{study}", description=description)
    parser.set_defaults(usual_page=_ROOT / "docs" / "evidence" / f"{study}-study.md")
    add = parser.add_argument
    add("records", nargs="*", metavar="RECORDS", help=f"files or folders of records; default: {default_records}")
    add("--frames", nargs="+", choices=frames, metavar="NAME", help=f"only some of {', '.join(frames)}")
    add("--cross-check", type=int, default=checked, metavar="N", help=f"records to run again; default: {checked}")
    add("--results", type=Path, default=_ROOT / "study-results" / study, help="where results are saved and found again")
    add("--page", type=Path, help="the page to write; default: the manual's, unless --frames leaves some out")
    add("--server", metavar="HOST:PORT", help="a server, in place of an embedded one")
    add("--workers", type=int, help="the embedded server's workers")
    return parser


def spread(records: Sequence[Record], count: int) -> list[Record]:
    """At most `count` of the records, evenly spread."""
    count = min(count, len(records))
    return [records[index * len(records) // count] for index in range(count)]


def publish(options: argparse.Namespace, tables: Mapping[str, Table], pictures: Mapping[str, Figure]) -> None:
    for table in tables.values():
        print(f"## {table.title}\n\n{markdown(table)}\n")
    if page := options.page or (None if options.frames else options.usual_page):
        write_page(page, tables, pictures)
        print(f"Page: {page}", file=sys.stderr)


def run(study: Callable[[], None]) -> None:
    try:
        study()
    except (SideswayError, OSError) as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped. The same command resumes from the saved results.")
