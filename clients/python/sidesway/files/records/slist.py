"""ObsPy's SLIST and TSPAIR: for each trace a line that starts TIMESERIES, then the values, dated in TSPAIR."""

import re

from sidesway.files.numbers import to_float
from sidesway.files.problems import Problem
from sidesway.files.records.block import Block
from sidesway.files.records.channel import (
    Channel,
    acceleration_unit,
    counted,
    is_vertical,
    refuse_counts,
    refuse_other_motion,
)
from sidesway.files.records.traces import whole_traces
from sidesway.files.units import measures

_START = r"^ TIMESERIES [^\s,]*,"
_DATE = r"(?m)^[^\S\n]*\d{4}-\d\d-\d\dT[\d:.]+Z?"


def recognises(file: Block) -> bool:
    return bool(file.take(3)[0].find(_START))


def read(file: Block) -> list[Channel]:
    return whole_traces(file.parts(_START), lambda part: part.text.partition(",")[0].strip(), _trace)


def _trace(part: Block) -> Channel:
    top = part.need(
        r"TIMESERIES (\S*), (\d{1,9}) samples, # sps,[^,\n]*, (SLIST|TSPAIR), (\w*)(?:,(.*))?", "its count and rate"
    )
    if to_float(top[3]) <= 0:
        raise Problem("its sampling rate must be positive. Export it again.", part.line)
    named = (top[6] or "").strip()
    metric = re.sub(r"(?i)^nm", "m", named)
    if named.lower().startswith("count") or (not named and top[5].upper().startswith("INT")):
        refuse_counts()
    refuse_other_motion("velocity" if measures(metric, "m/s") else "displacement" if measures(metric, "m") else "")
    data = part.after(top)
    values = Block(re.sub(_DATE, "", data.text), data.line).numbers()
    values = counted(values, int(top[2])) * (1 if metric == named else 1e-9)
    code = "".join(top[1].split("_")[3:4])
    unit = acceleration_unit(metric)
    doubt = "" if unit else f"its header gives {f'the unit as {named!r}' if named else 'no unit'}"
    return Channel(values, 1 / to_float(top[3]), unit, code, is_vertical(code[-1:]), unit_doubt=doubt)
