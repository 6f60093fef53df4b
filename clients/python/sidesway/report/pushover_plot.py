"""The capacity curve, and the deflected frame with its hinges marked."""

from itertools import accumulate
from math import inf
from operator import mul

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sidesway.report.deflection import draw_deflected
from sidesway.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, new_figure, styled
from sidesway.report.skeleton import Skeleton
from sidesway.report.units import PERCENT, SI, Units
from sidesway.report.wording import words
from sidesway.v1 import pushover_pb2
from sidesway.v1.pushover_pb2 import RunPushoverResponse


def _draw_curve(axes: Axes, response: RunPushoverResponse, units: Units) -> None:
    sway, force = units.displacement, units.force
    roof = sway.each(point.roof_displacement_m for point in response.points)
    shears = force.each(point.base_shear_n for point in response.points)
    if response.HasField("limiting_failure"):
        failure = response.limiting_failure
        at, shear = sway.of(failure.roof_displacement_m), force.of(failure.base_shear_n)
        cut = next((index for index, each in enumerate(roof) if each >= at), len(roof))
        axes.plot([*roof[:cut], at], [*shears[:cut], shear], color=BLUE, label="Capacity")
        axes.plot([at, *roof[cut:]], [shear, *shears[cut:]], ":", color=BLUE, label="Past failure: not reliable")
    else:
        axes.plot(roof, shears, color=BLUE, label="Capacity")
    other = response.opposite
    other_shears = force.each(other.base_shears_n)
    if response.HasField("opposite"):
        name = f"Pushed {words(other, 'direction')}"
        axes.plot(sway.each(other.roof_displacements_m), other_shears, color=GREY, linewidth=0.9, label=name)
    if response.HasField("bilinear"):
        fit = response.bilinear
        corners = sway.each((0, fit.yield_displacement_m, fit.ultimate_displacement_m))
        plateau = force.of(fit.yield_base_shear_n)
        axes.plot(corners, (0, plateau, plateau), "--", color=GREY, linewidth=1.3, label="Bilinear fit")
    if response.HasField("first_yield"):
        first = response.first_yield
        axes.plot(
            sway.of(first.roof_displacement_m),
            force.of(first.base_shear_n),
            "o",
            color=ORANGE,
            label="First member yield",
        )
    if response.HasField("first_ultimate"):
        point = sway.of(response.first_ultimate.roof_displacement_m), force.of(response.first_ultimate.base_shear_n)
        axes.plot(*point, "X", color=INK, markersize=8, label="First member failure")
    if response.HasField("ultimate_displacement_m") and not response.HasField("limiting_failure"):
        lost = force.of(0.8 * response.peak_base_shear_n)
        axes.plot(sway.of(response.ultimate_displacement_m), lost, "s", color=PURPLE, label="20 % strength loss")
    if response.HasField("target"):
        axes.axvline(sway.of(response.target.roof_displacement_m), color=GREEN, linewidth=1.3, label="N2 target")
    if response.stop_reason == pushover_pb2.STOP_REASON_NOT_CONVERGED:
        axes.plot(roof[-1], shears[-1], "x", color=RED, markersize=9, label="Did not converge")
    axes.set(xlabel=sway.heading("Roof sway"), ylabel=force.heading("Base shear"))
    axes.set(xlim=(0, None), ylim=(0, 1.08 * max(*shears, *other_shears)))
    axes.set_title(f"Capacity curve, pushed {words(response, 'direction')}")
    axes.legend(loc="lower center")


def _draw_mechanism(axes: Axes, response: RunPushoverResponse, units: Units) -> None:
    skeleton, is_ultimate = Skeleton(response.frame), response.HasField("ultimate_displacement_m")
    end = response.ultimate_displacement_m if is_ultimate else inf
    # On snap-back the roof passes a sway more than once, and it is the first passing that counts.
    point = next((point for point in response.points if point.roof_displacement_m >= end), response.points[-1])
    sways = list(accumulate(map(mul, point.drift_ratios, response.frame.storey_heights_m)))
    magnification = skeleton.magnification(max(map(abs, sways)), max(map(abs, point.drift_ratios)))
    sign = -1 if response.direction == pushover_pb2.DIRECTION_LEFT else 1
    marks = skeleton.marks(event for event in response.events if event.roof_displacement_m <= end)
    key = draw_deflected(axes, skeleton, [sign * magnification * sway for sway in sways], marks, units)
    ultimate = "at a member's failure" if response.HasField("limiting_failure") else "at 20 % strength loss"
    axes.set_title(f"Pushover {ultimate if is_ultimate else 'at its end'}", loc="center")
    roof = PERCENT.text(min(point.roof_displacement_m, end) / skeleton.levels[-1])
    axes.set_xlabel(
        f"Roof drift {roof}, " + (f"magnified {magnification:g} times" if magnification > 1 else "to scale")
    )
    axes.set(xticks=[], ylabel="Storey")
    if key:
        axes.figure.legend(handles=key, loc="outside lower right", ncols=3, columnspacing=0.8, handletextpad=0)


@styled()
def pushover_figure(response: RunPushoverResponse, units: Units = SI, *, mechanism: bool = True) -> Figure:
    figure, panels = new_figure(2, widths=[3, 2.4]) if mechanism else new_figure(height=3.6)
    _draw_curve(panels[0], response, units)
    if mechanism:
        _draw_mechanism(panels[1], response, units)
    return figure


@styled()
def mechanism_figure(response: RunPushoverResponse, units: Units = SI) -> Figure:
    """The deflected frame alone, about half as wide as the page."""
    figure = Figure(figsize=(4.2, 4.2), layout="constrained")
    _draw_mechanism(figure.add_subplot(), response, units)
    return figure
