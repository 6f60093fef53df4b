"""The first ITACA format: ten header lines, then five values a line."""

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


def recognises(file: Block) -> bool:
    return bool(file.find(r"^ Event Date & Time :") and file.find(r"^ Station Code / Name :"))


def read(file: Block) -> list[Channel]:
    refuse_other_motion(file.word(r"^([^:\n]*spectr[^:\n]*)$") or "")
    kind = file.need(r"^ (\w+) time series in (\S+)", "the line that names the series and its unit")
    refuse_other_motion(kind[1])
    unit = stated_unit(kind[2])
    dt = file.number(r"^ Time Increment \(s\) : #", "the time increment")
    values = counted(file.after(kind).numbers(14), file.number(r"^ Number of Data : #", "the number of data"))
    peak = file.find(r"^ PGA \((\S+)\) : #")
    warnings = check_peak(values, peak[2], unit_ratio(stated_unit(peak[1]), unit)) if peak else ()
    label = file.word(r"^ Orientation :(.*)") or ""
    raw = file.find(r"^ Processing Info :.*(uncorrected|unprocessed|not processed|none)")
    return [Channel(values, dt, unit, label, is_vertical(label), bool(raw), warnings=warnings)]
