"""SAC and miniSEED, read through ObsPy, which is an optional extra. Neither format can be trusted for a unit."""

import io
import re
import warnings
from typing import Any

import numpy as np

from sidesway.files.problems import OtherContent, Problem
from sidesway.files.records.channel import Channel, is_vertical, refuse_counts, refuse_other_motion
from sidesway.files.records.traces import whole_traces

_NAMES = {"SAC": "SAC", "SACXY": "SAC", "MSEED": "miniSEED"}
_SAC_HEADER, _SAC_VERSION = 632, slice(304, 308)
_SAC_KINDS = {6: "displacement", 7: "velocity", 8: "acceleration", 50: "volts"}
_LEAST_PEAK_NM = 1e6  # SAC defines acceleration in nm/s², which many programs ignore. No other unit reaches this.


def format_of(data: bytes) -> str:
    """ObsPy's name for the format, or an empty string."""
    if len(data) >= _SAC_HEADER and data[_SAC_VERSION] in (b"\6\0\0\0", b"\0\0\0\6", b"\7\0\0\0", b"\0\0\0\7"):
        return "SAC"
    if data.count(b"-12345.0", 0, 1100) > 20:
        return "SACXY"
    return "MSEED" if re.match(rb"MS\x03|[\d \0]{6}[DRQM][ \0]", data) and b"\0" in data[8:64] else ""


def read(data: bytes, form: str) -> list[Channel]:
    name, export = _NAMES[form], "export two columns of text: time and acceleration."
    try:
        with warnings.catch_warnings(action="ignore"):
            import obspy
    except ImportError:
        raise OtherContent(f"it is a {name} file, which needs ObsPy. Run `pip install obspy`, or {export}") from None
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            traces = list(obspy.read(io.BytesIO(data), format=form, check_compression=False))
        # ObsPy gives what it could read of a damaged miniSEED file, and does not always warn.
        whole = form != "MSEED" or not (
            any(issubclass(warning.category, UserWarning) for warning in caught)
            or len(data) % min(trace.stats.mseed.record_length for trace in traces)
        )
    except Exception:  # ObsPy passes on whatever its parsers raise
        whole = False
    if not whole:
        raise Problem(f"ObsPy cannot read all of this {name} file. Fetch it again, or {export}")
    return whole_traces(traces, lambda trace: str(trace.id), lambda trace: _channel(trace, name))


def _channel(trace: Any, name: str) -> Channel:
    sac, code = trace.stats.get("sac", {}), str(trace.stats.channel)
    kind = _SAC_KINDS.get(sac.get("idep"), "")
    refuse_other_motion(kind)
    if trace.data.dtype.kind not in "fiu" or not len(trace.data):
        raise OtherContent("it holds no samples.")
    values = np.array(trace.data, dtype=float)
    if not np.isfinite(values).all():
        raise Problem("some of its samples are not finite numbers. Fetch it again.")
    in_nanometres = kind == "acceleration" and np.abs(values).max() > _LEAST_PEAK_NM
    if kind == "volts" or (values.any() and not in_nanometres and (values == values.round()).all()):
        refuse_counts()
    warnings: tuple[str, ...] = ()
    if not kind and len(code) == 3 and code[1] == "H":
        warnings += ("its channel code is that of a seismometer, which records velocity. Check that it was converted.",)
    if sac.get("scale", 1) not in (0, 1):
        warnings += (f"its header names a factor of {sac['scale']:g}, but the values are taken as they stand.",)
    dt = float(f"{trace.stats.delta:.7g}")  # SAC keeps it in single precision
    vertical = is_vertical(code) or is_vertical(code[-1:]) or sac.get("cmpinc") in (0, 180)
    if in_nanometres:
        return Channel(values * 1e-9, dt, "m/s2", code, vertical, warnings=warnings)
    doubt = f"a {name} file does not vouch for its unit, which from ObsPy is m/s2"
    return Channel(values, dt, None, code, vertical, unit_doubt=doubt, warnings=warnings)
