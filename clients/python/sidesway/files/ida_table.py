"""A table of IDA runs, one to a row, as an IdaResult that holds the runs alone."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sidesway.files import fields, words
from sidesway.files.ida_blocks import with_record_column
from sidesway.files.ida_columns import SHARED, Layout, long_layout, return_codes
from sidesway.files.ida_heading import DriftUnit, drift_divisor, intensity_factor, set_intensity
from sidesway.files.ida_outcomes import read_outcomes
from sidesway.files.ida_wide import wide_layout
from sidesway.files.numbers import read_cells
from sidesway.files.problems import Problem, listed, quoted, warn
from sidesway.files.scalars import read_values
from sidesway.files.tables import Row, is_missing
from sidesway.files.writing import unescape_cell
from sidesway.v1 import history_pb2
from sidesway.v1.ida_pb2 import IdaCurve, IdaResult, IdaRun

_NUMERIC = ("sa_g", "scale", "period_s", "io_drift_ratio", "cp_drift_ratio", "collapse_drift_ratio")
_INFINITE = re.compile(rf"(?i)\+?{words.bare('infinite')}")
_COLLAPSE_DRIFT = 0.1


@dataclass(frozen=True)
class _Line:
    number: int
    texts: dict[str, str]
    figures: dict[str, float]


def read_table(rows: list[Row], period: float | None, unit: str | None, drift_unit: DriftUnit | None) -> IdaResult:
    layout = long_layout(rows)
    if isinstance(layout, Problem):
        blocks = with_record_column(rows)
        layout = long_layout(blocks) if blocks else wide_layout(rows) or layout
    if isinstance(layout, Problem):
        raise layout
    warnings = list(layout.warnings)
    if layout.unused:
        warnings.append(f"these columns are not used: {listed(layout.unused)}.")
    lines = _lines(layout, unit, drift_unit, warnings)
    ida = IdaResult()
    for name in SHARED:
        _set_shared(ida.limit_drifts if name[:2] in ("io", "cp") else ida, name, lines)
    set_intensity(ida, layout, period, warnings)
    collapse = ida.collapse_drift_ratio or _COLLAPSE_DRIFT
    runs: dict[str, dict[float, IdaRun]] = {}
    for line in lines:
        run = _run(line, collapse)
        if run.sa_g and runs.setdefault(run.record, {}).setdefault(run.sa_g, run) != run:  # a curve's origin is no run
            cure = (
                f"Keep one, or add to its name what tells them apart, such as {layout.unused[0]}."
                if layout.unused
                else "Keep one."
            )
            raise Problem(f"{quoted(run.record)} has two different runs at {run.sa_g:g} g. {cure}", line.number)
    _check_one_model(layout, lines)
    if len(runs) > 1 and (sums := [name for name in runs if words.means(name, "summary")]):
        warnings.append(f"left out {listed(sums)}, which sums up the records and is not one.")
        runs = {name: by_sa for name, by_sa in runs.items() if name not in sums}
    if not runs:
        raise Problem("the table has no runs.")
    if len(lines) == 1:
        raise Problem("the table has only one run. Give more, or save it again if it is cut short.", lines[0].number)
    ida.curves.extend(IdaCurve(record=name, runs=[by_sa[sa] for sa in sorted(by_sa)]) for name, by_sa in runs.items())
    _check_ratios(ida, collapse)
    _check_flags(ida, layout)
    if still := [
        c.record for c in ida.curves if any(not r.result.peak_drift_ratio and not r.result.outcome for r in c.runs)
    ]:
        warnings.append(
            f"a drift of zero in {listed(still, 6)} counts as a survival. If it collapsed there, write inf."
        )
    for warning in warnings:
        warn(f"The IDA table: {warning}")
    return ida


def _lines(layout: Layout, unit: str | None, drift_unit: DriftUnit | None, warnings: list[str]) -> list[_Line]:
    columns = layout.columns
    directions = {
        "".join(row.cells[place : place + 1]) for row in layout.body for place in columns.get("direction", ())
    }
    if verticals := sorted(name for name in directions if words.means(name, "vertical", "vertical letter")):
        warnings.append(f"its runs in the direction {listed(verticals)} are counted, though that may be the vertical.")
    naming = columns["record"] + (columns["direction"] if len(directions) > 1 else [])
    lines, drifts = [], []
    spellings: dict[str, str] = {}
    for row, outcome in zip(layout.body, read_outcomes(layout, warnings), strict=True):
        if len(row.cells) > len(layout.titles):
            raise Problem(
                f"{quoted(row.text)} has more cells than there are titles. Quote a name with a comma.", row.line
            )
        texts = {
            name: text for name, places in columns.items() if (text := "".join(row.cells[places[0] : places[0] + 1]))
        }
        if "record" not in texts:
            raise Problem("the record's name is missing. Give it on every row.", row.line)
        written = " ".join(unescape_cell(cell) for place in naming for cell in row.written[place : place + 1] if cell)
        texts |= {"record": spellings.setdefault(_as_seen(written), written), "outcome": outcome}
        lines.append(_Line(row.line, texts, {}))
        drifts.append(["".join(row.cells[place : place + 1]) for place in columns["peak_drift_ratio"]])
    _check_names(spellings.values())
    cells = [(line, name, line.texts[name]) for line in lines for name in _NUMERIC if name in line.texts]
    for line, texts_of_drift in zip(lines, drifts, strict=True):
        if any(map(_INFINITE.fullmatch, texts_of_drift)):
            line.figures["peak_drift_ratio"] = math.inf
        elif ended := next((name for name in ("not_converged", "collapsed") if _says(texts_of_drift[0], name)), None):
            line.texts["outcome"] = ended
        elif not (line.texts["outcome"] and all(is_missing(text) or text == "-" for text in texts_of_drift)):
            cells += [(line, "peak_drift_ratio", text) for text in texts_of_drift if any(texts_of_drift)]
    cells.sort(key=lambda cell: cell[0].number)
    values = read_cells([text.rstrip("% ") for _, _, text in cells], [line.number for line, _, _ in cells])
    factors = {
        "sa_g": intensity_factor(layout, unit, warnings),
        "peak_drift_ratio": drift_divisor(layout, drift_unit, warnings),
    }
    for (line, name, text), value in zip(cells, values.tolist(), strict=True):
        if name == "sa_g":
            value *= factors[name]
        value /= 100 if text.endswith("%") else factors[name] if name == "peak_drift_ratio" else 1
        line.figures[name] = max(abs(value), abs(line.figures[name])) if name in line.figures else value  # of drifts
    return lines


def _check_one_model(layout: Layout, lines: list[_Line]) -> None:
    """The runs of two frames under one record would be joined into one curve."""
    for place in layout.spare:
        if words.is_phrase(title := layout.titles[place], "model", "name"):
            first: dict[str, str] = {}
            for line, model in zip(lines, layout.cells(place), strict=True):
                if model and first.setdefault(line.texts["record"], model) != model:
                    several = f"by its column {quoted(title)}, it holds the IDAs of several frames"
                    raise Problem(f"{several}. Save a table for each, or remove that column.", line.number)


def _says(cell: str, outcome: str) -> bool:
    return cell[:1].isalpha() and words.means(cell, outcome)


def _as_seen(name: str) -> str:
    """Rows whose names look the same are of one record, whatever unseen characters a paste has brought along."""
    spaced = re.sub(r"\s", " ", unicodedata.normalize("NFC", name))
    return "".join(filter(str.isprintable, spaced))


def _check_names(names: Iterable[str]) -> None:
    """A slip in a name splits one record's curve in two, of which one never collapses."""
    first: dict[str, str] = {}
    for name in names:
        if (twin := first.setdefault("".join(_as_seen(name).casefold().split()), name)) != name:
            warn(f"{quoted(twin)} and {quoted(name)} are read as two records. If they are one, spell them alike.")


