"""The steel study's pictures, with its frames side by side."""

from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sidesway.report.figures import BLUE, FAINT, GREY, INK, new_figure, plain_log_ticks, storey_axis, styled
from sidesway.report.ida_plot import LIMIT_COLOURS, LIMIT_LINES
from sidesway.report.units import PERCENT
from sidesway.report.wording import short_name
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED
from sidesway.v1.ida_pb2 import LIMIT_STATE_CP
from studies.steel.runs import Outcome


def _intensity(outcome: Outcome) -> str:
    return f"Sa({outcome.published.period:g} s) (g)"


def _fractiles(axes: Axes, outcome: Outcome) -> None:
    survivors = [run for curve in outcome.ida.curves for run in curve.runs if run.result.outcome == OUTCOME_COMPLETED]
    drifts = PERCENT.each(run.result.peak_drift_ratio for run in survivors)
    axes.plot(drifts, [run.sa_g for run in survivors], ".", color=FAINT, markersize=3, label="A run")
    for fractile, line, colour in zip(outcome.ida.fractiles, ("--", "-", ":"), (BLUE, INK, BLUE), strict=False):
        name = f"{100 * fractile.fraction:.0f} %"
        axes.plot(PERCENT.each(fractile.drift_ratios), fractile.sa_g, line, color=colour, label=name)
    highest = max((sa for fractile in outcome.ida.fractiles for sa in fractile.sa_g), default=1.0)
    axes.set(xlabel="Peak storey drift (%)", ylabel=_intensity(outcome), xlim=(0, 10), ylim=(0, 1.2 * highest))


def _profiles(axes: Axes, outcome: Outcome) -> None:
    storeys = range(1, outcome.published.storeys + 1)
    for profile, line, colour in zip(outcome.ida.drift_profiles, (":o", "-o", "--o"), (GREY, INK, BLUE), strict=False):
        name = f"At {100 * profile.collapse_probability:.0f} % collapse probability"
        axes.plot(PERCENT.each(profile.drift_ratios), storeys, line, color=colour, markersize=3, label=name)
    axes.set(xlabel="Median peak drift (%)", xlim=(0, 10))
    storey_axis(axes, len(storeys))


def _fragilities(axes: Axes, outcome: Outcome) -> None:
    for risk in outcome.psda.limit_states:
        colour, observed, fitted = LIMIT_COLOURS[risk.limit_state], risk.empirical, risk.lognormal
        axes.step([0, *observed.sa_g], [0, *observed.probabilities], where="post", color=colour, linewidth=0.7)
        name = short_name(risk, "limit_state")
        axes.plot(fitted.sa_g, fitted.probabilities, LIMIT_LINES[risk.limit_state], color=colour, label=name)
    strongest = max((sa for risk in outcome.psda.limit_states for sa in risk.empirical.sa_g), default=1.0)
    axes.set(xlabel=_intensity(outcome), ylabel="Probability", xlim=(0, strongest), ylim=(0, 1.02))


def _demand_hazard(axes: Axes, outcome: Outcome) -> None:
    hazard, published = outcome.psda.demand_hazard, outcome.published
    axes.loglog(PERCENT.each(hazard.drift_ratios), hazard.annual_rates, color=BLUE, label="Ours")
    axes.plot([2], [published.io_rate], "o", color=INK, label="Published, IO")
    axes.axhline(published.cp_rate, color=INK, linestyle=":", linewidth=1.2, label="Published, CP")
    axes.set(xlabel="Peak storey drift (%)", ylabel="Annual rate of exceedance", xlim=(0.4, 10), ylim=(1e-5, 3e-2))
    plain_log_ticks(axes.xaxis)
    plain_log_ticks(axes.yaxis)


@styled()
def _side_by_side(outcomes: Sequence[Outcome], draw: Callable[[Axes, Outcome], None]) -> Figure:
    figure, panels = new_figure(len(outcomes), height=3.2)
    for axes, outcome in zip(panels, outcomes, strict=True):
        draw(axes, outcome)
        axes.set_title(f"{outcome.published.storeys} storeys")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


@styled()
def _compared(outcomes: Sequence[Outcome]) -> Figure:
    figure, (pushes, medians, fragilities) = new_figure(3, height=3.2)
    for outcome, line, colour in zip(outcomes, ("-", "--", ":"), (INK, BLUE, GREY), strict=False):
        frame, points = outcome.pushover.frame, outcome.pushover.points
        drifts = PERCENT.each(point.roof_displacement_m / sum(frame.storey_heights_m) for point in points)
        shears = [point.base_shear_n / sum(frame.floor_weights_n) for point in points]
        pushes.plot(drifts, shears, line, color=colour, label=f"{outcome.published.storeys} storeys")
        for middle in (fractile for fractile in outcome.ida.fractiles if fractile.fraction == 0.5):
            medians.plot(PERCENT.each(middle.drift_ratios), middle.sa_g, line, color=colour)
        for risk in (risk for risk in outcome.psda.limit_states if risk.limit_state == LIMIT_STATE_CP):
            fragilities.plot(risk.lognormal.sa_g, risk.lognormal.probabilities, line, color=colour)
    pushes.set(xlabel="Roof drift (%)", ylabel="Base shear over weight", xlim=(0, None), ylim=(0, None))
    medians.set(xlabel="Peak storey drift (%)", ylabel="Sa(T1) (g)", xlim=(0, 10), ylim=(0, None))
    fragilities.set(xlabel="Sa(T1) (g)", ylabel="Probability", xlim=(0, 5), ylim=(0, 1.02))
    for axes, title in ((pushes, "Pushover"), (medians, "Median IDA"), (fragilities, "Fragility, CP")):
        axes.set_title(title)
    figure.legend(*pushes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def pictures(outcomes: Sequence[Outcome]) -> dict[str, Figure]:
    drawings = {"ida": _fractiles, "drift": _profiles, "fragility": _fragilities, "hazard": _demand_hazard}
    figures = {name: _side_by_side(outcomes, draw) for name, draw in drawings.items()}
    return {f"steel-study-{name}": figure for name, figure in (figures | {"compared": _compared(outcomes)}).items()}
