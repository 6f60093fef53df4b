"""Compare six exact methods for storey stiffness on a uniform frame, and test the published findings."""

import argparse
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import sidesway
from sidesway.report.figures import BLUE, INK, ORANGE, new_figure, styled
from sidesway.report.tables import Table
from studies.command import publish, run
from studies.stiffness.comparison import BEAM_DEPTHS, FINDINGS, METHODS, Stiffnesses, adjacent_ratios, stiffnesses

_PAGE = Path(__file__).parents[2] / "docs" / "evidence" / "stiffness-study.md"
_NAMES = [f"{number}. {method.replace('_', ' ')}" for number, method in enumerate(METHODS, 1)]


def _findings(by_depth: Mapping[float, Stiffnesses]) -> Table:
    rows = [
        (finding, *("holds" if holds(found) else "does not hold" for found in by_depth.values()))
        for finding, holds in FINDINGS.items()
    ]
    return Table("Findings", ("Finding", *(f"Beams {1000 * depth:.0f} mm deep" for depth in by_depth)), rows)


def _values(found: Stiffnesses) -> Table:
    rows = [
        (name, *(f"{k / 1e6:.1f}" for k in found[method]), *(f"{each:.2f}" for each in adjacent_ratios(found[method])))
        for name, method in zip(_NAMES, METHODS, strict=True)
    ]
    return Table("Stiffness", ("Method", "k1, MN/m", "k2", "k3", "k1/k2", "k2/k3"), rows)


@styled()
def _picture(found: Stiffnesses) -> Figure:
    figure, (axes,) = new_figure(1)
    ratios, places = np.array([adjacent_ratios(found[method]) for method in METHODS]), np.arange(len(METHODS))
    for column, (name, colour) in enumerate((("k1/k2", BLUE), ("k2/k3", ORANGE))):
        axes.bar_label(
            axes.bar(places + 0.4 * column - 0.2, ratios[:, column], 0.38, color=colour, label=name), fmt="%.2f"
        )
    axes.axhline(1, color=INK, linewidth=0.8)
    axes.set_xticks(places, [name.replace(" ", "\n") for name in _NAMES])
    axes.set(title="Stiffness of a storey over that of the one above", ylabel="Ratio", ylim=(0, 1.2 * ratios.max()))
    axes.grid(False, axis="x")
    axes.legend(loc="upper right", ncols=2)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m studies.stiffness", description=__doc__)
    parser.set_defaults(frames=None)
    parser.add_argument("--page", type=Path, default=_PAGE, help="the page to write; default: the manual's")
    parser.add_argument("--server", metavar="HOST:PORT", help="a server, in place of an embedded one")
    options = parser.parse_args()
    with sidesway.connect(options.server) as client:
        by_depth = {depth: stiffnesses(client, depth) for depth in BEAM_DEPTHS}
    usual = by_depth[BEAM_DEPTHS[1]]
    tables = {"findings": _findings(by_depth), "stiffness": _values(usual)}
    publish(options, tables, {"stiffness-study-ratios": _picture(usual)})


if __name__ == "__main__":
    run(main)
