"""The text files of Taiwan's CWB (now CWA): `#Key: value` lines, then a time and three components on each line."""

import re
from dataclasses import replace

from sidesway.files.numbers import to_float
from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import Channel, check_peak, is_vertical, stated_unit
from sidesway.files.records.timing import read_times

_SEQUENCE = r"^\W{0,3}Data Sequence : Time\b(.*)"


def recognises(file: Block) -> bool:
    top = file.take(40)[0]
    return bool(top.find(_SEQUENCE) and top.find(r"^\W{0,3}(Station Code|Amplitude Unit)"))


def read(file: Block) -> list[Channel]:
    labels = re.findall(r"[A-Za-z]+", file.need(_SEQUENCE, "the order of the columns")[1])
    rate = file.number(r"Sample Rate \(Hz\) : #", "the sample rate")
    length = file.number(r"Record Length \(sec\) : #", "the record's length")
    unit = stated_unit(file.need(r"Amplitude Unit : (\S+)", "the unit")[1])
    values = file.after(file.need(r"\A(?:\s*+[^-+.\d\s].*)++", "data after it")).numbers(10)
    if not labels or len(values) % (len(labels) + 1) or len(values) < 2 * (len(labels) + 1):
        raise Problem("a row lacks one of its values. Fetch the file again.")
    table = values.reshape(-1, len(labels) + 1)
    dt, _ = read_times(table[:, 0])
    if not dt or abs(dt * rate - 1) > 0.01:
        raise Problem(f"its times do not follow the stated rate of {rate:g} Hz: a row may be missing. Fetch it again.")
    if not -0.5 < len(table) - length * rate < 1.5:
        raise Problem(f"{len(table)} points at {rate:g} Hz do not last the stated {length:g} s: it may be truncated.")
    channels = []
    for label, series in zip(labels, table.T[1:], strict=True):
        channel = Channel(series, 1 / rate, unit, label, is_vertical(label), uncorrected=True)
        if extremes := file.find(rf"Amplitude MAX\. {label} : # ~ #"):
            peak = max(extremes.groups(), key=lambda extreme: abs(to_float(extreme)))
            channel = replace(channel, warnings=check_peak(series, peak))
        channels.append(channel)
    return channels
