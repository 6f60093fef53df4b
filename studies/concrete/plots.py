"""The concrete study's picture."""

from collections.abc import Sequence
from math import nan

from matplotlib.figure import Figure

from sidesway.report.figures import BLUE, GREY, INK, ORANGE, styled
from studies.concrete.frames import CODE_BEHAVIOUR_FACTOR
from studies.concrete.runs import DEFAULTS, NEAREST, STATES, Outcome, select

# A colour, and a shift that keeps the readings apart where they agree.
_LOOKS = {DEFAULTS: (BLUE, -0.14), NEAREST: (ORANGE, 0.14)}


@styled()
def _factors(outcomes: Sequence[Outcome]) -> Figure:
    figure = Figure(figsize=(8, 6), layout="constrained")
    for axes, infilled in zip(figure.subplots(2, sharex=True, sharey=True), STATES, strict=True):
        for reading, (colour, shift) in _LOOKS.items():
            chosen = select(outcomes, reading, infilled)
            places = [place + shift for place in range(len(chosen))]
            for name, first, fill in (("median record", False, colour), ("first failure", True, "white")):
                values = [outcome.factor(first=first) or nan for outcome in chosen]
                axes.plot(places, values, "o", color=colour, mfc=fill, mew=1, ms=4.5, label=f"{reading}, {name}")
        published = [outcome.result.regression_estimate for outcome in chosen]
        axes.plot(published, "_", color=INK, markersize=14, markeredgewidth=2, zorder=1.9, label="Published regression")
        axes.axhline(CODE_BEHAVIOUR_FACTOR, color=GREY, linestyle=":", linewidth=1.2, label="The code's R")
        axes.set(title=STATES[infilled].capitalize(), ylabel="R")
        axes.set_xticks(range(len(chosen)), [outcome.layout.name for outcome in chosen], rotation=90)
    axes.set_ylim(bottom=0)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def pictures(outcomes: Sequence[Outcome]) -> dict[str, Figure]:
    return {"concrete-study-factors": _factors(outcomes)}
