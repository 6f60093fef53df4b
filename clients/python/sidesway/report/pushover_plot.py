"""The capacity curve, beside the frame with its hinges marked."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sidesway.report.elevation import draw_frame
from sidesway.report.figures import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, new_figure, styled
from sidesway.report.units import SI, Units
from sidesway.report.wording import words
from sidesway.v1 import place_pb2, pushover_pb2
from sidesway.v1.pushover_pb2 import RunPushoverResponse

_MARKS = {
    pushover_pb2.MILESTONE_YIELD: ("Yielded", "o", ORANGE),
    pushover_pb2.MILESTONE_CAP: ("Past its peak", "o", RED),
    pushover_pb2.MILESTONE_ULTIMATE: ("Failed", "X", INK),
}
# Which way a mark is set in from its joint, where those of four members would hide one another.
_INWARD = {
    place_pb2.MEMBER_END_BOTTOM: (0, 1),
    place_pb2.MEMBER_END_TOP: (0, -1),
    place_pb2.MEMBER_END_LEFT: (1, 0),
    place_pb2.MEMBER_END_RIGHT: (-1, 0),
}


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
    axes.set(xlabel=sway.heading("Roof displacement"), ylabel=force.heading("Base shear"))
    axes.set(xlim=(0, None), ylim=(0, 1.08 * max(*shears, *other_shears)))
    axes.set_title(f"Capacity curve, pushed {words(response, 'direction')}")
    axes.legend(loc="lower center")


def _draw_hinges(axes: Axes, response: RunPushoverResponse, units: Units) -> None:
    frame, is_ultimate = response.frame, response.HasField("ultimate_displacement_m")
    draw_frame(axes, frame, units)
    inset = 0.18 * min(*frame.storey_heights_m, *frame.bay_widths_m)
    furthest: dict[tuple[float, float], int] = {}
    for event in response.events:
        if not is_ultimate or event.roof_displacement_m <= response.ultimate_displacement_m:
            across, up = _INWARD.get(event.site.end, (0, 0))
            point = (event.site.point.x_m + inset * across, event.site.point.y_m + inset * up)
            furthest[point] = max(event.milestone, furthest.get(point, 0))
    size = min(7.0, max(2.0, 45 / len(frame.storey_heights_m)))
    for milestone, (name, marker, colour) in _MARKS.items():
        if points := [point for point, reached in furthest.items() if reached == milestone]:
            x, y = zip(*points, strict=True)
            axes.plot(x, y, marker, color=colour, markersize=size, zorder=3, label=name, clip_on=False)
    ultimate = "At the member's failure" if response.HasField("limiting_failure") else "At 20 % strength loss"
    axes.set_title(ultimate if is_ultimate else "At the end of the push")
    if furthest:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=3, columnspacing=0.6, handletextpad=0)


@styled()
def pushover_figure(response: RunPushoverResponse, units: Units = SI) -> Figure:
    figure, (curve, frame) = new_figure(2, widths=[3, 2.2])
    _draw_curve(curve, response, units)
    _draw_hinges(frame, response, units)
    return figure
