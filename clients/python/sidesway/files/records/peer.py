"""PEER AT2: a few lines of text, the count and step in one of two layouts, then the values."""

import re

from sidesway.files.numbers import to_float
from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import Channel, counted, is_vertical, refuse_other_motion, stated_unit
from sidesway.files.records.timing import in_seconds, unit_after

_TITLE = r"^\W{0,3}(?:PEER (?:NGA )?STRONG MOTION DATABASE RECORD|PACIFIC ENGINEERING AND)"
_SIZES = r"^\W{0,3}NPTS = (\d{1,9}) [,;]? DT = #|^ (\d{1,9})[^\S\n]++# NPTS [,;]? DT"
_KIND = r"^\W{0,3}(?:accel|veloc|displ)\w* (?:time|in\b).*"


def recognises(file: Block) -> bool:
    top = file.take(12)[0]
    return bool(top.find(_TITLE) or (top.find(_SIZES) and top.find(_KIND)))


def read(file: Block) -> list[Channel]:
    if file.text.count("NPTS") < 2:
        return [_record(file)]
    parts = file.parts(_TITLE)  # files that were joined end to end
    if len(parts) != len(file.parts(_SIZES)) and file.parts(_SIZES)[1:]:
        raise Problem("it holds several records, each with its NPTS and DT. Keep one in each file.")
    return [_record(part) for part in (parts if parts[1:] else [file])]


def _record(file: Block) -> Channel:
    sizes = file.need(_SIZES, "the line with NPTS and DT")
    count, dt = (to_float(group) for group in sizes.groups() if group)
    dt = in_seconds(dt, unit_after(sizes.string[sizes.end() :]))
    header = file.before(sizes)
    kind = header.need(_KIND, "the line that says what it holds, such as ACCELERATION TIME SERIES IN UNITS OF G")
    refuse_other_motion(kind[0])
    unit = Block(kind[0]).word(r"\b(?:units of|in(?! units)\b) ([^\s,;\"]+)")
    values = counted(file.after(sizes).until(r"^[*\s]{0,9}end\b").numbers(), count)
    # The component ends the line above: "Kobe, 1/16/1995, Nishi-Akashi, UP", in old files before "(CDMG STATION 1)".
    title = header.before(kind).text.rstrip().rpartition("\n")[2]
    label = re.split(r"[,;\s]+", re.sub(r"\([^()]*\)?[\s,;]*$", "", title[:300]).strip(' ,;"\t'))[-1]
    return Channel(values, dt, stated_unit(unit) if unit else None, label, is_vertical(label))
