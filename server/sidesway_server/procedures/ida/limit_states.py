"""Limit states: their drifts, each record's capacities, and what a caller must know about those."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from sidesway.v1 import history_pb2, ida_pb2
from sidesway.v1.ida_pb2 import Capacity, IdaCurve, IdaRun, LimitDrifts, LimitState
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.hunt_and_fill import bracket, is_resolved
from sidesway_server.formulas.ida_curve import Curve, Reach
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind
from sidesway_server.model.structure import Model
from sidesway_server.procedures.ida.tracing import survived
from sidesway_server.procedures.record_names import some_of

IO, CP, COLLAPSE = ida_pb2.LIMIT_STATE_IO, ida_pb2.LIMIT_STATE_CP, ida_pb2.LIMIT_STATE_COLLAPSE
STATE_NAMES = {IO: "io", CP: "cp", COLLAPSE: "collapse"}
Limits = dict[LimitState.ValueType, float]

_SMALL_DRIFT = 0.04


def usual_drifts(*, concrete: bool, infilled: bool = False) -> tuple[float, float]:
    """The drifts of immediate occupancy and of collapse prevention."""
    return (0.005, 0.04) if infilled else (0.01, 0.04) if concrete else (0.02, 0.1)


def note_usual_drifts(given: LimitDrifts, model: Model, notes: Notes) -> None:
    stiffeners = "braces" if model.braces else "walls" if model.of_kind(Kind.WALL) else ""
    if stiffeners and not (given.io_drift_ratio or given.cp_drift_ratio):
        notes.warn(
            f"The default drifts of `io` and `cp` do not allow for {stiffeners}, which are damaged at smaller drifts "
            "than a moment frame. They may understate the risk: give limits that suit this frame."
        )


def resolve_limits(given: LimitDrifts, usual: tuple[float, float], collapse_drift: float) -> Limits:
    cp = given.cp_drift_ratio or min(usual[1], collapse_drift)
    io = given.io_drift_ratio or min(usual[0], collapse_drift)
    if cp > collapse_drift:
        raise InvalidInput(
            "limit_drifts.cp_drift_ratio",
            f"Runs end at a drift of {collapse_drift:g}, before {cp:g}: lower this, or raise the collapse drift.",
        )
    if io > cp:
        raise InvalidInput(
            f"limit_drifts.{'io' if given.io_drift_ratio else 'cp'}_drift_ratio",
            f"The `io` drift, {io:g}, is above the `cp` drift, {cp:g}: give both, as ratios and in that order.",
        )
    return {IO: io, CP: cp, COLLAPSE: collapse_drift}


@dataclass(frozen=True)
class Reading:
    """A record's runs read as a curve. `survivors` are those on it, and `collapse` is the lowest one."""

    name: str
    curve: Curve
    survivors: Sequence[IdaRun]
    collapse: IdaRun | None

    def reach(self, state: LimitState.ValueType, limits: Limits) -> Reach:
        if state == COLLAPSE:
            return self.curve.end()
        prevention = self.curve.collapse_prevention(limits[CP])
        if state == CP:
            return prevention
        # A frame that is past collapse prevention is not fit to occupy, however small its drift.
        return min(self.curve.first_reach(limits[IO]), prevention, key=lambda reach: reach.intensity)

    @property
    def stalled_at(self) -> float:
        """The drift at which the lowest collapse found no equilibrium; infinite if it was not of that kind."""
        if self.collapse and self.collapse.result.outcome == history_pb2.OUTCOME_NOT_CONVERGED:
            return self.collapse.result.peak_drift_ratio
        return inf

    def capacity(self, state: LimitState.ValueType, limits: Limits) -> Capacity:
        reach = self.reach(state, limits)
        return Capacity(
            limit_state=state,
            sa_g=reach.intensity,
            drift_ratio=reach.drift,
            censored=reach.censored,
            below_first_run=reach.below_first_run,
            rests_on_non_convergence=reach.on_flatline
            and self.stalled_at < (inf if state == COLLAPSE else limits[state]),
        )


