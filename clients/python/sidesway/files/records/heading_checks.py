"""Gives a channel what its heading states, once the numbers bear that out."""

from dataclasses import replace

import numpy as np

from sidesway.files.problems import Problem, listed, quoted
from sidesway.files.records.channel import Channel, check_peak, counted, unit_ratio
from sidesway.files.records.heading import Stated

_SOURCE = "its heading"


def with_heading(channel: Channel, stated: Stated, alone: bool) -> Channel:
    """`alone` is whether the heading speaks of this channel only."""
    values = channel.values if stated.count is None else counted(channel.values, stated.count)
    uneven = channel.uneven and replace(channel.uneven, times=channel.uneven.times[: len(values)])
    channel = _with_unit(_with_step(replace(channel, values=values, uneven=uneven), stated), stated, alone)
    warnings = channel.warnings
    if stated.odd_time and channel.dt:
        warnings += (
            f"its heading says {quoted(stated.odd_time)}, and its step is read as {channel.dt:g} s. Check it.",
        )
    if stated.factor:
        warnings += (f"its header names a factor of {stated.factor}, but the values are taken as they stand.",)
    if alone and stated.odd_component:
        warnings += (f"its heading says {quoted(stated.odd_component)}, which is taken to be horizontal.",)
    if not alone and stated.vertical:
        warnings += (f"its heading speaks of a vertical ({stated.component}), but only titles mark the columns.",)
    vertical = channel.vertical or (stated.vertical and alone)
    return replace(channel, vertical=vertical, warnings=warnings)


def _with_step(channel: Channel, stated: Stated) -> Channel:
    if channel.dt:
        odd = next((dt for dt in stated.steps if abs(dt - channel.dt) > 0.01 * channel.dt), None)
        if odd and not np.isclose(stated.steps, channel.dt, rtol=0.01).any():
            doubt = f"the header states a step of {odd:g} s but the times are {channel.dt:g} s apart"
            return replace(channel, step_doubt=doubt)
    elif channel.uneven:
        return channel
    elif not stated.steps:
        doubt = stated.odd_step and f"it states no time step that can be read, but says {quoted(stated.odd_step)}"
        return replace(channel, step_doubt=doubt)
    elif max(stated.steps) > 1.01 * min(stated.steps):
        steps = listed(dict.fromkeys(f"{dt:g} s" for dt in stated.steps))
        return replace(channel, step_doubt=f"its heading gives several steps ({steps})")
    else:
        channel = replace(channel, dt=stated.steps[0], dt_from=_SOURCE)
    length = len(channel.values) * (channel.dt or 0)
    if stated.duration and abs(length - stated.duration) > 0.05 * stated.duration + 1:
        warning = f"its heading gives a duration of {stated.duration:g} s, but at its step it lasts {length:g} s."
        return replace(channel, warnings=(*channel.warnings, warning))
    return channel


def _with_unit(channel: Channel, stated: Stated, alone: bool) -> Channel:
    ratios = {unit_ratio(unit, "g") for unit in stated.units}
    if channel.unit:
        if stated.odd_unit or (ratios and unit_ratio(channel.unit, "g") not in ratios):
            said = quoted(stated.odd_unit or listed(stated.units))
            warning = f"its heading says {said}, but the unit in the title, {channel.unit}, is used."
            channel = replace(channel, warnings=(*channel.warnings, warning))
    elif channel.unit_doubt:
        return channel
    elif stated.odd_unit:
        return replace(channel, unit_doubt=f"its heading says {quoted(stated.odd_unit)}, which is not a known unit")
    elif len(ratios) > 1:
        return replace(channel, unit_doubt=f"its header names several units ({listed(stated.units)})")
    elif ratios:
        channel = replace(channel, unit=stated.units[0], unit_from=_SOURCE)
    if not stated.peak or not alone:
        return channel
    figure, unit = stated.peak
    try:
        warnings = check_peak(channel.values, figure, unit_ratio(unit, channel.unit or unit))
    except Problem:
        if channel.unit and not channel.unit_from:
            raise
        doubt = f"the header states a peak of {figure} {unit}, which its values in {channel.unit or unit} do not have"
        return replace(channel, unit=None, unit_from="", unit_doubt=doubt)
    channel = channel if channel.unit else replace(channel, unit=unit, unit_from=_SOURCE)
    return replace(channel, warnings=channel.warnings + warnings)
