"""The steel study's tables."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from statistics import fmean, median

from sidesway.report.tables import Table
from sidesway.report.wording import ABSENT, counted, number, optional
from sidesway.v1.history_pb2 import OUTCOME_COLLAPSED, OUTCOME_NOT_CONVERGED
from sidesway.v1.ida_pb2 import LIMIT_STATE_COLLAPSE, LIMIT_STATE_CP, LIMIT_STATE_IO, IdaCurve, IdaResult, IdaRun
from studies.steel.runs import Outcome

STATES = {LIMIT_STATE_IO: "IO", LIMIT_STATE_CP: "CP", LIMIT_STATE_COLLAPSE: "Collapse"}
_RATE_UNIT = 1e-4
_HALFWAY = 0.05
# FEMA 350 calls a curve flat below this share of its elastic slope.
_FLAT = 0.2


def _range(descriptions: Sequence[str]) -> str:
    """Of sections in the order of their storeys, from the ground up."""
    return " to ".join(dict.fromkeys((descriptions[0], descriptions[-1])))


def _frames(outcomes: Sequence[Outcome]) -> Table:
    def row(outcome: Outcome) -> list[str]:
        groups, period = outcome.sizing.groups, outcome.pushover.period_s
        roles = ("beam", "interior")
        return [
            str(outcome.published.storeys),
            number(outcome.sizing.forces.seismic_coefficient),
            *(_range([group.description for group in groups if group.section.startswith(role)]) for role in roles),
            f"{period:.2f}",
            f"{outcome.published.period:g}",
            f"{100 * (period / outcome.published.period - 1):+.0f} %",
            number(optional(outcome.pushover, "overstrength"), 2),
        ]

    headings = ("Storeys", "V/W", "Beams", "Interior columns", "T1 (s)", "Published", "Difference", "Overstrength")
    return Table("Frames", headings, [row(outcome) for outcome in outcomes])


def _span(ends: tuple[float, float] | None) -> str:
    return " to ".join(dict.fromkeys(f"{end:.2f}" for end in ends)) if ends else "illegible"


def _widest_bracket(ida: IdaResult) -> float:
    """Between a record's lowest collapse and the survivor below it, as a share of the latter."""
    gaps = (
        next((above.sa_g / below.sa_g - 1 for below, above in pairwise(curve.runs) if _fell(above)), 0.0)
        for curve in ida.curves
    )
    return max(gaps)


def _fell(run: IdaRun) -> bool:
    return run.result.outcome in (OUTCOME_COLLAPSED, OUTCOME_NOT_CONVERGED)


def _capacities(outcomes: Sequence[Outcome]) -> Table:
    rows = [
        (
            str(outcome.published.storeys),
            STATES[summary.limit_state],
            *(number(optional(summary, field)) for field in ("p16_sa_g", "median_sa_g", "p84_sa_g")),
            number(optional(risk, "dispersion"), 2),
            _span(theirs),
        )
        for outcome in outcomes
        for summary, risk, theirs in zip(
            outcome.ida.capacities, outcome.psda.limit_states, outcome.published.capacities, strict=False
        )
    ]
    runs, failed = (sum(getattr(outcome.ida, field) for outcome in outcomes) for field in ("runs", "failed_runs"))
    found = [each for outcome in outcomes for curve in outcome.ida.curves for each in curve.capacities]
    note = (
        f"Under {counted(len(outcomes[0].ida.curves), 'record')}: {runs} runs, of which {failed} failed. "
        f"Of {len(found)} capacities, {sum(each.rests_on_non_convergence for each in found)} rest on non-convergence "
        f"and {sum(each.censored for each in found)} are censored. The widest bracket on collapse is "
        f"{100 * max(_widest_bracket(outcome.ida) for outcome in outcomes):.1f} %."
    )
    headings = ("Storeys", "Limit state", "16 % (g)", "Median (g)", "84 % (g)", "β", "Published median (g)")
    return Table("Capacities", headings, rows, note)


