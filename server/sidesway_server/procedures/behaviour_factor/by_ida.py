"""The IDA route to the behaviour factor."""

from collections.abc import AsyncGenerator, Sequence
from contextlib import aclosing
from dataclasses import dataclass
from math import ceil, log

import numpy as np

from sidesway.v1 import behaviour_factor_pb2 as pb
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactorResult, BehaviourFactorSpread, ComputeBehaviourFactorRequest
from sidesway.v1.history_pb2 import RunResult, RunSettings
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_PGA, IdaRun
from sidesway_server.engine.choice import Engine
from sidesway_server.faults import EngineFailure
from sidesway_server.formulas.hunt_and_fill import rounded
from sidesway_server.model.notes import Notes
from sidesway_server.model.structure import Model
from sidesway_server.procedures.behaviour_factor.failure_search import MOST_RUNS, Criteria, Failure, FailureSearch
from sidesway_server.procedures.behaviour_factor.uang import by_ida, mean_curve, record_curve
from sidesway_server.procedures.ida.engine_check import Check
from sidesway_server.procedures.ida.intensity import MeasuredRecord
from sidesway_server.procedures.ida.limit_states import note_failed_runs
from sidesway_server.procedures.ida.tracing import Stripes, Trace, survived, trace_records
from sidesway_server.procedures.record_names import some_of
from sidesway_server.workers.interface import Workers

_USUAL_RESOLUTION = 0.05
# A frame that fails while elastic has a factor of 1, give or take the errors of its runs.
LEAST_USUAL_FACTOR = 0.98


@dataclass(frozen=True)
class _Traced:
    name: str
    failure: Failure
    elastic_shear: float


