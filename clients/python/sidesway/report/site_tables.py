"""What the site's earthquakes do to a frame, as tables."""

from collections.abc import Sequence
from math import inf

from sidesway.report.site_demand import EARTHQUAKES, SiteDemand, earthquake_name
from sidesway.report.tables import Sheet, Table
from sidesway.report.units import PERCENT
from sidesway.report.wording import ABSENT, number


def worst_drift(drifts: Sequence[float]) -> str:
    """In per cent."""
    worst = max(drifts, default=None)
    return "collapse" if worst == inf else number(worst and PERCENT.of(worst), 2)


def site_table(demands: Sequence[SiteDemand], intensity: str) -> Table:
    rows = [
        (
            f"Once in {demand.years:,.0f} years ({100 * EARTHQUAKES[demand.years]:g} % in 50 years)",
            number(demand.sa_g),
            worst_drift(demand.medians),
            worst_drift(demand.highs),
            str(demand.medians.index(worst) + 1) if (worst := max(demand.medians, default=inf)) < inf else ABSENT,
            f"{demand.collapses} of {demand.records}" if demand.medians else ABSENT,
        )
        for demand in demands
    ]
    note = "Drifts are those of the worst storey, interpolated between the runs of the incremental dynamic analysis."
    note += "".join(
        f" Not every record was run as far as the {each.name} earthquake." for each in demands if not each.medians
    )
    for years in EARTHQUAKES.keys() - {demand.years for demand in demands}:
        note += f" The hazard curve does not cover the {earthquake_name(years)} earthquake."
    headings = "Earthquake", f"{intensity} (g)", "Median drift (%)", "84th percentile (%)", "Storey", "Collapses"
    return Table("", headings, rows, note)


def site_sheet(demands: Sequence[SiteDemand]) -> Sheet:
    """A drift is empty where that share of the records collapses."""
    rows = [
        (demand.years, demand.sa_g, storey, *(d if d < inf else None for d in drifts), demand.collapses, demand.records)
        for demand in demands
        for storey, drifts in enumerate(zip(demand.medians, demand.highs, strict=True), 1)
    ]
    columns = "return_period_years", "sa_g", "storey", "median_drift_ratio", "p84_drift_ratio", "collapses", "records"
    return Sheet(columns, rows)
