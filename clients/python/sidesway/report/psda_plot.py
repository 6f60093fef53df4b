"""Fragility curves, and the hazard of the site and of the frame's drift."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sidesway.report.figures import BLUE, GREEN, GREY, INK, plain_log_ticks, styled
from sidesway.report.ida_plot import LIMIT_COLOURS, LIMIT_LINES, mark_earthquakes
from sidesway.report.ida_tables import LIMIT_STATES
from sidesway.report.site_demand import EARTHQUAKES, earthquake_rate, site_intensities
from sidesway.report.units import PERCENT
from sidesway.v1.ida_pb2 import TRACING_STRIPES
from sidesway.v1.psda_pb2 import RunPsdaResponse


@styled()
def fragility_figure(response: RunPsdaResponse, intensity: str) -> Figure:
    """The fit's own median is left to the report's appendix. Fixed margins halve the time to draw it."""
    figure = Figure(figsize=(8, 3.8))
    _draw_fragility(figure.add_axes((0.085, 0.21, 0.9, 0.71)), response, intensity, fits=False)
    figure.legend(loc="lower center", ncols=4)
    return figure


@styled()
def demand_hazard_figure(response: RunPsdaResponse, intensity: str) -> Figure:
    figure = Figure(figsize=(8, 3.4))
    site, demand = figure.add_axes((0.085, 0.14, 0.41, 0.77)), figure.add_axes((0.575, 0.14, 0.41, 0.77))
    _draw_hazards(site, demand, response, intensity)
    return figure


@styled()
def psda_figure(response: RunPsdaResponse, intensity: str) -> Figure:
    """Both of those in one."""
    figure = Figure(figsize=(8, 8), layout="constrained")
    panels = figure.subplot_mosaic("ff;sd")
    _draw_fragility(panels["f"], response, intensity, fits=True)
    panels["f"].legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2)
    _draw_hazards(panels["s"], panels["d"], response, intensity)
    return figure


def _draw_fragility(axes: Axes, response: RunPsdaResponse, intensity: str, *, fits: bool) -> None:
    stripes = response.tracing == TRACING_STRIPES
    for risk, size in zip(response.limit_states, (9, 6.5, 4), strict=False):  # nested, where they coincide
        colour, name = LIMIT_COLOURS[risk.limit_state], LIMIT_STATES[risk.limit_state]
        observed, fitted = risk.empirical, risk.lognormal
        if stripes:
            axes.plot(observed.sa_g, observed.probabilities, "o", color=colour, markersize=size, clip_on=False)
        else:
            axes.step([0, *observed.sa_g], [0, *observed.probabilities], where="post", color=colour, linewidth=0.8)
        fit = f"fitted median {risk.median_sa_g:.3g} g, β {risk.dispersion:.2f}" if fitted.sa_g else "no fit"
        axes.plot(
            fitted.sa_g,
            fitted.probabilities,
            LIMIT_LINES[risk.limit_state],
            color=colour,
            linewidth=size / 3,
            label=f"{name}: {fit}" if fits else name,
        )
    axes.plot([], [], "o" if stripes else "-", color=GREY, linewidth=0.8, markersize=4, label="Share of the records")
    strongest = max((sa for risk in response.limit_states for sa in risk.empirical.sa_g), default=1.0)
    axes.set(title="Fragility", xlabel=f"{intensity} (g)", ylabel="Probability of reaching the limit state")
    axes.set(xlim=(0, 1.25 * strongest), ylim=(0, 1.02))
    mark_earthquakes(axes, site_intensities(response), "x")


def mark_return_periods(axes: Axes) -> None:
    """On axes of annual rates."""
    low, high = axes.get_ylim()
    for years in EARTHQUAKES:
        if low < (rate := earthquake_rate(years)) < high:
            axes.axhline(rate, color=GREEN, linestyle=":", linewidth=1)
            where = axes.get_yaxis_transform()
            axes.annotate(f"{years:,} years", (0.01, rate), xycoords=where, va="bottom", fontsize=7.5)


def _draw_hazards(site: Axes, demand: Axes, response: RunPsdaResponse, intensity: str) -> None:
    site.loglog(response.hazard.sa_g, response.hazard.annual_rates, color=INK)
    site.set(title="Site hazard", xlabel=f"{intensity} (g)", ylabel="Annual rate of exceedance")

    curve = response.demand_hazard
    demand.set(title="Demand hazard", xlabel="Peak storey drift (%)", xscale="log", yscale="log")
    demand.sharey(site)
    demand.plot(PERCENT.each(curve.drift_ratios), curve.annual_rates, color=BLUE)
    if not curve.drift_ratios:
        demand.set_xlim(0.1, 10)
    for risk, marker in zip(response.limit_states, "oDs", strict=False):
        if risk.annual_rate:
            colour, name = LIMIT_COLOURS[risk.limit_state], LIMIT_STATES[risk.limit_state]
            demand.plot(PERCENT.of(risk.drift_ratio), risk.annual_rate, marker, color=colour, markersize=5, label=name)
    if demand.get_legend_handles_labels()[0]:
        demand.legend(loc="upper right")

    for axes in (site, demand):
        mark_return_periods(axes)
        plain_log_ticks(axes.xaxis)
    plain_log_ticks(site.yaxis)
