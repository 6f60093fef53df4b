"""USC's volume 1: for each component, text, 100 integers, 50 reals, then a time before each value."""

from sidesway.files.records.block import Block
from sidesway.files.records.channel import Channel, counted, is_vertical, stated_unit
from sidesway.files.records.timing import from_pairs

_START = r"^ FILE \d+ OF UNCORRECTED ACCELEROGRAM DATA"
_HEADER_LINES = 14


def recognises(file: Block) -> bool:
    return bool(file.take(3)[0].find(_START))


def read(file: Block) -> list[Channel]:
    return [_component(part) for part in file.parts(_START)]


def _component(part: Block) -> Channel:
    label = part.need(r"\bCOMP\b\.? (\w+)", "the component")[1]
    count = part.number(r"NO\. OF POINTS = #", "the number of points")
    unit = stated_unit(part.need(r"^ UNITS ARE SEC\w* AND (\S+)", "the units")[1])
    last_text = part.need(r"^.*(?=\n\s*^(?:[\x20\d-]{4}\d){16} $)", "its integer values")
    data = part.after(last_text).take(_HEADER_LINES)[1].until(r"^\W*(?:/&|END\b|EOF\b)")
    pairs = counted(data.numbers(7), 2 * count)
    return from_pairs(pairs, Channel(pairs, None, unit, label, is_vertical(label), uncorrected=True))
