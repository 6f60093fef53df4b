"""CSMIP (CGS, CDMG) volumes 1 and 2: for each channel, text, numeric headers, the values, and a line `/&`."""

from sidesway.files.numbers import to_float
from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import (
    Channel,
    check_peak,
    counted,
    is_vertical,
    refuse_other_motion,
    stated_unit,
    unit_ratio,
)
from sidesway.files.records.timing import from_pairs

_CORRECTED, _UNCORRECTED = r"^ Corrected accelerogram", r"^ Uncorrected accelerogram"
_SERIES = r"^ (\d{1,9}) (?:points of (accel|veloc|displ)\w* data|accelerogram points)\b(.*)"
_END = r"^ /&"


def recognises(file: Block) -> bool:
    top = file.take(12)[0]
    return bool(
        top.find(rf"{_CORRECTED}|{_UNCORRECTED}|^ Response and Fourier") and top.find(r"\bChan \d+ :|^ Station No")
    )


def read(file: Block) -> list[Channel]:
    refuse_other_motion(file.word(r"^ (Response and Fourier.*)") or "")
    corrected = bool(file.find(_CORRECTED))  # whose header quotes that of the uncorrected file
    return [_channel(part, corrected) for part in file.parts(_CORRECTED if corrected else _UNCORRECTED)]


def _channel(part: Block, corrected: bool) -> Channel:
    name = part.need(r"\bChan (\d+) : (\w*)", "the channel")
    label = name[2] or name[1]
    body = part.until(_END)
    series = body.parts(_SERIES)
    if not series and not corrected:
        return _digitised(body, label)
    start = part.need(_SERIES, "the line that starts the data")
    refuse_other_motion(start[2] or "")
    about = Block(start[3])
    unit = stated_unit(about.need(r"(?:units :|units of|\bin\b(?! units)) ([^\s),]+)", "the unit")[1])
    rate = to_float(about.word(r"at # pts/sec") or part.word(r"\bat # samples/sec") or "0")
    dt = 1 / rate if rate > 0 and not corrected else about.number(r"spaced at # sec", "the time step")
    width = int(about.word(r"\( \d* [FE](\d\d?)\.") or 0)
    # Velocity and displacement are counted too: a file cut there has lost the channels that follow.
    if corrected and len(series) < 3 and body is part:
        raise Problem("the channel that starts here has no end: the file is truncated. Fetch it again.", part.line)
    values, *_ = (counted(one.take(1)[1].numbers(width), one.number(_SERIES, "the count")) for one in series)
    peak = part.find(r"^ Peak acceleration = # (\S+)" if corrected else r"\bMax = # (g(?:/10)?)")
    warnings = check_peak(values, peak[1], unit_ratio(stated_unit(peak[2]), unit)) if peak else ()
    return Channel(values, dt, unit, label, is_vertical(label), not corrected, warnings=warnings)


def _digitised(body: Block, label: str) -> Channel:
    """Volume 1 from film: after 13 lines of text and 14 of numbers, a time before each value."""
    count = body.number(r"No\. of points = #", "the number of points")
    unit = stated_unit(
        body.need(r"Units of uncor\w* accel\w* are sec\w* and ([\w/]+)", "the line that starts the data")[1]
    )
    integers = body.need(r"^(?:[\x20\d-]{4}\d){16} $", "its integer values")
    pairs = counted(body.after(integers).take(13)[1].numbers(7), 2 * count)
    warnings = check_peak(pairs[1::2], body.word(r"\bMax = # g\b(?!/)"), unit_ratio("g", unit))
    return from_pairs(pairs, Channel(pairs, None, unit, label, is_vertical(label), uncorrected=True, warnings=warnings))
