"""The text files of China's strong-motion network (CSMNC): some fifteen lines of text, then one component."""

from sidesway.files.numbers import to_float
from sidesway.files.records.block import Block
from sidesway.files.records.channel import (
    Channel,
    check_peak,
    counted,
    is_vertical,
    refuse_other_motion,
    stated_unit,
)
from sidesway.files.records.timing import in_seconds, unit_after

_SIZES = r"^ NO\. OF POINTS : (\d{1,9}) EQUALLY SPACED INTERVALS OF : #"


def recognises(file: Block) -> bool:
    top = file.take(20)[0]
    return bool(top.find(_SIZES) and top.find(r"^ COMP\."))


def read(file: Block) -> list[Channel]:
    label = file.need(r"^ COMP\. (\S+)", "the component")[1]
    kind = file.need(r"^(.*)\bUNIT : (\S+)", "the unit")
    refuse_other_motion(kind[1])
    sizes = file.need(_SIZES, "the count and the step")
    rest = file.after(sizes)
    text = rest.find(r"\A(?:\s*+[^-+.\d\s].*)++")
    values = counted((rest.after(text) if text else rest).numbers(), int(sizes[1]))
    warnings = check_peak(values, file.word(r"^ PEAK VALUE : #"))
    dt, raw = in_seconds(to_float(sizes[2]), unit_after(sizes.string[sizes.end() :])), "UNCORRECTED" in kind[1].upper()
    return [Channel(values, dt, stated_unit(kind[2]), label, is_vertical(label), raw, warnings=warnings)]
