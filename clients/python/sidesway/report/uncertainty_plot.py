"""The collapse fragility with and without model uncertainty, and the parameters by their effect on it."""

from math import exp
from statistics import NormalDist

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from sidesway.report.figures import BLUE, GREY, INK, new_figure, styled
from sidesway.report.ida_tables import intensity_name
from sidesway.report.uncertainty_tables import may_be_chance, parameter_name, ranking_doubt, ranking_title
from sidesway.report.wording import counted
from sidesway.v1.uncertainty_pb2 import UncertaintyResult


@styled()
def uncertainty_figure(result: UncertaintyResult) -> Figure:
    figure, [fragility, effects] = new_figure(2, height=4.0)
    _draw_fragility(fragility, result)
    _draw_effects(effects, result)
    return figure


def _draw_fragility(axes: Axes, result: UncertaintyResult) -> None:
    """Counted from the capacities themselves. A model that falls under gravity has none."""
    standing = [pair.sa_g[-1] for model in result.models for pair in model.capacities]
    fallen = result.fallen_models / len(result.models)
    curves = (
        ("As given", [each.sa_g[-1] for each in result.nominal], 0.0, GREY, "--"),
        ("With model uncertainty", standing, fallen, BLUE, "-"),
    )
    for name, capacities, start, colour, dashes in curves:
        shares = [start + (1 - start) * rank / max(len(capacities), 1) for rank in range(len(capacities) + 1)]
        axes.step([0, *sorted(capacities)], shares, where="post", color=colour, linestyle=dashes, label=name)
    collapse = result.limit_states[-1]
    if reach := collapse.median_sa_g.value * exp(NormalDist().inv_cdf(0.99) * collapse.total_dispersion.value):
        axes.set_xlim(0, 1.05 * reach)
    axes.set(title="Collapse fragility", xlabel=f"{intensity_name(result)} (g)", ylabel="Probability", ylim=(0, 1))
    axes.figure.legend(handles=axes.lines, loc="outside lower left", ncols=2)


def _draw_effects(axes: Axes, result: UncertaintyResult) -> None:
    parameters = result.parameters
    doubtful = [bool(ranking_doubt(result)) or may_be_chance(each) for each in parameters]
    axes.barh(
        range(len(parameters)),
        [each.effect for each in parameters],
        xerr=[each.effect_error for each in parameters] or None,
        color=["white" if each else BLUE for each in doubtful],
        edgecolor=BLUE,
        error_kw={"elinewidth": 0.8, "ecolor": INK},
    )
    axes.set_yticks(range(len(parameters)), map(parameter_name, parameters))
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    axes.axvline(0, color=GREY, linewidth=0.8)
    drawn = f"{counted(len(result.models), 'model')}, ± one standard error"
    axes.set(title=ranking_title(result), xlabel=f"Change in ln capacity for +1σ\n{drawn}")
    if any(doubtful):
        key = Patch(facecolor="white", edgecolor=BLUE, label="May be chance")
        axes.figure.legend(handles=[key], loc="outside lower right")
