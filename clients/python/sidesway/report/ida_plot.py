"""IDA curves, their fractiles, and drift profiles."""

from collections.abc import Mapping
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sidesway.report.figures import BLUE, GREEN, GREY, INK, RED, SKY, new_figure, storey_axis, styled
from sidesway.report.ida_tables import LIMIT_STATES, intensity_name, surviving_runs
from sidesway.report.site_demand import EARTHQUAKES, earthquake_name
from sidesway.report.units import PERCENT
from sidesway.report.wording import counted
from sidesway.v1.history_pb2 import OUTCOME_FAILED
from sidesway.v1.ida_pb2 import LIMIT_STATE_COLLAPSE, LIMIT_STATE_CP, LIMIT_STATE_IO, IdaResult

# From light to dark, so that they differ in grey too.
LIMIT_COLOURS = {LIMIT_STATE_IO: SKY, LIMIT_STATE_CP: RED, LIMIT_STATE_COLLAPSE: INK}
LIMIT_LINES = {LIMIT_STATE_IO: "-.", LIMIT_STATE_CP: "--", LIMIT_STATE_COLLAPSE: "-"}
_MARKERS = {LIMIT_STATE_IO: "o", LIMIT_STATE_CP: "D", LIMIT_STATE_COLLAPSE: "s"}


@styled()
def ida_figure(ida: IdaResult) -> Figure:
    figure, panels = new_figure(2, height=5.1, widths=[2.5, 1]) if ida.drift_profiles else new_figure(height=5.1)
    _draw_curves(panels[0], ida)
    panels[0].legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2)
    if ida.drift_profiles:
        _draw_profiles(panels[1], ida)
    return figure


@styled()
def curves_figure(ida: IdaResult, earthquakes: Mapping[int, float]) -> Figure:
    """The curves alone, with the site's intensity for each return period. Fixed margins halve the time to draw it."""
    figure = Figure(figsize=(8, 4.4))
    axes = figure.add_axes((0.085, 0.23, 0.9, 0.7))
    _draw_curves(axes, ida)
    mark_earthquakes(axes, earthquakes, "y")
    figure.legend(loc="lower center", ncols=3)
    return figure


def mark_earthquakes(axes: Axes, earthquakes: Mapping[int, float], along: Literal["x", "y"]) -> None:
    """A line at each of the site's intensities. The lower is named on its low side, clear of the other."""
    for years, sa in earthquakes.items():
        name, is_rare = f"{earthquake_name(years)} earthquake", years == max(EARTHQUAKES)
        is_high = is_rare or sa < 0.04 * (axes.get_ylim() if along == "y" else axes.get_xlim())[1]
        style: dict[str, Any] = {"fontsize": 8, "color": "#00684b", "textcoords": "offset points", "zorder": 5}
        style["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.5}
        if along == "y":
            axes.axhline(sa, color=GREEN, linestyle=":", linewidth=1.3)
            where: dict[str, Any] = {
                "xycoords": axes.get_yaxis_transform(),
                "ha": "right",
                "va": "bottom" if is_high else "top",
            }
            axes.annotate(name, (0.97 if is_rare else 0.75, sa), (0, 2 if is_high else -2), **where, **style)
        else:
            axes.axvline(sa, color=GREEN, linestyle=":", linewidth=1.3)
            where = {"xycoords": axes.get_xaxis_transform(), "ha": "left" if is_high else "right", "rotation": 90}
            axes.annotate(name, (sa, 0.97 if is_rare else 0.5), (2 if is_high else -2, 0), va="top", **where, **style)


def _draw_curves(axes: Axes, ida: IdaResult) -> None:
    edge = PERCENT.of(ida.collapse_drift_ratio)
    for index, curve in enumerate(ida.curves):
        runs = [run for run in curve.runs if run.result.outcome != OUTCOME_FAILED]
        survivors = surviving_runs(curve)
        drifts = [0.0, *PERCENT.each(run.result.peak_drift_ratio for run in survivors)]
        intensities = [0.0, *(run.sa_g for run in survivors)]
        if len(survivors) < len(runs):
            drifts, intensities = [*drifts, edge], [*intensities, intensities[-1]]
        axes.plot(drifts, intensities, color="#b3bcc6", linewidth=0.7, label="" if index else "Each record")

    for fractile in sorted(ida.fractiles, key=lambda fractile: abs(fractile.fraction - 0.5)):
        drifts = PERCENT.each(fractile.drift_ratios)
        if fractile.fraction == 0.5:
            axes.plot(drifts, fractile.sa_g, color=INK, linewidth=2.4, label="Median", zorder=4)
        else:
            name = "16 and 84 %" if fractile.fraction < 0.5 else ""
            axes.plot(drifts, fractile.sa_g, "--", color=BLUE, linewidth=1.6, label=name, zorder=4)

    for state, name in LIMIT_STATES.items():
        reached = [
            capacity
            for curve in ida.curves
            for capacity in curve.capacities
            if capacity.limit_state == state and not capacity.censored and not capacity.below_first_run
        ]
        if reached:
            x = [edge if state == LIMIT_STATE_COLLAPSE else PERCENT.of(capacity.drift_ratio) for capacity in reached]
            y = [capacity.sa_g for capacity in reached]
            axes.plot(x, y, _MARKERS[state], color=LIMIT_COLOURS[state], markersize=3.5, label=name, clip_on=False)

    failures = f", {counted(ida.failed_runs, 'run')} failed" if ida.failed_runs else ""
    axes.set_title(f"IDA curves of {counted(len(ida.curves), 'record')}{failures}")
    axes.set(xlabel="Peak storey drift (%)", ylabel=f"{intensity_name(ida)} (g)", ylim=(0, None))
    axes.set_xlim(0, min(edge, axes.get_xlim()[1]))


def _draw_profiles(axes: Axes, ida: IdaResult) -> None:
    storeys = range(1, len(ida.drift_profiles[0].drift_ratios) + 1)
    for profile, colour, line in zip(ida.drift_profiles, (GREY, INK, BLUE), (":o", "-o", "--o"), strict=False):
        name = f"{profile.sa_g:.3g} g: {100 * profile.collapse_probability:.0f} % collapse"
        axes.plot(PERCENT.each(profile.drift_ratios), storeys, line, color=colour, lw=1.4, markersize=3, label=name)
    axes.set(title="Drift of survivors", xlabel="Median peak drift (%)", xlim=(0, None))
    storey_axis(axes, len(storeys))
    axes.legend(loc="upper center", bbox_to_anchor=(0.45, -0.14))
