"""K-NET and KiK-net ASCII: seventeen header lines, then the recorder's counts."""

from sidesway.files.numbers import to_float
from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import Channel, check_peak, counted, is_vertical, stated_unit, unit_ratio

# KiK-net numbers its channels: three in the borehole, then three at the surface.
_NUMBERED = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def recognises(file: Block) -> bool:
    return bool(file.find(r"^ Origin Time \d") and file.find(r"^ Depth\. \(km\)"))


def read(file: Block) -> list[Channel]:
    rate = file.number(r"^ Sampling Freq\(Hz\) #", "the sampling frequency")
    duration = file.number(r"^ Duration Time\(s\) #", "the duration")
    scale = file.need(r"^ Scale Factor # \((\S+)\) / #", "the scale factor")
    if rate <= 0 or to_float(scale[3]) <= 0:
        raise Problem("its sampling frequency and scale factor must be positive. Fetch it again.")
    data = file.after(file.need(r"^ Memo\.", "its last line, Memo."))
    counts = counted(data.numbers(), round(min(rate * duration, 1e12), 0))
    if data.text[-1].isdigit() and len(counts) > 9 and abs(counts[-1]) < 0.2 * abs(counts[-9:-1]).min():
        raise Problem("the last number is cut short: the file is truncated. Fetch it again.")
    values = (counts - counts.mean()) * to_float(scale[1]) / to_float(scale[3])  # the counts carry the sensor's offset
    unit = stated_unit(scale[2])
    warnings = check_peak(values, file.word(r"^ Max\. Acc\. \(gal\) #"), unit_ratio("gal", unit))
    direction = file.need(r"^ Dir\. (\S+)", "the direction")[1]
    label = _NUMBERED.get(direction, direction)
    if label.endswith("1"):
        warnings += ("recorded in a borehole, not at the surface.",)
    return [Channel(values, 1 / rate, unit, label, is_vertical(label), uncorrected=True, warnings=warnings)]