def read_curve(curve: IdaCurve) -> Reading | None:
    """The runs must rise in intensity and have outcomes. None if they all failed."""
    trials = {run.sa_g: survived(run.result) for run in curve.runs}
    low, high = bracket(trials)
    if not low and high == inf:
        return None
    survivors = [run for run in curve.runs if trials[run.sa_g] and run.sa_g <= low]
    intensities = np.array([0.0, *(run.sa_g for run in survivors)])
    drifts = np.array([0.0, *(run.result.peak_drift_ratio for run in survivors)])
    collapse = next((run for run in curve.runs if run.sa_g == high), None)
    return Reading(curve.record, Curve(intensities, drifts, high), survivors, collapse)


def note_limits(limits: Limits, notes: Notes) -> None:
    notes.assume(
        f"`io` is the first crossing of {100 * limits[IO]:g} % drift, or `cp` if that is first. `cp` is where the "
        "slope falls for good below "
        f"20 % of that to the weakest run, or {100 * limits[CP]:g} % drift, whichever is first. `collapse` is the "
        f"highest survivor below the lowest run that reached {100 * limits[COLLAPSE]:g} % drift or did not "
        "converge."
    )


def note_failed_runs(runs: Sequence[IdaRun], notes: Notes) -> None:
    if failed := [run for run in runs if survived(run.result) is None]:
        records = some_of(list(dict.fromkeys(run.record for run in failed)))
        notes.warn(
            f"{len(failed)} of {len(runs)} runs failed, under {records}. They count as neither collapse nor survival, "
            f"so those capacities may be off: run the analysis again. {failed[0].result.reason}".strip()
        )


def note_curves(curves: Sequence[IdaCurve], readings: Sequence[Reading], limits: Limits, notes: Notes) -> None:
    note_failed_runs([run for curve in curves for run in curve.runs], notes)
    read = {reading.name for reading in readings}
    if lost := [curve.record for curve in curves if curve.record not in read]:
        notes.warn(f"Every run failed under {some_of(lost)}, which the statistics leave out.")
    if flat := [
        each.name
        for each in readings
        if each.reach(CP, limits).intensity < each.curve.first_reach(limits[IO]).intensity
    ]:
        notes.warn(
            f"The curve flattens before the `io` drift under {some_of(flat)}, so `io` is taken at `cp` there: consider "
            "a smaller `io` drift."
        )
    if stalled := [reading for reading in readings if reading.stalled_at < inf]:
        notes.warn(
            f"The collapse capacity rests on non-convergence under {some_of([each.name for each in stalled])}, "
            f"of {len(readings)}."
        )
    small = min(_SMALL_DRIFT, limits[COLLAPSE] / 2)
    if early := [reading.name for reading in stalled if reading.stalled_at < small]:
        notes.warn(
            f"Non-convergence came below {100 * small:g} % drift under {some_of(early)}: it may be numerical, and "
            "those capacities too low."
        )


def note_tracing(readings: Sequence[Reading], resolution: float, notes: Notes) -> None:
    """For curves that were meant to be traced to collapse."""
    ends = [(reading, reading.curve.end()) for reading in readings]
    if censored := [reading.name for reading, end in ends if end.censored]:
        notes.warn(
            f"The frame never collapsed under {some_of(censored)}: those capacities are censored, and lie above the "
            "strongest run. Allow more runs, or longer steps."
        )
    if unbounded := [reading.name for reading, end in ends if end.below_first_run]:
        notes.warn(
            f"Even the weakest run collapsed under {some_of(unbounded)}, so those capacities are below the values "
            "given and annual rates are too low: start lower. In a table, check that drifts are ratios, not per cent."
        )
    gaps = {
        reading.name: reading.curve.collapse_intensity / end.intensity - 1
        for reading, end in ends
        if not end.censored and not is_resolved(end.intensity, reading.curve.collapse_intensity, resolution)
    }
    if gaps:
        notes.warn(
            f"Collapse is not bracketed to {100 * resolution:g} % under {some_of(list(gaps))}: those capacities may be "
            f"up to {100 * max(gaps.values()):.0f} % higher than given. Allow more runs."
        )
