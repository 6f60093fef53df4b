"""An assessment on disk: its results, which are all that a report is made from, and the documents made of them."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

from sidesway.errors import FileError
from sidesway.files.results import load_result, save_result
from sidesway.files.writing import csv_text, write_atomically
from sidesway.report.assessment import ANALYSES, Assessment, Circumstances
from sidesway.report.contents import PLOTS, SHEETS, plots, sheets
from sidesway.report.page import page
from sidesway.report.units import Units, UnitSystem

FORMAT_VERSION = 1
INDEX = "assessment.json"
PAGE = "report.html"
FRAME = "analysed-frame.yaml"
RESULTS = {analysis: analysis.replace("_", "-") + ".json" for analysis in (*ANALYSES, "run")}
FILES = (FRAME, *RESULTS.values(), *SHEETS, *PLOTS, INDEX, PAGE)
# Not in the indexes of the first release.
_ADDED = ("project", "author", "checker")


def save_assessment(assessment: Assessment, folder: Path, *changed: str) -> None:
    """Saves the results of the `changed` analyses, and an index of them and of those saved before."""
    for analysis in changed:
        if result := getattr(assessment, analysis):
            save_result(result, folder / RESULTS[analysis], overwrite=True)
    digests = {analysis: _digest(folder / name) for analysis, name in RESULTS.items() if getattr(assessment, analysis)}
    index = {"format_version": FORMAT_VERSION, **asdict(assessment.circumstances), "results": digests}
    write_atomically(folder / INDEX, json.dumps(index, indent=2) + "\n", overwrite=True)


def load_assessment(folder: Path) -> Assessment:
    index = _read_index(folder / INDEX)
    results: dict[str, Any] = {}
    for analysis, digest in index.pop("results").items():
        path = folder / RESULTS[analysis]
        if not path.is_file() or _digest(path) != digest:
            raise FileError(
                f"{path} is missing or has changed since the assessment, so it may not belong with the other results. "
                "Restore it, or run `sidesway assess` again."
            )
        results[analysis] = load_result(path)
    return Assessment(Circumstances(**index), **results)


def documents(assessment: Assessment, units: Units, pictures: Mapping[str, bytes] | None = None) -> dict[str, bytes]:
    """The CSV files, the plots and the page, by name. The plots are drawn now unless they are given."""
    tables = {name: csv_text(sheet.columns, sheet.rows).encode() for name, sheet in sheets(assessment).items()}
    pictures = pictures or plots(assessment, units)
    return {**tables, **pictures, PAGE: page(assessment, pictures, units).encode()}


def _digest(path: Path) -> str:
    # Version control and mail may change the line endings on the way to a colleague.
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def _read_index(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise FileError(
            f"{path.parent} holds no {INDEX}. Give a folder that `sidesway assess` or `sidesway demo` wrote."
        )
    damaged = FileError(f"{path} is damaged. Restore it, or run `sidesway assess` again.")
    try:
        index = json.loads(path.read_bytes())
        version = index["format_version"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise damaged from None
    if version != FORMAT_VERSION:
        raise FileError(f"{path} has format version {version}, and this Sidesway reads {FORMAT_VERSION}. Upgrade it.")
    shapes = {**asdict(Circumstances("", "", "", notices=[], warnings=[])), "results": {}}
    index = {key: index.get(key, "" if key in _ADDED else None) for key in shapes}
    if not all(type(index[key]) is type(shape) and _all_text(index[key]) for key, shape in shapes.items()):
        raise damaged
    if index["units"] not in get_args(UnitSystem) or not {"modes", "records"} <= set(index["results"]) <= set(RESULTS):
        raise damaged
    return index


def _all_text(value: Any) -> bool:
    return all(isinstance(item, str) for item in (value.values() if isinstance(value, Mapping) else value))
