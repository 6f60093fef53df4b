"""Gathers one site's hazard curves from files and folders."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from sidesway.errors import FileError
from sidesway.files import limits
from sidesway.files.archives import is_zip
from sidesway.files.hazard import nrml, plain, site_rows, usgs_json
from sidesway.files.hazard.curve import Curve, annual_rates
from sidesway.files.hazard.heading import kinds_in, years_in
from sidesway.files.hazard.sites import Choice, choose
from sidesway.files.intensity import Intensity, given_factor, named_intensity, spectral
from sidesway.files.json_text import looks_like_json, parse_json
from sidesway.files.problems import OtherContent, Problem, listed, printable, reading, warn
from sidesway.files.tables import read_rows
from sidesway.files.text import PathLike, decode, read_bytes
from sidesway.files.units import measures, respell_acceleration
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_AVERAGE_SA
from sidesway.v1.psda_pb2 import Hazard

Remarks = dict[str, list[str]]  # file names by what is said of them


def load_hazard(
    path: PathLike | Sequence[PathLike],
    site: Choice = None,
    *,
    period: float | None = None,
    years: float | None = None,
    unit: str | None = None,
) -> Hazard:
    """One site's curves of annual rates, from a file, a folder or a list of them.

    `site` is a name, a (longitude, latitude) or a number counted from 1, and is needed if there are several.
    `period` (0 for PGA), `years` (the time span of probabilities) and `unit` (of the intensities, such as "m/s2")
    are for files whose titles do not state them.
    """
    paths = [Path(path)] if isinstance(path, str | os.PathLike) else [Path(one) for one in path]
    remarks: Remarks = defaultdict(list)
    with np.errstate(all="ignore"):  # garbled exponents overflow; the checks that follow refuse them
        found = [pair for one in paths for pair in _gather(one, unit, remarks)]
        if not found:
            raise FileError("No hazard file is named.")
        chosen = choose(list(dict.fromkeys(curve.site for _, curve in found)), site)
        found = _means([(file, curve) for file, curve in found if curve.site == chosen], remarks)
        hazard = _hazard([(file, _completed(file, curve, period, years)) for file, curve in found], remarks)
    hazard.site = printable(str(chosen))
    for remark, names in remarks.items():
        warn(f"{listed(dict.fromkeys(names), 6)}: {remark}")
    return hazard


def _gather(path: Path, unit: str | None, remarks: Remarks) -> list[tuple[Path, Curve]]:
    found: list[tuple[Path, Curve]] = []
    with reading(path):
        if not path.is_dir():
            return [(path, curve) for curve in _read(path, unit)]
        # nshmp-haz writes a folder for each period, with the total beside the parts by source and model.
        files = [*path.glob("[!.]*"), *path.glob("*/curves.csv"), *path.glob("*/total.csv")]
        if len(files) > limits.FILE_COUNT:
            raise Problem(f"it holds more than the limit of {limits.FILE_COUNT} files.")
        for file in sorted(filter(Path.is_file, files)):
            with reading(file):
                try:
                    found += [(file, curve) for curve in _read(file, unit)]
                except OtherContent as other:
                    remarks[f"left out, since {other}"].append(file.name)
        for folder in sorted({file for file in files if file.is_dir()} - {file.parent for file in files}):
            remarks["left out, since it is a folder within the folder. Name it to read it."].append(folder.name)
        if not found:
            raise Problem("the folder holds no hazard curve. Name the file, or the folder that it is in.")
    return found


def _read(path: Path, unit: str | None) -> list[Curve]:
    data = read_bytes(path)
    text = "" if is_zip(data) or data.startswith(b"\xd0\xcf") else decode(data)
    if looks_like_json(text) or nrml.recognises(text):
        curves = usgs_json.read(parse_json(text)) if looks_like_json(text) else nrml.read(text)
        if unit is not None:
            given_factor(unit, 1.0)  # both formats are in g
        return curves
    rows = read_rows(data)
    titles = site_rows.title_row(rows)
    curves = plain.read(rows, unit) if titles is None else site_rows.read(rows, titles, unit)
    curves = [_as_named(curve, path.stem) for curve in curves]
    if all(curve.intensity for curve in curves):
        return curves
    folder = path.absolute().parent.name
    named = named_intensity(path.stem) or named_intensity(folder if re.fullmatch(r"PG[AV]|SA\d+P\d+", folder) else "")
    return [curve if curve.intensity else replace(curve, intensity=named) for curve in curves]


def _as_named(curve: Curve, name: str) -> Curve:
    """A file's name, such as `poe_50yr`, may be all that says what it holds."""
    spaced = respell_acceleration(name).replace("_", " ").split()
    if "in g" in curve.guessed and (unit := next((u for u in spaced if u.lower() != "g" and measures(u, "g")), "")):
        warning = f"its name says {unit}, but the intensities are read in g. If not, give --hazard-unit."
        curve = replace(curve, warnings=(*curve.warnings, warning))
    if "unsaid" not in curve.guessed or kinds_in(name) != ["probability"]:
        return curve
    warnings = (*curve.warnings, "it is read as probabilities, as its name says.")
    guessed = (curve.guessed | {"years"}) - {"unsaid"}
    return replace(curve, kind="probability", years=years_in(name), guessed=guessed, warnings=warnings)


