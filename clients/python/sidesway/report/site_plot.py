"""Storey drifts in the site's 475- and 2,475-year earthquakes."""

from collections.abc import Sequence
from math import inf

from matplotlib.figure import Figure

from sidesway.report.figures import BLUE, GREY, INK, RED, storey_axis, styled
from sidesway.report.site_demand import SiteDemand
from sidesway.report.units import PERCENT

_PENS = {475: (BLUE, "o", "white"), 2475: (RED, "s", RED)}


@styled()
def site_drifts_figure(demands: Sequence[SiteDemand], storeys: int, io_drift: float) -> Figure:
    """Half as wide as the page. Its margins are fixed, since finding them would double the time to draw it."""
    figure = Figure(figsize=(3.8, 4.2))
    axes, numbers = figure.add_axes((0.14, 0.29, 0.82, 0.63)), range(1, storeys + 1)
    for demand in demands:
        colour, marker, fill = _PENS[demand.years]
        if demand.medians and max(demand.medians) < inf:
            drifts, name = PERCENT.each(demand.medians), f"{demand.name}, median"
            axes.plot(drifts, numbers, marker=marker, color=colour, mfc=fill, ms=min(5, 80 / storeys), label=name)
            if max(demand.highs) < inf:
                axes.plot(
                    PERCENT.each(demand.highs), numbers, "--", marker=marker, color=colour, mfc=fill, lw=1, ms=2.5
                )
        else:
            axes.plot([], [], " ", label=f"{demand.name}: {'collapse' if demand.medians else 'not known'}")
    if any(line.get_linestyle() == "--" for line in axes.lines):
        axes.plot([], [], "--", color=GREY, linewidth=1, label="84th percentile")
    axes.axvline(PERCENT.of(io_drift), color=INK, linestyle=":", linewidth=1.2, label="Immediate occupancy")
    axes.set(title="Drift in the site's earthquakes", xlabel="Peak storey drift (%)", xlim=(0, None))
    storey_axis(axes, storeys)
    figure.legend(loc="lower center", ncols=2, columnspacing=1)
    return figure
