"""The check of the compiled engine: a few of an IDA's runs, repeated on OpenSeesPy while the rest are traced.

Which runs are repeated depends only on each record's own runs, so neither the number of workers nor timing changes it.
"""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator, Sequence
from contextlib import aclosing
from dataclasses import dataclass
from itertools import islice
from math import inf, log

from sidesway.v1 import engine_pb2 as pb
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactorResult, ComputeBehaviourFactorRequest
from sidesway.v1.engine_pb2 import CheckedRun, EngineCheck
from sidesway.v1.history_pb2 import OUTCOME_COLLAPSED, OUTCOME_COMPLETED, RunSettings
from sidesway.v1.ida_pb2 import IdaResult, IdaRun, RunIdaRequest
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.history import COLLAPSE_DRIFT
from sidesway_server.formulas.hunt_and_fill import bracket
from sidesway_server.model.notes import Notes
from sidesway_server.model.structure import Model
from sidesway_server.procedures.engines import named_engine, side_plates
from sidesway_server.procedures.ida.tracing import Results, Stripes, Trace, survived
from sidesway_server.workers.interface import Workers

TOLERANCE = 0.05
_USUAL_RUNS = 3
# A hunt has usually passed collapse by then. All records advance together, so to wait for more would delay the check.
_FIRST_RUNS = 7
# Runs above this share of a record's collapse capacity are chaotic: a rounding error can change their drifts.
_CALM_SHARE = 0.8


@dataclass(frozen=True, order=True)
class _Candidate:
    """The lesser is the better."""

    is_chaotic: bool
    is_outside: bool
    distance: float
    level: float


def _best_run(results: Results, least: float, most: float, *, is_whole: bool) -> _Candidate | None:
    """The survivor nearest to the middle of a range of drifts. Unless the trace `is_whole`, collapse may be near."""
    capacity, collapse = bracket({level: survived(result) for level, result in results.items()})
    calm = capacity if is_whole and collapse == inf else _CALM_SHARE * capacity
    drifts = {level: run.peak_drift_ratio for level, run in results.items() if survived(run)}
    return min(
        (
            _Candidate(level > calm, not least <= drift <= most, abs(log(drift**2 / (least * most))), level)
            for level, drift in drifts.items()
            if level <= capacity and drift > 0
        ),
        default=None,
    )


class RunPicker:
    """Takes a run from each of the shortest records whose first runs hold one well into yielding and short of collapse.

    If too few do, the nearest runs of the other records make up the number once those are finished.
    """

    def __init__(self, traces: Sequence[Trace], count: int, drifts: tuple[float, float]) -> None:
        durations = {trace: trace.record.motion.dt * len(trace.record.motion.accelerations) for trace in traces}
        self.queue = deque(sorted(traces, key=durations.__getitem__))
        self._wanted, self._drifts = count, drifts
        self._passed_over: list[Trace] = []
        self._unfinished = set(traces)

    def _first_runs(self, trace: Trace) -> Results | None:
        """None until they are known. Fixed levels end in any order, so all of those count."""
        if isinstance(trace.plan, Stripes):
            return None if trace in self._unfinished else trace.accepted
        if trace in self._unfinished and len(trace.accepted) < _FIRST_RUNS:
            return None
        return dict(islice(trace.accepted.items(), _FIRST_RUNS))

    def after(self, event: IdaRun | Trace) -> list[tuple[Trace, float]]:
        """The runs that are settled by one more event of the tracing."""
        if isinstance(event, Trace):
            self._unfinished.remove(event)
        picked: list[tuple[Trace, float]] = []
        while len(picked) < self._wanted and self.queue and (runs := self._first_runs(self.queue[0])) is not None:
            trace = self.queue.popleft()
            best = _best_run(runs, *self._drifts, is_whole=isinstance(trace.plan, Stripes))
            if best and not best.is_chaotic and not best.is_outside:
                picked.append((trace, best.level))
            else:
                self._passed_over.append(trace)
        if len(picked) < self._wanted and not self._unfinished:
            rest = ((_best_run(each.accepted, *self._drifts, is_whole=True), each) for each in self._passed_over)
            nearest = sorted((best, trace.index, trace) for best, trace in rest if best)
            picked += [(trace, best.level) for best, _, trace in nearest[: self._wanted - len(picked)]]
        self._wanted -= len(picked)
        return picked


