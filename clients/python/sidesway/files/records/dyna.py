"""The DYNA 1.2 format of ESM, ITACA and AFAD: `KEY: value` lines, then one value a line."""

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
    return bool((file.find(r"^ EVENT_NAME :") and file.find(r"^ EVENT_ID :")) or file.find(r"^ HEADER_FORMAT : DYNA"))


def read(file: Block) -> list[Channel]:
    refuse_other_motion(file.need(r"^ DATA_TYPE :(.*)", "DATA_TYPE")[1])
    unit = stated_unit(file.need(r"^ UNITS : (\S+)", "UNITS")[1])
    dt = file.number(r"^ SAMPLING_INTERVAL_S : # $", "SAMPLING_INTERVAL_S")
    last_key = file.need(r"^ [A-Z]\S{2,60} :.*(?=\s+^ [-+.\d])", "data after it")
    values = counted(file.after(last_key).numbers(), file.number(r"^ NDATA : #", "NDATA"))
    peak = file.find(r"^ PGA_(\S+?) : #")
    stream = file.word(r"^ STREAM :(.*)") or ""
    raw = file.find(
        r"^ PROCESSING : (none|not|unprocessed)|^ BASELINE_CORRECTION :.*\bNOT\b|^ DATA_TYPE :.*(raw|unproc)"
    )
    warnings = check_peak(values, peak[2], unit_ratio(stated_unit(peak[1]), unit)) if peak else ()
    return [
        Channel(
            values, dt, unit, stream, is_vertical(stream) or stream.endswith(("Z", "U")), bool(raw), warnings=warnings
        )
    ]
