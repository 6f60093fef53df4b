"""USGS SMC: eleven lines of text, 48 integers, 50 reals, comments, then the values in cm/s²."""

from dataclasses import replace

from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import IN_STRUCTURE, Channel, check_peak, counted, is_vertical, refuse_other_motion
from sidesway.files.records.timing import from_pairs

_KIND = r"^ [0-7] ((?:un)?corrected accelerogram|velocity|displacement|(?:response|fourier amplitude) spectr\w+)"
_INTEGERS = r"^.*(?=\n\s*^(?: -?\d++){8} $)"
# Places in the headers, counted from 0.
_TILT, _AZIMUTH, _COUNT, _PROBLEM, _STRUCTURE = 12, 13, 16, 17, 18
_RATE, _EXTREMES = 1, [29, 31]
_UNDEFINED = 1e38


def recognises(file: Block) -> bool:
    if file.take(3)[0].find(_KIND):
        return bool(file.find(r"\bcomponent =|-32768"))
    return bool(file.take(1)[0].find(r"^ (\*|0 unknown) $") and file.find("-32768 -32768"))


def read(file: Block) -> list[Channel]:
    kind = file.word(_KIND)
    if not kind:
        cure = "If it is acceleration, make that line `1 UNCORRECTED ACCELEROGRAM` or `2 CORRECTED ACCELEROGRAM`."
        raise Problem(f"the first line of this SMC file does not say what it holds. {cure}")
    refuse_other_motion(kind)
    integer_lines, rest = file.after(file.need(_INTEGERS, "its integer values")).take(6)
    real_lines, rest = rest.take(10)
    integers, reals = integer_lines.numbers(), real_lines.numbers(15)
    if (len(integers), len(reals)) != (48, 50):
        raise Problem("its numeric header is incomplete. Fetch the file again.", integer_lines.line)
    comments = rest.find(r"\A(?:\s*+\|.*)++")
    values = (rest.after(comments) if comments else rest).numbers(10)
    label = file.word(r"component = (\S+)") or f"{integers[_AZIMUTH]:.0f}"
    vertical = integers[_TILT] in (0, 180) or is_vertical(label)
    channel = Channel(values, None, "cm/s2", label, vertical, uncorrected=kind.lower().startswith("un"))
    values = counted(values, integers[_COUNT])
    if 0 < reals[_RATE] < _UNDEFINED:
        channel = replace(channel, values=values, dt=float(1 / reals[_RATE]))
    else:
        channel = from_pairs(values, channel)
    peak = abs(reals[_EXTREMES]).max()
    warnings = check_peak(channel.values, f"{peak:.4e}" if peak < _UNDEFINED else None)
    if integers[_PROBLEM] == 1:
        warnings += ("the USGS has flagged a problem in it. Read the comments in its header.",)
    if integers[_STRUCTURE] > 0:
        warnings += (IN_STRUCTURE,)
    return [replace(channel, warnings=warnings)]