class IdaRoute:
    """`pushed` is the pushover route's answer, which says roughly where the frame yields and fails."""

    def __init__(
        self,
        request: ComputeBehaviourFactorRequest,
        model: Model,
        criteria: Criteria,
        pushed: pb.BehaviourFactor,
        engine: Engine,
    ) -> None:
        self._request, self._model, self._criteria, self._engine = request, model, criteria, engine
        self._resolution = request.resolution or _USUAL_RESOLUTION
        elastic_share = min(pushed.first_yield_base_shear_n / pushed.yield_base_shear_n, 0.7)
        self._first_sway = 0.9 * elastic_share * pushed.yield_displacement_m
        self._reach = pushed.ultimate_displacement_m / self._first_sway
        # A run that is well past failure is of no more use.
        self._settings = RunSettings(floor_accelerations=False, collapse_drift_ratio=1.5 * criteria.drift)
        self._settings.MergeFrom(request.settings)
        self._settings.track_members = True
        self._traces: list[tuple[Trace, FailureSearch, float]] = []

    @property
    def expected_runs(self) -> int:
        """For each record."""
        return min(ceil(log(self._reach) / log(min(max(1 + 12 * self._resolution, 1.15), 2))) + 5, MOST_RUNS)

    async def _elastic(self, records: Sequence[MeasuredRecord], level: float, workers: Workers) -> list[RunResult]:
        linear = self._model.linear(p_delta=self._model.p_delta)
        settings = RunSettings()
        settings.MergeFrom(self._settings)
        settings.track_members, settings.collapse_drift_ratio = False, 0.5

        async def run(record: MeasuredRecord, level: float) -> RunResult:
            result = await workers.run(linear, record.motion, record.scale(level), settings, self._engine)
            if not survived(result):
                raise EngineFailure(f"The elastic frame could not be run under record {record.name!r}. {result.reason}")
            return result

        traces = [Trace(index, record, Stripes((level,))) for index, record in enumerate(records)]
        async with aclosing(trace_records(traces, run, workers)) as events:
            async for _ in events:
                pass
        return [trace.accepted[level] for trace in traces]

    async def runs(
        self, records: Sequence[MeasuredRecord], faint_level: float, check: Check, workers: Workers
    ) -> AsyncGenerator[IdaRun, None]:
        """One run of the elastic frame, at `faint_level`, serves for every intensity of its record."""
        for index, elastic in enumerate(await self._elastic(records, faint_level, workers)):
            first = rounded(faint_level * self._first_sway / elastic.peak_roof_displacement_m, 2)
            search = FailureSearch(min(first, 100.0), self._criteria, self._resolution)
            self._traces.append((Trace(index, records[index], search), search, elastic.peak_base_shear_n / faint_level))

        async def run(record: MeasuredRecord, level: float) -> RunResult:
            return await workers.run(self._model, record.motion, record.scale(level), self._settings, self._engine)

        traces = [trace for trace, _, _ in self._traces]
        tracing = trace_records(traces, run, workers)
        async with aclosing(check.follow(traces, self._settings, tracing)) as events:
            async for event in events:
                if isinstance(event, IdaRun):
                    yield event

    def conclude(self, result: BehaviourFactorResult, notes: Notes) -> None:
        traced = []
        for trace, search, shear_per_g in self._traces:
            entry = result.records.add(record=trace.record.name, runs=trace.runs())
            failure = search.failure(trace.accepted)
            entry.cause = failure.cause if failure else pb.FAILURE_CAUSE_NOT_REACHED
            if failure and entry.cause != pb.FAILURE_CAUSE_NOT_REACHED:
                traced.append(_Traced(entry.record, failure, shear_per_g * failure.intensity))
                entry.sa_g = failure.intensity
                entry.factor.CopyFrom(
                    by_ida(record_curve(failure), entry.record, traced[-1].elastic_shear, self._request)
                )
        runs = [run for entry in result.records for run in entry.runs]
        result.failed_runs = sum(survived(run.result) is None for run in runs)
        note_failed_runs(runs, notes)
        self._note(result, traced, notes)
        if traced:
            first = min(traced, key=lambda each: each.failure.intensity)
            curve = mean_curve([record_curve(each.failure) for each in traced], record_curve(first.failure))
            result.factors.append(by_ida(curve, first.name, first.elastic_shear, self._request))
            if min(result.factors[-1].ductility_factor, result.factors[-1].behaviour_factor) < LEAST_USUAL_FACTOR:
                notes.warn(
                    f"At the first failure, under {first.name!r}, R or Rμ is below 1. A frame that softens early, as "
                    "infills do, moves to a period at which that record may be much stronger. The median record's R "
                    "says more, and so may scaling by PGA."
                )
            by_record = [entry.factor for entry in result.records if entry.HasField("factor")]
            result.spread.CopyFrom(_spread([factor.behaviour_factor for factor in by_record]))
            result.median_record.CopyFrom(_median_record(by_record))

    def _note(self, result: BehaviourFactorResult, traced: Sequence[_Traced], notes: Notes) -> None:
        measure = "PGA" if result.intensity_measure == INTENSITY_MEASURE_PGA else "Sa(T1)"
        notes.assume(
            f"The IDA's first failure is at the lowest {measure} that fails the frame under any record, and Ve is that "
            "record's on the linear frame. Its curve and Vs are means over the records, without damping forces."
        )
        stalled = [each.name for each in traced if each.failure.cause == pb.FAILURE_CAUSE_NOT_CONVERGED]
        result.resting_on_non_convergence = len(stalled)
        if stalled:
            notes.warn(f"The failure rests on non-convergence under {some_of(stalled)}, so R may be too low.")
        if lost := [entry.record for entry in result.records if not entry.HasField("factor")]:
            notes.warn(f"The frame's failure was not found under {some_of(lost)}, which the IDA route leaves out.")
        if coarse := [each.name for each in traced if each.failure.gap > self._resolution * (1 + 1e-9)]:
            notes.warn(f"The failure is not bracketed to {100 * self._resolution:g} % under {some_of(coarse)}.")
        if unhinged := [each.name for each in traced if not each.failure.first_yield]:
            notes.warn(
                f"The frame fails before any beam or column yields under {some_of(unhinged)}, so Vs is taken there as "
                "the peak base shear."
            )


def _median_record(factors: Sequence[pb.BehaviourFactor]) -> pb.BehaviourFactor:
    ranked = sorted(factors, key=lambda factor: factor.behaviour_factor)
    low, high = ranked[(len(ranked) - 1) // 2], ranked[len(ranked) // 2]
    if low is high:
        return low
    numbers = (field.name for field, value in low.ListFields() if isinstance(value, float))
    means = {name: (getattr(low, name) + getattr(high, name)) / 2 for name in numbers}
    return pb.BehaviourFactor(route=pb.ROUTE_IDA, cause=low.cause, record=f"{low.record} and {high.record}", **means)


def _spread(factors: Sequence[float]) -> BehaviourFactorSpread:
    return BehaviourFactorSpread(
        records=len(factors),
        mean=float(np.mean(factors)),
        median=float(np.median(factors)),
        min=min(factors),
        max=max(factors),
        dispersion=float(np.log(factors).std(ddof=1)) if len(factors) > 1 else None,
    )
