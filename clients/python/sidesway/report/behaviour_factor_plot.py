"""The capacity curve of each route to the behaviour factor, with its bilinear fit."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sidesway.report.behaviour_factor_tables import cause_name, route_name, stated_factor
from sidesway.report.figures import BLUE, FAINT, INK, ORANGE, RED, new_figure, styled
from sidesway.report.units import SI, Units
from sidesway.report.wording import number
from sidesway.v1.behaviour_factor_pb2 import ROUTE_IDA, BehaviourFactor, BehaviourFactorResult


def _draw(axes: Axes, factor: BehaviourFactor, records: Sequence[BehaviourFactor], units: Units) -> None:
    sway, force = units.displacement, units.force
    for index, each in enumerate(records):
        points = sway.each(each.roof_displacements_m), force.each(each.base_shears_n)
        axes.plot(*points, ".-", color=FAINT, linewidth=0.8, markersize=3, label="" if index else "Each record")
    roof, shears = sway.each(factor.roof_displacements_m), force.each(factor.base_shears_n)
    axes.plot(roof, shears, color=BLUE, label="Mean of the records" if records else "Capacity")
    corners, plateau = (
        sway.each((0, factor.yield_displacement_m, factor.ultimate_displacement_m)),
        factor.yield_base_shear_n,
    )
    fit = f"Bilinear fit: Vy = {force.text(plateau)}, μ = {number(factor.ductility)}"
    axes.plot(corners, force.each((0, plateau, plateau)), "--", color=INK, linewidth=1.2, label=fit)
    first = factor.first_yield_base_shear_n
    axes.axhline(force.of(first), color=ORANGE, linewidth=1.2, label=f"First hinge: Vs = {force.text(first)}")
    failure = f"End point: {cause_name(factor)}"
    axes.plot(roof[-1], shears[-1], "X", color=RED, markersize=8, label=failure)
    axes.plot([], [], " ", label=f"Kept elastic, it would carry Ve = {force.text(factor.elastic_base_shear_n)}")
    axes.set(xlabel=sway.heading("Roof sway"), ylabel=force.heading("Base shear"), xlim=(0, None), ylim=(0, None))
    axes.set_title(f"{route_name(factor)}: R {'= ' * stated_factor(factor)[0].isdigit()}{stated_factor(factor)}")
    axes.legend(loc="lower right")


@styled()
def behaviour_factor_figure(result: BehaviourFactorResult, units: Units = SI) -> Figure:
    """A panel for each route. The pushover's is labelled with its first relation."""
    by_route = {factor.route: factor for factor in reversed(result.factors)}
    records = [entry.factor for entry in result.records if entry.HasField("factor")]
    figure, panels = new_figure(len(by_route), height=3.6)
    for axes, (route, factor) in zip(panels, sorted(by_route.items()), strict=True):
        _draw(axes, factor, records if route == ROUTE_IDA and len(records) > 1 else [], units)
    if len(records) > 1 and result.HasField("median_record"):
        median = stated_factor(result.median_record)
        panels[-1].set_title(f"{panels[-1].get_title('left')} at first failure,\nand {median} for the median record")
    top = max(axes.get_ylim()[1] for axes in panels)
    for axes in panels:
        axes.set_ylim(0, top)
    return figure