def _rates(outcomes: Sequence[Outcome]) -> Table:
    def rows(outcome: Outcome) -> Iterator[list[str]]:
        published = outcome.published
        printed = zip((published.io_rate, published.cp_rate), published.capacities, strict=True)
        for risk, (theirs, capacity) in zip(outcome.psda.limit_states, printed, strict=False):
            ours, interval = risk.annual_rate, risk.annual_rate_interval
            implied = published.annual_rate(fmean(capacity), risk.dispersion) if capacity else None
            yield [
                str(published.storeys),
                STATES[risk.limit_state],
                number(ours / _RATE_UNIT, 2) if ours else ABSENT,
                " to ".join(number(end / _RATE_UNIT, 2) for end in (interval.low, interval.high)) if ours else ABSENT,
                f"{theirs / _RATE_UNIT:.1f}",
                number(implied / _RATE_UNIT, 2) if implied else ABSENT,
            ]

    headings = ("Storeys", "Limit state", "Ours", "90 % interval", "Published", "From the published median")
    note = "Annual rates, times 10⁻⁴. The last column is the closed form, with the middle of that range and our β."
    return Table("Annual rates", headings, [row for outcome in outcomes for row in rows(outcome)], note)


def _flatness(outcomes: Sequence[Outcome]) -> Table:
    def slope_ratio(curve: IdaCurve) -> float | None:
        """From where the curve first reaches half of the collapse drift to its capacity, taken at the whole."""
        survivors = [(run.result.peak_drift_ratio, run.sa_g) for run in takewhile(lambda r: not _fell(r), curve.runs)]
        for (low, low_sa), (high, high_sa) in pairwise(survivors):
            if low < _HALFWAY <= high:
                halfway_sa = low_sa + (high_sa - low_sa) * (_HALFWAY - low) / (high - low)
                return (survivors[-1][1] - halfway_sa) / _HALFWAY / (survivors[0][1] / survivors[0][0])
        # It went from below that drift straight to collapse, unless it never collapsed at all.
        return 0.0 if len(survivors) < len(curve.runs) else None

    def row(outcome: Outcome) -> list[str]:
        slopes = [slope for curve in outcome.ida.curves if (slope := slope_ratio(curve)) is not None]
        return [
            str(outcome.published.storeys),
            f"{median(slopes):.2f}" if slopes else ABSENT,
            f"{sum(slope < _FLAT for slope in slopes)} of {len(slopes)}",
        ]

    note = "The mean slope of an IDA curve from 5 % drift to collapse at 10 %, over its elastic slope."
    return Table("Flat curves", ("Storeys", "Median slope", f"Curves below {_FLAT}"), list(map(row, outcomes)), note)


def _concentration(outcomes: Sequence[Outcome]) -> Table:
    def row(outcome: Outcome) -> list[str]:
        collapses = (
            next((run.result for run in curve.runs if run.result.outcome == OUTCOME_COLLAPSED), None)
            for curve in outcome.ida.curves
        )
        profiles = [list(result.peak_drift_ratios) for result in collapses if result]
        if not profiles:
            return [str(outcome.published.storeys), "0", *[ABSENT] * 4]
        involved = [sum(drift > max(drifts) / 2 for drift in drifts) for drifts in profiles]
        [(storey, times)] = Counter(drifts.index(max(drifts)) + 1 for drifts in profiles).most_common(1)
        return [
            str(outcome.published.storeys),
            str(len(profiles)),
            f"{median(involved):g}",
            str(sum(count <= 2 for count in involved)),
            f"{median(max(drifts) * len(drifts) / sum(drifts) for drifts in profiles):.1f}",
            f"{storey} ({counted(times, 'record')})",
        ]

    headings = ("Storeys", "Collapses", "Storeys involved", "With two or fewer", "Peak over mean", "Worst storey")
    note = (
        "From each record's weakest run that collapsed. A storey is involved if it has over half of the largest drift. "
        "Storeys involved and peak over mean drift are medians."
    )
    return Table("Where the drift gathers", headings, [row(outcome) for outcome in outcomes], note)


def tables(outcomes: Sequence[Outcome]) -> dict[str, Table]:
    return {
        "frames": _frames(outcomes),
        "capacities": _capacities(outcomes),
        "rates": _rates(outcomes),
        "flatness": _flatness(outcomes),
        "concentration": _concentration(outcomes),
    }
