"""AFAD's older text format: a header, then the three components side by side, in gal."""

import re

from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import Channel, check_peak, counted, is_vertical, stated_unit


def recognises(file: Block) -> bool:
    return bool(file.find(r"^ STRONG GROUND MOTION RECORDS OF T"))


def read(file: Block) -> list[Channel]:
    count = file.number(r"^ NUMBER OF DATA : #", "the number of data")
    dt = file.number(r"^ SAMPLING INTERVAL \(sec\) : #", "the sampling interval")
    peaks = file.need(r"^.{0,20}PGA VALUES \((\S+)\) :(.*)", "the peak values and their unit")
    unit = stated_unit(peaks[1])
    titles = file.need(r"^ [A-Z]-?[A-Z]?(?:[\t\x20;,]+[A-Z]-?[A-Z]?){2} $", "the names of the three columns")
    values = file.after(titles).numbers()
    channels = []
    for column, label in enumerate(re.findall(r"[\w-]+", titles[0])):
        series = counted(values[column::3], count)
        warnings = check_peak(series, Block(peaks[2]).word(rf"\({label}\) #"))
        channels.append(Channel(series, dt, unit, label, is_vertical(label), uncorrected=True, warnings=warnings))
    if len(values) % 3:
        raise Problem("a row lacks one of its three values. Fetch it again.")
    return channels
