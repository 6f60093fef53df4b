"""Volume 1 files of Iran's BHRC: for each component, text, fourteen lines of numeric header, then the values."""

from dataclasses import replace

from sidesway.files.numbers import to_float
from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import Channel, counted, is_vertical, stated_unit
from sidesway.files.records.timing import from_pairs

_START = r"^ \* VOL1\w* FILE"


def recognises(file: Block) -> bool:
    return bool(file.find(_START))


def read(file: Block) -> list[Channel]:
    return [_component(part) for part in file.parts(_START)]


def _component(part: Block) -> Channel:
    label = part.need(r"^ COMP (\w+)", "the component")[1]
    count = part.number(r"NO\. OF POINTS = #", "the number of points")
    duration = part.number(r"DURATION = #", "the duration")
    units = part.need(r"^ UNITS ARE SEC\w* AND (\S+)", "the units")
    unit = stated_unit(units[1])
    reals, data = part.after(units).take(7)[1].take(7)
    values = data.until(r"^ /&").numbers(13)
    channel = Channel(values, None, unit, label, is_vertical(label), uncorrected=True)
    if len(values) == 2 * count:
        return from_pairs(values, channel)
    values = counted(values, count)
    rate = to_float(reals.take(1)[1].word("#") or "0") or (count / duration if duration > 0 else 0)
    if rate <= 0 or abs(count / rate - duration) > 0.01 + 2 / rate:
        raise Problem(f"{count:.0f} points at {rate:g} a second do not last the stated {duration:g} s.", part.line)
    return replace(channel, values=values, dt=1 / rate)