def _set_shared(message: Any, name: str, lines: list[_Line]) -> None:
    field = message.DESCRIPTOR.fields_by_name[name]
    values = [line.figures.get(name, line.texts.get(name, "").lower()) for line in lines]
    for line, value in zip(lines, values, strict=True):
        if value != values[0]:
            message = f"`{name}` differs from that on line {lines[0].number}: the row is damaged, or of another IDA."
            raise Problem(message, line.number)
    if lines and values[0] != "":
        setattr(message, name, _value(field, str(values[0]), lines[0]))


def _value(field: fields.Field, text: str, line: _Line) -> Any:
    try:
        return _parsed(field, text)
    except Problem as problem:
        raise Problem(f"{field.name}: {problem}", line.number) from None


@lru_cache(maxsize=64)
def _parsed(field: fields.Field, text: str) -> Any:
    return read_values(field, field.name, text)[0]


def _run(line: _Line, collapse: float) -> IdaRun:
    result = history_pb2.RunResult()
    if line.texts["outcome"]:
        result.outcome = _value(result.DESCRIPTOR.fields_by_name["outcome"], line.texts["outcome"], line)
    stopped = result.outcome not in (history_pb2.OUTCOME_UNSPECIFIED, history_pb2.OUTCOME_COMPLETED)
    drift = line.figures.get("peak_drift_ratio")
    if "sa_g" not in line.figures or (drift is None and not stopped):
        raise Problem(
            "the intensity or the drift is missing. Give both; a collapse may have the drift inf.", line.number
        )
    if not 0 <= line.figures["sa_g"] <= 1000 or (drift or 0) < 0 or (not line.figures["sa_g"] and drift):
        bounds = "the intensity must be above 0 and at most 1000 g, and the drift not negative"
        raise Problem(f"{bounds}.{' Give its absolute value.' * ((drift or 0) < 0)}", line.number)
    if drift == math.inf and not stopped:
        result.outcome = history_pb2.OUTCOME_COLLAPSED
    if drift in (None, math.inf):  # a result holds no infinity
        drift = collapse if result.outcome == history_pb2.OUTCOME_COLLAPSED else 0.0
    result.peak_drift_ratio = drift or 0.0
    return IdaRun(
        record=line.texts["record"], sa_g=line.figures["sa_g"], scale=line.figures.get("scale", 0.0), result=result
    )


