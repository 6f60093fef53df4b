"""GeoNet V1A and V2A: for each component, text, ten lines of numbers, then acceleration, velocity and displacement."""

from sidesway.files.numbers import to_float
from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import Channel, check_peak, counted, is_vertical, stated_unit

_START = r"^ (?:un)?corrected accelerogram"
_COUNTS, _STEP = slice(33, 36), 25  # places in the integer and the real header, counted from 0


def recognises(file: Block) -> bool:
    top = file.take(8)[0]
    return bool(top.find(_START) and top.find(r"^ Site\b"))


def read(file: Block) -> list[Channel]:
    return [_component(part) for part in file.parts(_START)]


def _component(part: Block) -> Channel:
    label = part.need(r"^ Component (\S+)", "the component")[1]
    peak = part.need(r"^ Acceleration : peak # (\S+)", "the peak acceleration")
    count = part.number(r"^ Number of points #", "the number of points")
    last_text = part.need(r"^.*(?=\n\s*^(?: -?\d++){10} $)", "its integer values")
    integers, rest = part.after(last_text).take(4)
    reals, data = rest.take(6)
    counts, steps = integers.numbers()[_COUNTS], reals.numbers(8)
    if len(counts) != 3 or counts[0] != count or len(steps) != 60:
        raise Problem("its numeric header is incomplete, or disagrees with its text. Fetch it again.", part.line)
    dt = float(steps[_STEP])
    duration = part.number(r"\bDuration #", "the duration")
    if abs(count * dt - duration) > 0.01 * duration + 2 * dt:
        raise Problem(f"{count:.0f} points at {dt:g} s do not last the stated {duration:g} s.", part.line)
    values = counted(counted(data.numbers(8), counts.sum())[: int(count)], count)
    values = values * to_float(part.word(r"^ Raw readings in units of #") or "1")
    vertical = is_vertical(label) or bool(part.find(r"^ Component.*Vertical"))
    raw = part.text.lstrip().lower().startswith("un")
    return Channel(values, dt, stated_unit(peak[2]), label, vertical, raw, warnings=check_peak(values, peak[1]))
