"""The curves of several frames on the same axes."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sidesway.report.assessment import Assessment
from sidesway.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, label, plain_log_ticks, styled
from sidesway.report.ida_tables import intensity_name
from sidesway.report.psda_plot import mark_return_periods
from sidesway.report.units import PERCENT, Units
from sidesway.v1.ida_pb2 import LIMIT_STATE_COLLAPSE

# Each frame has dashes of its own, so that they differ in grey too.
_PENS = (
    *((BLUE, ()), (RED, (4, 1.5)), (GREEN, (1, 1.2)), (INK, (5, 1.2, 1, 1.2))),
    *((ORANGE, (9, 2)), (PURPLE, (4, 1, 1, 1, 1, 1)), (SKY, (2, 3)), (GREY, (8, 1.2, 3, 1.2))),
)


@styled()
def comparison_figure(frames: Mapping[str, Assessment], units: Units) -> Figure:
    figure = Figure(figsize=(8, 7), layout="constrained")
    push, ida, fragility, demand = figure.subplots(2, 2).flat
    measures = {name: intensity_name(one.ida) for name, one in frames.items() if one.ida}
    alike, key, strongest = len(set(measures.values())) == 1, [], 0.0
    for (name, one), (colour, dashes) in zip(frames.items(), _PENS[: len(frames)], strict=True):
        pen: dict[str, Any] = {"color": colour, "linestyle": (0, dashes)}
        own = "" if alike or name not in measures else f", {measures[name]}"
        key.append(Line2D([], [], label=label(name) + own, **pen))
        if pushed := one.pushover:
            # Past the failure of a member that keeps its strength, the curve is not reliable.
            end = pushed.ultimate_displacement_m if pushed.HasField("limiting_failure") else float("inf")
            points = [point for point in pushed.points if point.roof_displacement_m <= end]
            height = sum(one.modes.frame.storey_heights_m)
            drifts = PERCENT.each(point.roof_displacement_m / height for point in points)
            push.plot(drifts, units.force.each(point.base_shear_n for point in points), **pen)
        for median in (each for each in (one.ida.fractiles if one.ida else ()) if each.fraction == 0.5):
            ida.plot(PERCENT.each(median.drift_ratios), median.sa_g, **pen)
        if psda := one.psda:
            for risk in (each for each in psda.limit_states if each.limit_state == LIMIT_STATE_COLLAPSE):
                counted = [0, *risk.empirical.sa_g], [0, *risk.empirical.probabilities]
                fragility.step(*counted, where="post", color=colour, linewidth=0.6, alpha=0.6)
                fragility.plot(risk.lognormal.sa_g, risk.lognormal.probabilities, **pen)
                strongest = max(strongest, *counted[0])
            demand.plot(PERCENT.each(psda.demand_hazard.drift_ratios), psda.demand_hazard.annual_rates, **pen)

    intensity = f"{next(iter(measures.values())) if alike else 'Intensity, each in its own measure'} (g)"
    origin = {"xlim": (0, None), "ylim": (0, None)}
    push.set(title="Pushover", xlabel="Roof drift (%)", ylabel=units.force.heading("Base shear"), **origin)
    ida.set(title="Median IDA curve", xlabel="Peak storey drift (%)", ylabel=intensity, **origin)
    fragility.set(title="Collapse fragility", xlabel=intensity, ylabel="Probability of collapse")
    fragility.set(xlim=(0, 1.25 * strongest or 1), ylim=(0, 1.02))
    if not any(len(line.get_xdata()) for line in demand.lines):
        demand.set(xlim=(0.1, 10), ylim=(1e-5, 0.1))
    demand.set(title="Demand hazard", xlabel="Peak storey drift (%)", ylabel="Annual rate of exceedance")
    demand.set(xscale="log", yscale="log")
    mark_return_periods(demand)
    plain_log_ticks(demand.xaxis)
    plain_log_ticks(demand.yaxis)
    figure.legend(handles=key, loc="outside upper center", ncols=2 if len(key) != 3 or not alike else 3, handlelength=4)
    return figure
