"""The workers as procedures see them: turns, second tries and the store, over a backend."""

import asyncio
import pickle
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from sidesway.v1.history_pb2 import OUTCOME_FAILED, Outcome, RunResult, RunSettings
from sidesway_server.engine import opensees
from sidesway_server.engine.choice import Engine
from sidesway_server.faults import EngineFailure
from sidesway_server.model.motion import Motion
from sidesway_server.model.structure import Model
from sidesway_server.workers.jobs import Backend, EngineMissing, Job, OutOfTime, WorkerLost, pack_call, unpack_answer
from sidesway_server.workers.pace import Pace
from sidesway_server.workers.store import Store
from sidesway_server.workers.store.fingerprint import engine_digest, model_digest, run_key
from sidesway_server.workers.tally import Tally
from sidesway_server.workers.turns import Turns

P = ParamSpec("P")
R = TypeVar("R")

# How often a job is tried. A death is cheap, and seldom the job's own fault; the time limit is neither.
MOST_TRIES = 4
MOST_TIMEOUTS = 2


class Pool:
    """One server's workers. If they are `remote`, each has its next run waiting beside it, to hide the delay."""

    def __init__(
        self, backend: Backend, store: Store | None, tally: Tally, *, remote: bool = False, engine: Engine | None = None
    ) -> None:
        self.engine = engine
        self.backend = backend
        self.store = store
        self.tally = tally
        self.remote = remote
        self.call_turns = Turns(lambda: max(1, backend.size))
        # Short calls must not wait twice, here and behind a waiting run: they then have their own turns, and the
        # backend puts them first.
        self.run_turns = Turns(lambda: 2 * max(1, backend.size)) if remote else self.call_turns
        # The source is read now, while it is surely the source that is running.
        engine_digest()

    @property
    def busy(self) -> int:
        return min(self.backend.size, sum(turns.busy for turns in {self.call_turns, self.run_turns}))

    def resized(self) -> None:
        self.call_turns.grant()
        self.run_turns.grant()

    def for_caller(self, name: str | None = None) -> "CallerWorkers":
        """The workers for one RPC. RPCs of one `name` take turns as one caller; an RPC with no name is its own."""
        return CallerWorkers(self, name)


class CallerWorkers:
    """The Workers of one RPC. All its jobs count as one caller's when turns are shared out."""

    def __init__(self, pool: Pool, name: str | None) -> None:
        self._pool = pool
        self._caller = name or self
        self.engine = pool.engine
        # By id, since hashing a model walks all of it. The model is kept so that its id stays its own.
        self._models: dict[int, tuple[Model, asyncio.Future[tuple[str, bytes]]]] = {}
        self._pace = Pace()
        self.runs = 0
        self.stored_runs = 0

    @property
    def size(self) -> int:
        size = max(1, self._pool.backend.size)
        return min(size, self._pace.workers()) if self._pool.remote else size

    @property
    def room(self) -> int:
        return 2 * self.size

    async def opensees_trouble(self) -> str | None:
        if self.engine is Engine.COMPILED:
            return "OpenSeesPy is turned off by the server's setting --engine compiled (SIDESWAY_ENGINE)."
        try:
            await self.call(opensees.load)
        except EngineFailure as failure:
            return str(failure)
        return None

    async def is_compiling(self) -> bool:
        return False

    async def call(self, function: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> R:
        result: R = await self._execute(lambda: Job(pack_call(function, *args, **kwargs)), urgent=True)
        return result

    async def run(
        self, model: Model, motion: Motion, scale: float, settings: RunSettings, engine: Engine = Engine.OPENSEES
    ) -> RunResult:
        pool = self._pool
        digest, packed_model = await self._packed(model)
        key = run_key(digest, motion.digest, scale, settings, engine)
        if pool.store and (stored := await pool.store.get(key)) is not None:
            self.stored_runs += 1
            return stored

        def job() -> Job:
            from sidesway_server.engine.history import run_history

            shared = {digest: packed_model, motion.digest: pickle.dumps(motion, pickle.HIGHEST_PROTOCOL)}
            return Job(pack_call(run_history, scale, settings), shared)

        try:
            result: RunResult = await self._execute(job, urgent=False)
        except EngineMissing:
            raise
        except EngineFailure as failure:
            result = RunResult(outcome=OUTCOME_FAILED, reason=str(failure))
        self.runs += 1
        pool.tally.runs[Outcome.Name(result.outcome).removeprefix("OUTCOME_").lower()] += 1
        # Stored before the caller hears of it, so that no run which a client has seen is repeated after a crash.
        if pool.store:
            await pool.store.put(key, result)
        return result

    async def _packed(self, model: Model) -> tuple[str, bytes]:
        if id(model) not in self._models:
            packing = asyncio.to_thread(lambda: (model_digest(model), pickle.dumps(model, pickle.HIGHEST_PROTOCOL)))
            self._models[id(model)] = model, asyncio.ensure_future(packing)
        return await asyncio.shield(self._models[id(model)][1])

    async def _execute(self, make_job: Callable[[], Job], *, urgent: bool) -> Any:
        pool = self._pool
        tries = timeouts = 0
        while True:
            async with (pool.call_turns if urgent else pool.run_turns).turn(self._caller, urgent=urgent):
                try:
                    # The job is made only now, so that a long queue holds no copies of records.
                    answer, seconds = await pool.backend.execute(make_job(), urgent=urgent)
                except WorkerLost as loss:
                    tries += 1
                    timeouts += isinstance(loss, OutOfTime)
                    if tries >= MOST_TRIES or timeouts >= MOST_TIMEOUTS:
                        raise EngineFailure(f"The analysis was tried {tries} times, and {loss}.") from None
                    continue
            if not urgent:
                pool.tally.run_seconds += seconds
                self._pace.note(seconds)
            return unpack_answer(answer)