class Check:
    """`follow` the tracing, then `report`. Where no check is due, neither does anything."""

    def __init__(
        self, request: RunIdaRequest | ComputeBehaviourFactorRequest, model: Model, engine: Engine, workers: Workers
    ) -> None:
        self._is_asked = request.check_runs > 0
        usual = _USUAL_RUNS if named_engine(request.engine, workers) is None else 0
        self._count = request.check_runs if request.HasField("check_runs") else usual
        self._model, self._engine, self._workers = model, engine, workers
        self._is_fitted = bool(side_plates(model))
        self._fitted = model.with_fitted_springs() if self._is_fitted else model
        self._runs: list[CheckedRun] = []
        self._trouble: str | None = None

    async def follow(
        self, traces: Sequence[Trace], settings: RunSettings, events: AsyncGenerator[IdaRun | Trace, None]
    ) -> AsyncGenerator[IdaRun | Trace, None]:
        """Passes on the `events` of tracing, which must not have begun, and ends when the check has too."""
        count = self._count if self._engine is Engine.COMPILED else 0
        # Infills crush at a third of the drift at which a bare frame is well into yielding.
        share = min(
            (settings.collapse_drift_ratio or COLLAPSE_DRIFT) / COLLAPSE_DRIFT, 1 / 3 if self._model.infills else 1
        )
        picker, repeats = RunPicker(traces, count, (0.015 * share, 0.05 * share)), []
        for trace in list(picker.queue)[: 2 * count]:
            trace.is_urgent = True
        try:
            async with aclosing(events):
                async for event in events:
                    repeats += [asyncio.create_task(self._repeat(*run, settings)) for run in picker.after(event)]
                    yield event
            self._runs = [run for run in await asyncio.gather(*repeats) if run]
        finally:
            for repeat in repeats:
                repeat.cancel()
            await asyncio.gather(*repeats, return_exceptions=True)

    async def _repeat(self, trace: Trace, level: float, settings: RunSettings) -> CheckedRun | None:
        if trouble := await self._workers.opensees_trouble():
            self._trouble = trouble
            return None
        run = self._fitted, trace.record.motion, trace.record.scale(level), settings
        ours = await self._workers.run(*run, Engine.COMPILED) if self._is_fitted else trace.accepted[level]
        theirs = await self._workers.run(*run, Engine.OPENSEES)
        checked = CheckedRun(
            record=trace.record.name,
            sa_g=level,
            compiled_drift_ratio=ours.peak_drift_ratio,
            opensees_drift_ratio=theirs.peak_drift_ratio,
        )
        ends = {"the compiled engine": ours, "OpenSeesPy": theirs}
        checked.reason = " ".join(f"On {name}: {end.reason}" for name, end in ends.items() if not survived(end))
        if theirs.peak_drift_ratio and {ours.outcome, theirs.outcome} <= {OUTCOME_COMPLETED, OUTCOME_COLLAPSED}:
            checked.difference = ours.peak_drift_ratio / theirs.peak_drift_ratio - 1
        return checked

    def report(self, result: IdaResult | BehaviourFactorResult, notes: Notes) -> None:
        if self._engine is Engine.OPENSEES and self._is_asked:
            notes.assume("The runs are OpenSeesPy's own, so there is nothing to check against it.")
        if self._engine is Engine.OPENSEES or not self._count:
            return
        check = _judge(self._runs, self._trouble, fitted=self._is_fitted)
        result.engine_check.CopyFrom(check)
        if self._trouble and not self._is_asked:
            notes.assume(check.summary)
        elif check.verdict != pb.CHECK_VERDICT_AGREES:
            notes.warn(check.summary)


def _judge(runs: Sequence[CheckedRun], trouble: str | None, *, fitted: bool) -> EngineCheck:
    check = EngineCheck(runs=runs, tolerance=TOLERANCE, fitted_springs=fitted and bool(runs))
    if not runs:
        check.verdict = pb.CHECK_VERDICT_IMPOSSIBLE
        why = trouble or "The frame survived no run that could be repeated."
        check.summary = f"The compiled engine ran, and could not be checked on OpenSeesPy. {why}"
        return check
    check.verdict = pb.CHECK_VERDICT_AGREES
    said = [f"The compiled engine ran, and OpenSeesPy repeated {len(runs)} of its runs."]
    if compared := [abs(run.difference) for run in runs if run.HasField("difference")]:
        check.worst_difference = max(compared)
        worst = 100 * check.worst_difference
        size = f"at most {worst:.2f}" if round(worst, 2) else "less than 0.01"
        said.append(f"Their peak drifts differ by {size} %.")
    if lost := [run for run in runs if not run.HasField("difference")]:
        check.verdict = pb.CHECK_VERDICT_INCOMPLETE
        said.append(f"The check is incomplete, since {len(lost)} could not be compared. {lost[0].reason}".strip())
    if fitted:
        said.append("In the check, both ran side-plate hinges as the fitted IMK spring, since OpenSeesPy has no other.")
    if check.worst_difference > TOLERANCE:
        check.verdict = pb.CHECK_VERDICT_DIFFERS
        said.append(
            f"That is past the {100 * TOLERANCE:g} % allowed: run the analysis on OpenSeesPy (--engine opensees) "
            "before you rely on it."
        )
    check.summary = " ".join(said)
    return check
