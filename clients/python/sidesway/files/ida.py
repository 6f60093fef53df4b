"""IDA results: our JSON, our CSV, and the tables of other programs."""

from collections.abc import Iterator
from typing import Any, get_args

from sidesway.files import fields, limits, words
from sidesway.files.archives import is_zip
from sidesway.files.ida_columns import REQUIRED
from sidesway.files.ida_heading import DriftUnit
from sidesway.files.ida_table import read_table
from sidesway.files.intensity import given_factor
from sidesway.files.json_text import holds_json, looks_like_json, parse_any_json
from sidesway.files.problems import Problem, quoted, reading
from sidesway.files.results import fill_from_json, unwrap
from sidesway.files.tables import read_rows
from sidesway.files.text import PathLike, decode, read_bytes
from sidesway.files.writing import Cell
from sidesway.v1.ida_pb2 import IdaResult

IDA_COLUMNS = (
    *("record", "sa_g", "scale", "peak_drift_ratio", "outcome", "intensity_measure", "period_s", "tracing"),
    # Without these, PSDA from the table would judge a concrete frame by the drifts of a steel one.
    *("io_drift_ratio", "cp_drift_ratio", "collapse_drift_ratio"),
)


def load_ida(
    path: PathLike, *, period: float | None = None, unit: str | None = None, drift_unit: DriftUnit | None = None
) -> IdaResult:
    """An IDA from JSON, or from a table with at least the columns `record`, `sa_g` and `peak_drift_ratio`.

    `period` is that of its Sa in seconds, or 0 for PGA, for a table whose columns do not state it. So are
    `unit`, that of its intensities, such as "m/s2", and `drift_unit`, which is "ratio" or "percent".
    """
    with reading(path):
        if drift_unit not in (None, *get_args(DriftUnit)):
            raise Problem(f"{quoted(str(drift_unit))} is not a unit of drift. Give ratio or percent.")
        data = read_bytes(path, limits.RESULT_BYTES)
        text = "" if is_zip(data) or data.startswith(b"\xd0\xcf") else decode(data)
        if not looks_like_json(text) and not holds_json(text):
            return read_table(read_rows(data), period, unit, drift_unit)
        ida = _from_json(parse_any_json(text), text)
        if period is not None and abs(period - ida.period_s) > 0.005 * period:
            raise Problem(f"it is for a period of {ida.period_s:g} s, not the {period:g} s given. Drop the option.")
        if unit is not None:
            given_factor(unit, 1.0)
        if drift_unit == "percent":
            raise Problem("its drifts are ratios, not percentages. Drop the option.")
        return ida


def _from_json(content: Any, text: str) -> IdaResult:
    if not _is_ours(content):
        has_runs = words.said(text, "drift", "demand", "record", "intensity")
        what = "another program's JSON" if has_runs else "not a valid IdaResult, and names no runs"
        raise Problem(f"it is {what}. Save the IDA as a table with a row for each run: {', '.join(REQUIRED)}.")
    result = unwrap(content) if "format_version" in content else IdaResult()
    if not isinstance(result, IdaResult):
        raise Problem(f"it holds a {result.DESCRIPTOR.name}, not an IDA. Give the result of `sidesway ida`.")
    if "format_version" not in content:
        fill_from_json(result, content["result"] if list(content) == ["result"] else content)
    if not result.curves:
        raise Problem("it holds no IDA curves. Give the result of `sidesway ida`.")
    return result


def _is_ours(content: Any) -> bool:
    if not isinstance(content, dict):
        return False
    if "format_version" in content and "type" in content:
        return True
    inner = content["result"] if list(content) == ["result"] else content
    curves = inner.get("curves") if isinstance(inner, dict) else None
    return (
        isinstance(curves, list)
        and all(isinstance(curve, dict) and "record" in curve for curve in curves)
        and (not curves or any("runs" in curve for curve in curves))
    )


def ida_rows(ida: IdaResult) -> Iterator[tuple[Cell, ...]]:
    """A row of IDA_COLUMNS for each run, which `load_ida` reads back."""
    drifts = ida.limit_drifts
    shared = (
        *(_choice(ida, "intensity_measure"), _optional(ida, "period_s"), _choice(ida, "tracing")),
        *(_optional(drifts, "io_drift_ratio"), _optional(drifts, "cp_drift_ratio")),
        _optional(ida, "collapse_drift_ratio"),
    )
    for curve in ida.curves:
        for run in curve.runs:
            yield (
                curve.record,
                run.sa_g,
                run.scale,
                run.result.peak_drift_ratio,
                _choice(run.result, "outcome"),
                *shared,
            )


def _choice(message: Any, name: str) -> str | None:
    number = getattr(message, name)
    return fields.enum_names(message.DESCRIPTOR.fields_by_name[name].enum_type)[number] if number else None


def _optional(message: Any, name: str) -> float | None:
    return getattr(message, name) if message.HasField(name) else None
