"""The step of a column of times, which may be rounded and need not start at zero."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sidesway.files import words
from sidesway.files.numbers import Floats, to_float
from sidesway.files.problems import Problem
from sidesway.files.records.channel import Channel, UnevenTimes
from sidesway.files.tables import Row

_FILM_STEP_S = 0.005  # that of the agencies' own processing
_SECONDS = {
    **{"nanosecond": 1e-9, "microsecond": 1e-6, "millisecond": 1e-3, "centisecond": 1e-2},
    **{"minute": 60.0, "hour": 3600.0, "day": 86400.0, "week": 604800.0, "month": 2629800.0},
    **{"calendar year": 31557600.0, "second": 1.0},
}
TIME_UNITS = tuple(_SECONDS)
NOT_SECONDS = TIME_UNITS[:-1]


def in_seconds(value: float, unit: str) -> float:
    """`unit` is a text that may name a unit of time. If it names none, the value is in seconds already."""
    factor = next((factor for name, factor in _SECONDS.items() if words.said(unit, name)), 1.0)
    return value * factor if factor >= 1 else value / round(1 / factor)


def unit_after(text: str) -> str:
    """The unit of time that starts the text after a figure. In `min = -0.3` the word starts another statement."""
    match = re.match(
        rf"(?i)[\t _,;]*[(\[]? *(?:in )?({words.word(*TIME_UNITS)})(?!\.? *[:=] *[-+.\d]| *-\.?\d|\d)", text
    )
    return match[1] if match else ""


def looks_like_time(column: Floats) -> bool:
    steps = np.diff(column)
    return len(column) > 2 and bool(np.mean(steps >= 0) > 0.9 and np.mean(steps > 0) > 0.3)


def from_pairs(pairs: Floats, channel: Channel) -> Channel:
    """The channel with an agency's pairs of time and value, which are unevenly spaced if digitised from film."""
    times = np.maximum.accumulate(pairs[::2])  # the digitiser sometimes stepped back a little
    if len(pairs) % 2 or not looks_like_time(times) or (times - pairs[::2]).max() > 0.05:
        raise Problem("its times do not rise: the file is damaged. Fetch it again.")
    dt, uneven = read_times(times)
    return replace(channel, values=pairs[1::2], dt=dt, uneven=uneven and replace(uneven, usual_dt=_FILM_STEP_S))


def timed(channel: Channel, times: Floats, rows: Sequence[Row]) -> Channel:
    dt, uneven = read_times(times, [row.line for row in rows])
    return replace(channel, dt=dt, uneven=uneven)


def read_times(times: Floats, lines: list[int] | None = None) -> tuple[float | None, UnevenTimes | None]:
    """The step if it is even, or else the times."""
    steps = np.diff(times)
    if not steps.size:
        raise Problem("it has only one row, so it may be cut short. Fetch it again.", lines[0] if lines else None)
    if (steps < 0).any() or not steps.any():
        at = int(np.argmax(steps < 0)) + 1
        message = f"time goes from {times[at - 1]:g} to {times[min(at, len(times) - 1)]:g}, but it must rise."
        raise Problem(f"{message} Keep one record in each file, in order.", lines[at] if lines else None)
    mean = float(times[-1] - times[0]) / len(steps)
    allowance = _rounding(times, mean)
    for dt in (float(f"{mean:.2g}"), 1 / max(1, round(1 / mean)), float(f"{mean:.4g}"), float(f"{mean:.9g}")):
        if np.ptp(times - dt * np.arange(len(times))) <= allowance:
            return dt, None
    usual = np.median(steps)
    misses = np.abs(steps - usual)
    at = int(np.argmax(misses >= 0.5 * misses.max())) + 1
    return None, UnevenTimes(times, lines[at] if lines else None)


def _rounding(times: Floats, step: float) -> float:
    """How far apart the errors of evenly spaced times may lie, from how they were printed."""
    drift = 0.05 * step  # of times summed in single precision
    scaled = ((10.0**-places, times * 10**places) for places in range(7))
    digit = next((digit for digit, units in scaled if np.abs(units - np.round(units)).max() < 1e-4), 0.0)
    # Where the last digit is as coarse as the step, a missing row must not pass for rounding, which recurs throughout.
    steps = np.diff(times)
    recurs = np.mean(np.abs(steps - np.median(steps)) > digit / 2) > 0.15 and len(steps) > 20
    return max(drift, 1.001 * digit) if recurs or digit < step / 3 else drift


def is_usual_step(cell: str) -> bool:
    return bool(re.fullmatch(r"0?[.,]0(?:[125]|25|0[1245]|025)0*", cell))


def usual_step(cells: Sequence[str]) -> float | None:
    """The first of a record's numbers, if it is a usual step and is written shorter than those that follow."""
    if len(cells) < 11 or not is_usual_step(cells[0]):
        return None
    return to_float(cells[0]) if all(len(cell.lstrip("+-")) > len(cells[0]) for cell in cells[1:11]) else None
