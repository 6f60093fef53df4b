"""The runs and capacities of an incremental dynamic analysis."""

from itertools import takewhile

from sidesway.files.ida import IDA_COLUMNS, ida_rows
from sidesway.report.tables import Sheet, Table
from sidesway.report.units import PERCENT
from sidesway.report.wording import ABSENT, counted, number, optional, short_name
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, OUTCOME_FAILED
from sidesway.v1.ida_pb2 import (
    INTENSITY_MEASURE_AVERAGE_SA,
    INTENSITY_MEASURE_PGA,
    LIMIT_STATE_COLLAPSE,
    LIMIT_STATE_CP,
    LIMIT_STATE_IO,
    Capacity,
    IdaCurve,
    IdaResult,
    IdaRun,
)
from sidesway.v1.psda_pb2 import HazardCurve
from sidesway.v1.uncertainty_pb2 import UncertaintyResult

LIMIT_STATES = {
    LIMIT_STATE_IO: "Immediate occupancy",
    LIMIT_STATE_CP: "Collapse prevention",
    LIMIT_STATE_COLLAPSE: "Collapse",
}


def intensity_name(ida: IdaResult | UncertaintyResult | HazardCurve) -> str:
    if ida.intensity_measure == INTENSITY_MEASURE_PGA:
        return "PGA"
    if ida.intensity_measure == INTENSITY_MEASURE_AVERAGE_SA:
        periods = getattr(ida, "average_periods_s", ())
        return f"Average Sa({min(periods):.3g} to {max(periods):.3g} s)" if periods else "Average Sa"
    return f"Sa({ida.period_s:.3g} s)" if ida.period_s else "Sa"


def surviving_runs(curve: IdaCurve) -> list[IdaRun]:
    """The runs below the first collapse."""
    runs = (run for run in curve.runs if run.result.outcome != OUTCOME_FAILED)
    return list(takewhile(lambda run: run.result.outcome == OUTCOME_COMPLETED, runs))


def shortfall(ida: IdaResult) -> str:
    """Why the IDA is not whole, or nothing if it is."""
    failed = sum(run.result.outcome == OUTCOME_FAILED for curve in ida.curves for run in curve.runs)
    if not failed:
        return ""
    return f"The IDA is incomplete: {counted(failed, 'run')} failed, because the engine died or ran out of time."


def capacities_table(ida: IdaResult) -> Table:
    drifts = {
        LIMIT_STATE_IO: ida.limit_drifts.io_drift_ratio,
        LIMIT_STATE_CP: ida.limit_drifts.cp_drift_ratio,
        LIMIT_STATE_COLLAPSE: ida.collapse_drift_ratio,
    }
    rows = [
        (
            LIMIT_STATES[summary.limit_state],
            f"{PERCENT.of(drifts[summary.limit_state]):.3g}",
            *(number(optional(summary, field)) for field in ("p16_sa_g", "median_sa_g", "p84_sa_g")),
            str(summary.censored),
            str(summary.resting_on_non_convergence),
        )
        for summary in ida.capacities
    ]
    return Table(
        f"Capacities in {intensity_name(ida)}",
        ("Limit state", "Drift (%)", "16 % (g)", "Median (g)", "84 % (g)", "Not reached", "By non-convergence"),
        rows,
        f"{counted(len(ida.curves), 'record')}, {counted(ida.runs, 'run')}: {ida.not_converged_runs} did not converge, "
        f"{ida.failed_runs} failed. The last two columns count records. Collapse prevention comes at a smaller drift "
        "where a curve flattens first.",
    )


def curves_table(ida: IdaResult) -> Table:
    rows = []
    for curve in ida.curves:
        found = {capacity.limit_state: _capacity(capacity) for capacity in curve.capacities}
        failed = sum(run.result.outcome == OUTCOME_FAILED for run in curve.runs)
        runs = f"{len(curve.runs)} ({failed} failed)" if failed else str(len(curve.runs))
        rows.append((curve.record, runs, *(found.get(state, ABSENT) for state in LIMIT_STATES)))
    unconverged = any(capacity.rests_on_non_convergence for curve in ida.curves for capacity in curve.capacities)
    return Table(
        f"Capacities in {intensity_name(ida)}, record by record",
        ("Record", "Runs", *(f"{name} (g)" for name in LIMIT_STATES.values())),
        rows,
        "* Rests on a run that found no equilibrium." if unconverged else "",
    )


def ida_sheet(ida: IdaResult) -> Sheet:
    return Sheet(IDA_COLUMNS, list(ida_rows(ida)))


def capacities_sheet(ida: IdaResult) -> Sheet:
    fields = "sa_g", "drift_ratio", "censored", "below_first_run", "rests_on_non_convergence"
    return Sheet(
        ("record", "limit_state", *fields),
        [
            (curve.record, short_name(capacity, "limit_state"), *(getattr(capacity, field) for field in fields))
            for curve in ida.curves
            for capacity in curve.capacities
        ],
    )


def _capacity(capacity: Capacity) -> str:
    bound = "> " if capacity.censored else "< " if capacity.below_first_run else ""
    return bound + number(capacity.sa_g) + "*" * capacity.rests_on_non_convergence
