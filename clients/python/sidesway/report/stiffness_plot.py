"""Stiffness per storey by each method, with the stiffness under which a storey is soft."""

from collections.abc import Sequence
from math import ceil, nan

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from sidesway.report.elevation import draw_frame
from sidesway.report.figures import FAINT, GREY, INK, RED, SKY, new_figure, storey_axis, styled
from sidesway.report.plain import in_words
from sidesway.report.stiffness_tables import FAILING, chosen_method
from sidesway.report.units import SI, Units
from sidesway.report.wording import optional, short_name
from sidesway.v1.stiffness_pb2 import ComputeStoreyStiffnessResponse, MethodStiffness

_ACROSS = 5
_HATCHES = {RED: "///"}


def _values(entry: MethodStiffness, field: str, units: Units) -> list[float]:
    values = (optional(storey, field) for storey in entry.storeys)
    return [nan if value is None else units.stiffness.of(value) for value in values]


def _draw_method(axes: Axes, entry: MethodStiffness, units: Units) -> None:
    """Each panel has its own scale: a verdict rests on ratios, and the methods differ severalfold."""
    numbers = [storey.storey for storey in entry.storeys]
    colours = [RED if s.soft.verdict in FAILING else SKY if s.soft.verdict else FAINT for s in entry.storeys]
    bars = axes.barh(
        numbers, _values(entry, "stiffness_n_per_m", units), 0.7 if len(numbers) < 40 else 1, color=colours
    )
    for bar, colour in zip(bars, colours, strict=True):
        bar.set(hatch=_HATCHES.get(colour), edgecolor="white", linewidth=0)
    limits = _values(entry, "soft_limit_n_per_m", units)
    axes.vlines(limits, [n - 0.5 for n in numbers], [n + 0.5 for n in numbers], color=INK, linewidth=1.5)
    storey_axis(axes, len(numbers))
    axes.grid(False, axis="y")


def _add_key(figure: Figure, entries: Sequence[MethodStiffness], code: str) -> None:
    swatches = {"Not soft": SKY, "Soft": RED}
    if not all(storey.soft.verdict for entry in entries for storey in entry.storeys):
        swatches["No verdict"] = FAINT
    key: list[Artist] = [
        Patch(facecolor=colour, edgecolor="white", hatch=_HATCHES.get(colour), label=name)
        for name, colour in swatches.items()
    ]
    key.append(Line2D([], [], color=INK, marker="|", ms=10, mew=1.5, ls="", label=f"Soft limit, {code}"))
    figure.legend(handles=key, loc="outside upper right", ncols=len(key), handletextpad=0.4)


def _one_method(response: ComputeStoreyStiffnessResponse, units: Units) -> Figure:
    figure, (bars, frame) = new_figure(2, height=min(6.0, 2.8 + 0.1 * len(response.storeys)), widths=[3, 2.2])
    entry = chosen_method(response)
    _draw_method(bars, entry, units)
    bars.set_title(
        f"Stiffness by the {in_words(short_name(entry, 'method'))} method" + " (unreliable)" * entry.poor_judge
    )
    bars.set_xlabel(units.stiffness.heading("Stiffness"))
    draw_frame(frame, response.frame, units)
    _add_key(figure, [entry], response.code_name)
    return figure


@styled()
def stiffness_figure(
    response: ComputeStoreyStiffnessResponse, units: Units = SI, *, all_methods: bool = True
) -> Figure:
    if not all_methods:
        return _one_method(response, units)
    entries = [entry for entry in response.methods if entry.storeys]
    across = _ACROSS if len(entries) > 8 else ceil(len(entries) / 2)
    rows = ceil(len(entries) / across)
    figure = Figure(figsize=(8, 0.8 + rows * min(2.4, 1.3 + 0.06 * len(response.storeys))), layout="constrained")
    for index, entry in enumerate(entries):
        axes = figure.add_subplot(rows, across, index + 1)
        _draw_method(axes, entry, units)
        axes.set_title(
            in_words(short_name(entry, "method")) + "\n(unreliable)" * entry.poor_judge,
            fontsize=8.5,
            fontweight="bold" if entry.method == response.method else "normal",
            color=GREY if entry.poor_judge else INK,
        )
        axes.xaxis.set_major_locator(MaxNLocator(nbins=3))
        axes.yaxis.set_major_locator(MaxNLocator(nbins=6, integer=True, min_n_ticks=1))
        axes.tick_params(labelsize=8, labelleft=index % across == 0)
        axes.set_ylabel("" if index % across else "Storey")
    figure.supxlabel(units.stiffness.heading("Storey stiffness"), fontsize=9.5)
    _add_key(figure, entries, response.code_name)
    return figure
