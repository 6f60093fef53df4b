"""The study's own ground motions, as far as they are public."""

import re
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import sidesway
from sidesway import Record
from sidesway.errors import FileError, SideswayWarning

# Each station's code in PEER's file names.
STATIONS = {"ABBAR": "Abbar", "ALH": "Alhambra", "DAY": "Dayhook", "PAS": "Pasadena", "TAF": "Taft"}
_CODE = re.compile(rf"(?<![A-Z])({'|'.join(STATIONS)})[-\d]")


def station_of(name: str) -> str | None:
    return STATIONS[found[1]] if (found := _CODE.search(name.upper())) else None


def missing_stations(records: Sequence[Record]) -> list[str]:
    return sorted(set(STATIONS.values()) - {station_of(record.name) for record in records})


def _files(source: Path) -> list[Path]:
    if not source.exists():
        raise FileError(f"{source}: there is no such file or folder.")
    if files := [path for path in (sorted(source.iterdir()) if source.is_dir() else [source]) if station_of(path.name)]:
        return files
    raise FileError(
        f"{source} has no record of the study's stations. Keep PEER's file names, which hold one of "
        f"{', '.join(STATIONS)}, as RSN15_KERN_TAF021.AT2 does."
    )


def load_stations(sources: Sequence[str]) -> list[Record]:
    """The stations' records among the sources, trimmed. Abbar comes from the P695 set unless it is among them."""
    files = [path for source in sources for path in _files(Path(source))]
    records = sidesway.load_records(*files, trim=True) if files else []
    if "Abbar" in missing_stations(records):
        # Which of the set's other records were trimmed is of no interest.
        with warnings.catch_warnings(action="ignore", category=SideswayWarning):
            records += [record for record in sidesway.load_records("p695", trim=True) if station_of(record.name)]
    print(f"Records: {', '.join(record.name for record in records)}", file=sys.stderr)
    return records
