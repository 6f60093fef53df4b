"""Running records at the intensities that a plan asks for, with every worker busy.

What a plan asks for depends only on its record's accepted runs. Spare workers run intensities that it is likely to
ask for; such a run is accepted only once it is asked for, so the number of workers never changes a result.
"""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from sidesway.v1 import history_pb2
from sidesway.v1.history_pb2 import RunResult
from sidesway.v1.ida_pb2 import IdaRun
from sidesway_server.formulas.hunt_and_fill import HuntAndFill
from sidesway_server.procedures.ida.intensity import MeasuredRecord

Results = Mapping[float, RunResult]
Run = Callable[[MeasuredRecord, float], Awaitable[RunResult]]


class Plan(Protocol):
    def needed(self, accepted: Results) -> Sequence[float]:
        """The intensities that can be run now and are sure to be part of the result. None left ends the record."""

    def guesses(self, accepted: Results, ahead: Results) -> Mapping[float, float]:
        """The chance that each later intensity will be needed."""


class Capacity(Protocol):
    """What tracing needs to know of the `Workers`, as they are now."""

    @property
    def size(self) -> int: ...

    @property
    def room(self) -> int: ...


def survived(result: RunResult) -> bool | None:
    if result.outcome == history_pb2.OUTCOME_FAILED:
        return None
    return result.outcome == history_pb2.OUTCOME_COMPLETED


def _trials(results: Results) -> dict[float, bool | None]:
    return {level: survived(result) for level, result in results.items()}


@dataclass(frozen=True)
class Stripes:
    levels: tuple[float, ...]

    def needed(self, accepted: Results) -> Sequence[float]:
        return [level for level in self.levels if level not in accepted]

    def guesses(self, accepted: Results, ahead: Results) -> Mapping[float, float]:
        return {}


@dataclass(frozen=True)
class Hunt:
    rule: HuntAndFill

    def needed(self, accepted: Results) -> Sequence[float]:
        level = self.rule.next_level(_trials(accepted))
        return [] if level is None else [level]

    def guesses(self, accepted: Results, ahead: Results) -> Mapping[float, float]:
        return self.rule.guesses(_trials(accepted), _trials(ahead))


@dataclass(eq=False)
class Trace:
    """One record's progress. `index` is its place in the request."""

    index: int
    record: MeasuredRecord
    plan: Plan
    # Other work waits for this record, so it is traced before the rest.
    is_urgent: bool = False
    accepted: dict[float, RunResult] = field(default_factory=dict)
    _ahead: dict[float, RunResult] = field(default_factory=dict)
    _started: set[float] = field(default_factory=set)
    _needed: Sequence[float] | None = None
    _guesses: list[tuple[float, float]] | None = None

    def run_message(self, level: float) -> IdaRun:
        return IdaRun(
            id=f"{self.index}:{level!r}",
            record=self.record.name,
            sa_g=level,
            scale=self.record.scale(level),
            result=self.accepted[level],
        )

    def runs(self) -> list[IdaRun]:
        return [self.run_message(level) for level in sorted(self.accepted)]

    def needed(self) -> Sequence[float]:
        if self._needed is None:
            self._needed = self.plan.needed(self.accepted)
        return self._needed

    def unstarted(self) -> list[float]:
        return [level for level in self.needed() if level not in self._started]

    def best_guess(self) -> tuple[float, float]:
        """The likeliest intensity not yet started: its chance, which is zero if there is none, then itself."""
        if self._guesses is None:
            chances = self.plan.guesses(self.accepted, self._ahead)
            self._guesses = sorted((chance, level) for level, chance in chances.items())
        while self._guesses and self._guesses[-1][1] in self._started:
            self._guesses.pop()
        return self._guesses[-1] if self._guesses else (0.0, 0.0)

    def start(self, level: float) -> None:
        self._started.add(level)

    def take(self, level: float, result: RunResult) -> list[float]:
        """Returns the intensities that this result lets be accepted."""
        self._ahead[level], self._guesses, taken = result, None, []
        while ready := [needed for needed in self.needed() if needed in self._ahead]:
            self.accepted |= {needed: self._ahead.pop(needed) for needed in ready}
            taken += ready
            self._needed = None
        return taken


class _Schedule:
    def __init__(self, traces: Iterable[Trace], run: Run) -> None:
        if isinstance(traces, Sequence):
            # Long records first, so that the last to finish are short.
            traces = sorted(traces, key=lambda each: (not each.is_urgent, -len(each.record.motion.accelerations)))
        self._coming = iter(traces)
        self._next = next(self._coming, None)
        self.active: list[Trace] = []
        self.running: dict[asyncio.Future[RunResult], tuple[Trace, float]] = {}
        self.ended: asyncio.Queue[asyncio.Future[RunResult]] = asyncio.Queue()
        self._run = run
        self._hungry: dict[Trace, None] = {}

    def _start(self, trace: Trace, level: float) -> None:
        trace.start(level)
        task = asyncio.ensure_future(self._run(trace.record, level))
        self.running[task] = trace, level
        task.add_done_callback(self.ended.put_nowait)

    def end(self, task: asyncio.Future[RunResult]) -> list[IdaRun | Trace]:
        """The runs that this one lets be accepted, and then their trace if it is finished."""
        trace, level = self.running.pop(task)
        result = task.result()
        if trace not in self.active:
            return []
        events: list[IdaRun | Trace] = [trace.run_message(each) for each in trace.take(level, result)]
        if trace.needed():
            self.wake(trace)
            return events
        self.active.remove(trace)
        return [*events, trace]

    def wake(self, trace: Trace) -> None:
        self._hungry[trace] = None

    def top_up(self, capacity: Capacity) -> None:
        workers, most = max(capacity.size, 1), max(capacity.room, 1)
        while len(self.running) < most and (self._hungry or self._next):
            if self._next and not self._hungry:
                self.active.append(self._next)
                self._next = next(self._coming, None)
                self.wake(self.active[-1])
            trace = next(iter(self._hungry))
            levels, room = trace.unstarted(), most - len(self.running)
            for level in levels[:room]:
                self._start(trace, level)
            if len(levels) <= room:
                del self._hungry[trace]
        while len(self.running) < workers and self.active:
            trace = max(self.active, key=lambda each: each.best_guess()[0])
            chance, level = trace.best_guess()
            # The fewer the workers, the more a wrong guess takes from other callers.
            if chance * workers < 1:
                break
            self._start(trace, level)


async def trace_records(traces: Iterable[Trace], run: Run, workers: Capacity) -> AsyncGenerator[IdaRun | Trace, None]:
    """Yields each run as it is accepted, and each trace as it is finished.

    Traces from an iterator are taken in its order as there is room for them, and none is kept once it is finished.
    """
    schedule = _Schedule(traces, run)
    try:
        schedule.top_up(workers)
        while schedule.active:
            events = schedule.end(await schedule.ended.get())
            # Runs end in batches. Their successors are started together, and so make a batch too.
            while not schedule.ended.empty():
                events += schedule.end(schedule.ended.get_nowait())
            schedule.top_up(workers)
            for event in events:
                yield event
    finally:
        for task in schedule.running:
            task.cancel()
        await asyncio.gather(*schedule.running, return_exceptions=True)
