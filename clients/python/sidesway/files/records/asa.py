"""Mexico's ASA 2.0: `KEY : /value/value` lines with a value for each channel, then the channels side by side."""

import re

from sidesway.files.numbers import is_number, to_float
from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import Channel, check_peak, counted, is_vertical, stated_unit, unit_ratio


def recognises(file: Block) -> bool:
    return bool(file.take(20)[0].find(r"ARCHIVO EST.{1,2}NDAR DE ACELERACI"))


def read(file: Block) -> list[Channel]:
    labels = _each(file, r"ORIENTACI\S+")
    steps, counts = _each(file, "INTERVALO DE MUESTREO"), _each(file, r"NUM\. TOTAL DE MUESTRAS")
    rates = [to_float(rate) for rate in _each(file, r"VEL\. DE MUESTREO") if is_number(rate)]
    steps = steps or [str(1 / rate) for rate in rates if rate > 0]
    if not labels or not len(labels) == len(steps) == len(counts) or not all(map(is_number, steps + counts)):
        raise Problem("its header lacks the orientation, step or count of a channel. Fetch it again.")
    unit = stated_unit(file.need(r"^ UNIDADES DE LOS DATOS : ([^\s(]+)", "the unit")[1])
    peaks = [peak if is_number(peak) else None for peak in _each(file, r"ACEL\. MAX\. \(Gal\)")] + [None] * len(labels)
    rules = file.need(r"^ DATOS DE ACELERACI.*\s+-{5}.*\n(?:.*\n){1,6}? -{5}.*", "the titles of its columns")
    values = file.after(rules).numbers(10)
    if len(values) % len(labels):
        raise Problem(f"a row lacks one of its {len(labels)} values. Fetch it again.")
    channels = []
    for column, label in enumerate(labels):
        series = counted(values[column :: len(labels)], to_float(counts[column]))
        warnings = check_peak(series, peaks[column], unit_ratio("gal", unit))
        vertical = is_vertical(label.lstrip("+-"))
        channels.append(Channel(series, to_float(steps[column]), unit, label, vertical, True, warnings=warnings))
    return channels


def _each(file: Block, key: str) -> list[str]:
    """A key's values, from its line for channels 1 to 6 and that for 7 to 12."""
    lines = (file.word(rf"^ {key}[^:\n]*{channels}[^:\n]*:(.*)") or "" for channels in ("C1-C6", "C7-C12"))
    return [value.strip() for value in re.findall(r"[^/]*[^/\s]", "/".join(lines))]
