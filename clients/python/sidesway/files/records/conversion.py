"""From a channel as its file gives it to accelerations in g at an even step, with what the user said of it."""

from dataclasses import dataclass

import numpy as np

from sidesway.files import fields, limits
from sidesway.files.numbers import Floats
from sidesway.files.problems import Problem
from sidesway.files.records.channel import Channel, unit_ratio
from sidesway.v1.record_pb2 import Record

# The peaks, in g, at which values without a unit are taken to be in g. In m/s², 2 is an ordinary record.
_ASSUMED_PEAKS = (0.001, 2.0)
_STRONGEST_KNOWN = 4.5
_STEP_CURE = (
    "Give it in seconds with --dt. Records of a set often differ in step: give --dt FILE=S for each, "
    "or name a list of their steps with --steps."
)
_CONFIRM = "Correct the file, or confirm the step of its times with --dt."
_IN_SECONDS = "Times are read as seconds, unless their title says (ms)."
READ_AS_G = "no unit is stated, so read as g"


@dataclass(frozen=True)
class Given:
    """A step or a unit from the user."""

    dt: float | None
    unit: str | None
    dt_by_name: bool  # given for this very file, so that contradicting it is an error
    unit_by_name: bool
    alone: bool = False  # no other file is read, so that they can only be meant for this one


def convert(channel: Channel, given: Given) -> tuple[Floats, float, list[str]]:
    """The accelerations in g, their step, and what the user should know."""
    warnings = list(channel.warnings)
    if channel.uncorrected:
        warnings.append("uncorrected data, which may drift at long periods. Prefer the processed record.")
    if not 2 <= len(channel.values) <= limits.RECORD_POINTS:
        raise Problem(f"a record has 2 to {limits.RECORD_POINTS} points, but this has {len(channel.values)}.")
    if not np.ptp(channel.values):
        raise Problem(f"every value is {'the same' if channel.values[0] else 'zero'}: it holds no motion. Remove it.")
    dt = _step(channel, given, warnings)
    values = _in_g(channel, given, warnings)
    if channel.uneven:
        times = channel.uneven.times - channel.uneven.times[0]
        if times[-1] / dt > limits.RECORD_POINTS:
            raise Problem(f"at a step of {dt:g} s it would pass the limit of {limits.RECORD_POINTS} points.")
        values = np.interp(np.arange(int(times[-1] / dt + 1e-6) + 1) * dt, times, values)
        if len(values) < 2 or not values.any():
            raise Problem(f"nothing of it is left at a step of {dt:g} s. Give a shorter one.")
        warnings.append(f"uneven time steps, interpolated to {dt:g} s.")
    return values, dt, warnings


def _step(channel: Channel, given: Given, warnings: list[str]) -> float:
    dt = given.dt if channel.dt is None else channel.dt
    if channel.step_doubt:
        if not given.dt or not dt or abs(given.dt - dt) > 1e-4 * dt:
            raise Problem(f"{channel.step_doubt}. {_STEP_CURE if channel.dt is None else _CONFIRM}")
        warnings.append(f"{channel.step_doubt}. The step of --dt, {dt:g} s, is used.")
    if dt is None and channel.uneven and channel.uneven.usual_dt:
        return channel.uneven.usual_dt
    if dt is None and channel.uneven:
        steps = np.diff(channel.uneven.times)
        raise Problem(
            f"the time step is uneven, from {steps.min():.4g} to {steps.max():.4g} s. If a row is missing, mend it; "
            "otherwise give --dt to interpolate to that step.",
            channel.uneven.line,
        )
    if dt is None:
        raise Problem(f"it states no time step. {_STEP_CURE}")
    if given.dt and abs(given.dt - dt) > 1e-4 * dt:
        stated, option = f"a step of {dt:g} s", f"--dt {given.dt:g}"
        if _overruled(stated, channel.dt_from, option, given.dt_by_name, given.alone, warnings):
            dt = given.dt
    field = Record.DESCRIPTOR.fields_by_name["dt_s"]
    if not fields.in_range(field, dt):
        bounds = fields.quantity(field)
        raise Problem(
            f"a time step of {dt:g} s is not plausible: it must be {bounds.min:g} to {bounds.max:g} s. "
            + (f"It comes from {channel.dt_from}: --dt overrules it." if channel.dt_from else _IN_SECONDS)
        )
    return dt


def _in_g(channel: Channel, given: Given, warnings: list[str]) -> Floats:
    unit, peak = channel.unit or given.unit, float(np.abs(channel.values).max())
    cure = "Give its unit with --unit, such as g, m/s2 or cm/s2."
    if unit is None:
        if channel.unit_doubt:
            raise Problem(f"{channel.unit_doubt}. {cure}")
        if not _ASSUMED_PEAKS[0] <= peak <= _ASSUMED_PEAKS[1]:
            raise Problem(f"it states no unit, and its peak of {peak:.4g} is not plausible in g. {cure}")
        warnings.append(READ_AS_G)
        return channel.values
    if channel.unit_doubt:
        warnings.append(f"{channel.unit_doubt}. It is read in {unit}, as --unit says.")
    if given.unit and abs(unit_ratio(given.unit, unit) - 1) > 1e-9:
        stated, option = f"the unit {unit}", f"--unit {given.unit}"
        if _overruled(stated, channel.unit_from, option, given.unit_by_name, given.alone, warnings):
            unit = given.unit
    scale = unit_ratio(unit, "g")
    if not fields.in_range(Record.DESCRIPTOR.fields_by_name["accelerations_g"], peak * scale):
        raise Problem(f"read in {unit}, its peak is {peak * scale:.4g} g, which is not plausible. Check the unit.")
    if peak * scale > _STRONGEST_KNOWN or (
        (channel.unit_from or not channel.unit) and peak * scale < _ASSUMED_PEAKS[0]
    ):
        warnings.append(f"read in {unit}, the peak is {peak * scale:.3g} g. Check the unit.")
    return channel.values * scale


def _overruled(stated: str, source: str, option: str, by_name: bool, alone: bool, warnings: list[str]) -> bool:
    """Whether the user's option is taken in place of the file's value. `source` is empty if a format vouches for it."""
    if source and (by_name or alone):
        warnings.append(f"{source} gives {stated}, but {option} is used.")
        return True
    if by_name:
        raise Problem(f"it states {stated}, which {option} contradicts. Drop the option, or correct the file.")
    if source:
        for_one = option.replace(" ", " FILE=", 1)
        warnings.append(f"{source} gives {stated}, which is used in place of {option}. To overrule it, give {for_one}.")
    else:
        warnings.append(f"the file states {stated}, which is used; {option} applies only to files that state none.")
    return False
