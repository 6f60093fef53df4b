"""Saved assessments side by side: a table, four plots, and what makes them unlike."""

from collections.abc import Mapping

from sidesway.report.assessment import Assessment
from sidesway.report.comparison.table import comparison_table, warnings
from sidesway.report.markup import fill
from sidesway.report.units import Units


def comparison_page(frames: Mapping[str, Assessment], units: Units) -> str:
    """`frames` are by the names to show."""
    from sidesway.report.comparison.plot import comparison_figure
    from sidesway.report.figures import render

    return fill(
        "comparison/page.html",
        frames=frames,
        warnings=warnings(frames),
        table=comparison_table(frames, units),
        plot=render(comparison_figure(frames, units)),
    )
