"""Runs that are asked for one by one, and go to the workers in batches."""

import asyncio
from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Protocol

from sidesway_server.engine.choice import Engine
from sidesway_server.faults import EngineFailure
from sidesway_server.workers.jobs import Backend, Batch, Job, PastLimit, WorkerLost
from sidesway_server.workers.pace import Pace
from sidesway_server.workers.tally import Tally
from sidesway_server.workers.turns import Turns

# How often a job is tried. A death is cheap, and seldom the job's own fault; passing a limit is neither.
MOST_TRIES = 4
MOST_PAST_LIMITS = 2
# Of models and records that a batch may bring to a process.
_MOST_BYTES = 8 * 2**20


@dataclass
class Tries:
    lost: int = 0
    past_limits: int = 0

    def note(self, loss: WorkerLost) -> None:
        """Raises EngineFailure if that was the last."""
        self.lost += 1
        self.past_limits += isinstance(loss, PastLimit)
        if self.lost >= MOST_TRIES or self.past_limits >= MOST_PAST_LIMITS:
            raise EngineFailure(f"The analysis was tried {self.lost} times, and {loss}.") from None


class Host(Protocol):
    """What all the queues of a server share."""

    backend: Backend
    run_turns: Turns
    tally: Tally
    remote: bool
    # Those with a run that is waiting or executing.
    queues: set["RunQueue"]

    async def compiled(self, *, everywhere: bool) -> None: ...


@dataclass(eq=False)
class _Run:
    job: Job
    answer: asyncio.Future[bytes]
    tries: Tries = field(default_factory=Tries)
    carrier: asyncio.Task[None] | None = None


class RunQueue:
    """One RPC's runs on one engine.

    While any wait, one carrier waits for a turn. It makes its batch only when it has a worker, so no run is tied to a
    worker that is busy with a long one.
    """

    def __init__(self, host: Host, caller: Hashable, engine: Engine) -> None:
        self._host = host
        self._caller = caller
        self._engine = engine
        self.pace = Pace(host.remote)
        self._waiting: deque[_Run] = deque()
        self._next: asyncio.Task[None] | None = None
        self._carriers: dict[asyncio.Task[None], list[_Run]] = {}
        self._asked = 0

    @property
    def waiting_batches(self) -> int:
        return -(-len(self._waiting) // self.pace.full_batch())

    async def execute(self, job: Job) -> bytes:
        """The job's answer. Raises EngineFailure when it is out of tries."""
        run = _Run(job, asyncio.get_running_loop().create_future())
        self._waiting.append(run)
        self._asked += 1
        self._host.queues.add(self)
        self._call_carrier()
        try:
            return await run.answer
        except asyncio.CancelledError:
            self._abandon(run)
            raise
        finally:
            self._asked -= 1
            if not self._asked:
                self._host.queues.discard(self)
                self._waiting.clear()
                if self._next:
                    self._next.cancel()
                    self._next = None

    def _abandon(self, run: _Run) -> None:
        """A batch is cancelled with the last of its runs, and only once: it then has a little time to end by itself."""
        carrier = run.carrier
        if carrier and not carrier.cancelling() and all(each.answer.done() for each in self._carriers.get(carrier, ())):
            carrier.cancel()

    def _call_carrier(self) -> None:
        if self._waiting and not self._next:
            self._next = asyncio.create_task(self._carry())

    async def _carry(self) -> None:
        host, carrier = self._host, asyncio.current_task()
        assert carrier
        runs = self._carriers[carrier] = []
        try:
            if self._engine is Engine.COMPILED:
                await host.compiled(everywhere=True)
            async with host.run_turns.turn(self._caller, urgent=False):
                self._next = None
                runs += self._take(carrier)
                self._call_carrier()
                if runs:
                    await self._execute(runs)
        except Exception as error:
            if self._next is carrier:
                self._next, runs = None, list(self._waiting)
                self._waiting.clear()
            for run in runs:
                if not run.answer.done():
                    run.answer.set_exception(error)
        finally:
            del self._carriers[carrier]

    def _take(self, carrier: asyncio.Task[None]) -> list[_Run]:
        # Only this caller's share of the workers counts, or its batches would be shorter than the others'.
        workers = max(self._host.backend.size // max(self._host.run_turns.callers, 1), 1)
        size, runs, weights = self.pace.batch(self._asked, workers), list[_Run](), dict[str, int]()
        while self._waiting and len(runs) < size:
            run = self._waiting[0]
            if not run.answer.done():
                weights.update((each.digest, each.weight) for each in run.job.shared)
                # A run that has been lost goes alone, so that only the one at fault is lost again.
                if runs and (run.tries.lost or runs[0].tries.lost or sum(weights.values()) > _MOST_BYTES):
                    break
                run.carrier = carrier
                runs.append(run)
            self._waiting.popleft()
        return runs

    async def _execute(self, runs: list[_Run]) -> None:
        host, batch = self._host, Batch([run.job for run in runs], frozenset([self._engine]))
        try:
            answers = await host.backend.execute(batch, urgent=False)
        except WorkerLost as loss:
            answers = []
            for run in (run for run in runs if not run.answer.done()):
                try:
                    run.tries.note(loss)
                except EngineFailure as failure:
                    run.answer.set_exception(failure)
        for run, answer in zip(runs, answers, strict=False):
            self.pace.note(answer.seconds)
            if not run.answer.done():
                run.answer.set_result(answer.content)
        seconds = sum(answer.seconds for answer in answers)
        host.run_turns.charge(self._caller, seconds)
        host.tally.run_seconds += seconds
        self._waiting.extendleft(run for run in reversed(runs) if not run.answer.done())
        self._call_carrier()
