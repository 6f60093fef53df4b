"""COSMOS 1.20: for each channel, text, integer and real headers, comments, then the values."""

import numpy as np

from sidesway.files.numbers import Floats, to_float
from sidesway.files.problems import OtherContent, Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import (
    IN_STRUCTURE,
    Channel,
    acceleration_unit,
    check_peak,
    counted,
    is_vertical,
    refuse_other_motion,
    stated_unit,
)

_START = r"^.{0,40}\(Format v\d\d\.\d\d with"
# Places in the headers, counted from 1 as in the specification.
_STAGE, _UNIT_CODE, _STATION_TYPE, _AZIMUTH, _RELATIVE_AZIMUTH = 1, 3, 19, 54, 55
_RECORDER_STEP_S, _STEP_MS, _PEAK = 34, 62, 64
_UNITS = {2: "g", 4: "cm/s2", 7: "in/s2", 10: "gal", 11: "mg"}
_VERTICAL_AZIMUTHS = {400: "up", 401: "down", 402: "vertical"}


def recognises(file: Block) -> bool:
    return bool(file.find(_START))


def read(file: Block) -> list[Channel]:
    channels, others = [], []
    for part in file.parts(_START):
        try:
            channels.append(_channel(part))
        except OtherContent as other:  # some files hold the velocity and displacement too
            others.append(other)
    if not channels:
        raise others[0]
    return channels


def _channel(part: Block) -> Channel:
    refuse_other_motion(part.text[:26])
    integers, reals = _header(part, "Integer"), _header(part, "Real")
    data = part.need(r"^ (\d{1,9}) ([a-z][^\n|]{0,30}?)\b(?:pts|points)\b(.*)", "the line that starts the data")
    refuse_other_motion(data[2])
    about = Block(data[3])
    named = about.word(r"units = ([^\s(,]+)") or ""
    if named.lower().startswith("count"):
        raise OtherContent("it holds the recorder's raw counts (volume 0). Use the volume 1 or 2 file.")
    unit = acceleration_unit(named) or stated_unit(_UNITS.get(int(integers[_UNIT_CODE]), named))
    width = about.word(r"\( \d* [FE](\d\d?)\.")
    values = counted(part.after(data).until(r"^ (End.of.data|/&)").numbers(int(width or 0)), int(data[1]))
    dt = float(reals[_STEP_MS] / 1000 if reals[_STEP_MS] > 0 else reals[_RECORDER_STEP_S])
    length = about.word(r"approx # sec")
    if length and abs(len(values) * dt - to_float(length)) > 1.5 + 0.02 * to_float(length):
        raise Problem(f"{len(values)} points at {dt:g} s do not last the stated {length} s. Fetch it again.", part.line)
    warnings = check_peak(values, None if reals[_PEAK] == -999 else f"{reals[_PEAK]:f}".rstrip("0"))
    if 10 <= integers[_STATION_TYPE] <= 20:
        warnings += (IN_STRUCTURE,)
    azimuth = int(integers[_AZIMUTH if integers[_AZIMUTH] >= 0 else _RELATIVE_AZIMUTH])
    written = part.word(r"^ Sta Chan?[^:\n]*: (\w+)") or ""
    code = part.word(r"<SCNL> [^.\s]+\.(\w{3})\b") or ""
    label = _VERTICAL_AZIMUTHS.get(azimuth, str(azimuth) if 0 <= azimuth <= 360 else code or written)
    raw = integers[_STAGE] in (0, 1) or "uncorrected" in part.text[:26].lower()
    vertical = is_vertical(label) or is_vertical(written) or is_vertical(code)
    return Channel(values, dt, unit, label, vertical, uncorrected=raw, warnings=warnings)


def _header(part: Block, kind: str) -> Floats:
    """The values of a numeric header, indexed from 1."""
    start = part.need(
        rf"^ (\d{{1,4}}) {kind}.header values follow on (\d{{1,3}}) lines(.*)", f"its {kind.lower()} values"
    )
    width = Block(start[3]).word(r"\( \d* [FE](\d\d?)\.")
    values = part.after(start).take(int(start[2]))[0].numbers(int(width or 0))
    if len(values) != int(start[1]) or len(values) < _PEAK:
        raise Problem(f"its {kind.lower()} header is incomplete. Fetch the file again.", part.line)
    return np.concatenate([[0.0], values])