def _means(found: list[tuple[Path, Curve]], remarks: Remarks) -> list[tuple[Path, Curve]]:
    """Quantiles and single realisations are exported beside the mean."""
    has_mean = any(curve.statistic == "mean" for _, curve in found)
    for file, curve in found:
        if curve.statistic != "mean" and has_mean:
            remarks["left out the curves of other statistics, since the mean is there too."].append(file.name)
        elif curve.statistic != "mean":
            remarks[f"this is {curve.statistic}, not the mean."].append(file.name)
    return [(file, curve) for file, curve in found if curve.statistic == "mean" or not has_mean]


def _completed(file: Path, curve: Curve, period: float | None, years: float | None) -> Curve:
    """The curve with the user's options, which overrule what was only guessed from free text or a name."""
    warnings = curve.warnings
    with reading(file):
        stated, measure = curve.intensity.period, curve.intensity.measure
        if period is not None and (stated is None or abs(period - stated) > 0.005 * stated):
            if stated is not None and "period" not in curve.guessed:
                raise Problem(f"it is for a period of {stated:g} s, not the {period:g} s given. Drop the option.")
            if stated is not None:
                warnings += (
                    f"its heading or name gives a period of {stated:g} s, but the {period:g} s given is used.",
                )
            is_average = measure == INTENSITY_MEASURE_AVERAGE_SA
            curve = replace(curve, intensity=Intensity(measure, period) if is_average else spectral(period))
        if years is not None and (curve.kind != "probability" or curve.years not in (None, years)):
            holds = f"probabilities in {curve.years:g} years" if curve.kind == "probability" else f"{curve.kind}s"
            if not curve.guessed & {"kind", "years"} or curve.kind == "return period":
                raise Problem(f"it is read as {holds}, not as probabilities in {years:g} years. Title its columns.")
            warnings += (f"it is read as probabilities in {years:g} years, as --years says, and not as {holds}.",)
        elif curve.guessed & {"unsaid", "usual"} == {"unsaid"}:
            warnings += (
                "it does not say what it holds, and was read as Sa against annual rate. If not, give --years.",
            )
        curve = replace(curve, kind="probability", years=years) if years is not None else curve
        if curve.kind == "probability" and not 1e-3 <= (curve.years or 0) <= 1e6:
            raise Problem("its probabilities need a time span. Put it in their title (`in 50 years`), or give --years.")
        if not 0 <= (curve.intensity.period or 0) <= 100:
            raise Problem(f"a period of {curve.intensity.period} s is not plausible.")
    return replace(curve, warnings=warnings)


def _hazard(found: list[tuple[Path, Curve]], remarks: Remarks) -> Hazard:
    hazard = Hazard()
    sources: dict[Intensity, Path] = {}
    for file, curve in found:
        with reading(file):
            if len(found) > 1 and not curve.intensity:
                raise Problem("of several curves, each must state its period: `SA(1.0)` in a title or the file's name.")
            if curve.intensity in sources:
                raise Problem(f"{sources[curve.intensity].name} has a curve for the same site and period. Keep one.")
            sources[curve.intensity] = file
            try:
                rates, warnings = annual_rates(curve)
                hazard.curves.append(rates)
            except OtherContent as other:
                if not hazard.curves and curve is found[-1][1]:
                    raise
                warnings = [f"a curve was left out, since {other}"]
        for warning in warnings:
            remarks[warning].append(file.name)
    hazard.curves.sort(key=lambda curve: (not curve.HasField("period_s"), curve.period_s))
    return hazard