def _check_ratios(ida: IdaResult, collapse: float) -> None:
    """Drifts in percent, read as ratios, would make nearly every run a collapse."""

    def beyond(run: IdaRun) -> bool:
        return run.result.outcome <= history_pb2.OUTCOME_COMPLETED and run.result.peak_drift_ratio > collapse

    runs = [run for curve in ida.curves for run in curve.runs]
    cure = "If the drifts are percentages, put % in their title, or give --drift-unit percent."
    if sum(beyond(curve.runs[0]) for curve in ida.curves) > len(ida.curves) / 2:
        raise Problem(f"most records pass a drift ratio of {collapse:g} in their weakest run. {cure}")
    if sum(map(beyond, runs)) > len(runs) / 2:
        warn(f"Most runs of the IDA table pass a drift ratio of {collapse:g}, and count as collapses. {cure}")


def _check_flags(ida: IdaResult, layout: Layout) -> None:
    """OpenSees returns 0 for success, so a column of 0 and 1 may mean the opposite of its title."""
    ends = (history_pb2.OUTCOME_COLLAPSED, history_pb2.OUTCOME_NOT_CONVERGED)
    flags = [layout.title(name) for name in ("completed", "not_converged", "collapsed") if name in layout.columns]
    if "outcome" in layout.columns and return_codes(layout.cells(layout.columns["outcome"][0])):
        flags.append(layout.title("outcome"))
    weakest = [curve.runs[0].result for curve in ida.curves if curve.runs[1:]]
    if flags and sum(run.outcome in ends and 0 < run.peak_drift_ratio < 0.02 for run in weakest) > len(weakest) / 2:
        cure = "Put an `outcome` column in its place, with completed, collapsed or not_converged."
        raise Problem(f"by {listed(flags)}, most records fail in their weakest run: it may mean the opposite. {cure}")
