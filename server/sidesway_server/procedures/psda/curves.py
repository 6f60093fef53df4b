"""Anyone's IDA curves, checked and put in order."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from sidesway.v1 import history_pb2, ida_pb2
from sidesway.v1.history_pb2 import RunResult
from sidesway.v1.ida_pb2 import IdaCurve, IdaResult, IdaRun, Tracing
from sidesway_server.faults import InvalidInput
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.record_names import check_names

MOST_CURVES = 10_000
MOST_RUNS = 200_000
MOST_STRIPES = 1_000
_LEAST_INTENSITY = 1e-12


def _ordered_runs(curve: IdaCurve, field: str, collapse_drift: float) -> list[IdaRun]:
    runs = []
    for index, run in enumerate(curve.runs):
        drift = run.result.peak_drift_ratio
        if not run.HasField("result") or drift < 0:
            raise InvalidInput(
                f"{field}.runs[{index}].result.peak_drift_ratio",
                f"Record {curve.record!r} has no peak drift at {run.sa_g:g} g, or a negative one: give its size.",
            )
        outcome = run.result.outcome or (
            history_pb2.OUTCOME_COLLAPSED if drift >= collapse_drift else history_pb2.OUTCOME_COMPLETED
        )
        # Tables often list the origin.
        if run.sa_g >= _LEAST_INTENSITY:
            result = RunResult(outcome=outcome, reason=run.result.reason, peak_drift_ratio=drift)
            runs.append(IdaRun(record=curve.record, sa_g=run.sa_g, scale=run.scale, result=result))
    if not runs:
        raise InvalidInput(
            f"{field}.runs", f"Record {curve.record!r} has no run above 0 g: give some, or leave it out."
        )
    runs.sort(key=lambda run: run.sa_g)
    for first, second in pairwise(runs):
        if first.sa_g == second.sa_g and first.result != second.result:
            raise InvalidInput(
                f"{field}.runs",
                f"Record {curve.record!r} has two different runs at {first.sa_g:g} g: give each record a name of its "
                "own. If the second only draws the flatline, leave it out or raise its intensity a little.",
            )
    return list({run.sa_g: run for run in runs}.values())


def ordered_curves(ida: IdaResult, collapse_drift: float) -> list[IdaCurve]:
    """Each curve with its runs rising, and each run with an outcome."""
    if not ida.curves:
        raise InvalidInput("ida.curves", "The IDA has no curves: give the result of an IDA, or a table of its runs.")
    if len(ida.curves) > MOST_CURVES or sum(len(curve.runs) for curve in ida.curves) > MOST_RUNS:
        raise InvalidInput(
            "ida.curves", f"The IDA is too large: the limit is {MOST_CURVES:,} curves and {MOST_RUNS:,} runs."
        )
    check_names((curve.record for curve in ida.curves), "ida.curves[{}].record")
    return [
        IdaCurve(
            record=curve.record,
            runs=_ordered_runs(curve, f"ida.curves[{index}]", collapse_drift),
            unscaled_sa_g=curve.unscaled_sa_g or None,
            normalisation_factor=curve.normalisation_factor or None,
            member_failure_sa_g=curve.member_failure_sa_g or None,
        )
        for index, curve in enumerate(ida.curves)
    ]


def find_tracing(ida: IdaResult, curves: Sequence[IdaCurve], notes: Notes) -> Tracing.ValueType:
    counts = Counter(run.sa_g for curve in curves for run in curve.runs)
    tracing = ida.tracing
    if not tracing:
        all_share = len(curves) > 1 and set(counts.values()) == {len(curves)}
        # Stripes may each have records of their own.
        mostly_single = sum(len(curve.runs) == 1 for curve in curves) > max(len(curves) / 2, 1)
        tracing = ida_pb2.TRACING_STRIPES if all_share or mostly_single else ida_pb2.TRACING_HUNT_AND_FILL
        how = "stripes at fixed levels" if tracing == ida_pb2.TRACING_STRIPES else "curves traced record by record"
        notes.assume(f"The IDA does not say how it was traced: its runs are taken as {how}.")
    if tracing == ida_pb2.TRACING_STRIPES and len(counts) > MOST_STRIPES:
        raise InvalidInput(
            "ida.curves", f"The stripes have {len(counts):,} different levels: the limit is {MOST_STRIPES:,}."
        )
    return tracing
