"""The workers as procedures see them: turns, second tries and the store, over a backend."""

import asyncio
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, ParamSpec, TypeVar

from sidesway.v1.history_pb2 import OUTCOME_FAILED, Outcome, RunResult, RunSettings
from sidesway_server.engine import opensees
from sidesway_server.engine.choice import Engine
from sidesway_server.faults import EngineFailure
from sidesway_server.model.motion import Motion
from sidesway_server.model.structure import Model
from sidesway_server.workers.batches import RunQueue, Tries
from sidesway_server.workers.jobs import (
    Backend,
    EngineMissing,
    Job,
    Shared,
    WorkerLost,
    batch_of_one,
    pack,
    pack_call,
    unpack_answer,
)
from sidesway_server.workers.pace import Pace
from sidesway_server.workers.store import Store
from sidesway_server.workers.store.fingerprint import engine_digest, model_digest, run_key
from sidesway_server.workers.tally import Tally
from sidesway_server.workers.turns import Turns

P = ParamSpec("P")
R = TypeVar("R")

# A short call that has waited this long behind runs goes to the spare process.
SPARE_AFTER_S = 0.4
_POLL_S = 0.1
_TURNED_OFF = "OpenSeesPy is turned off by the server's setting --engine compiled (SIDESWAY_ENGINE)."
_NOT_INSTALLED = "OpenSeesPy is not installed on the server."
# What a model takes in memory, over its pickle.
_MODEL_SWELLING = 10
# A larger answer is unpickled in a thread, so that other calls and health checks go on meanwhile.
_SMALL_ANSWER_BYTES = 2**18


class Pool:
    """One server's workers. If they are `remote`, each has its next batch waiting beside it, to hide the delay."""

    def __init__(
        self, backend: Backend, store: Store | None, tally: Tally, *, remote: bool = False, engine: Engine | None = None
    ) -> None:
        self.backend = backend
        self.store = store
        self.tally = tally
        self.remote = remote
        self.engine = engine
        self.call_turns = Turns(lambda: max(1, backend.size), None if remote else SPARE_AFTER_S)
        # Short calls must not wait twice, here and behind a waiting batch: they then have their own turns, and the
        # backend puts them first.
        self.run_turns = Turns(lambda: 2 * max(1, backend.size)) if remote else self.call_turns
        self.queues: set[RunQueue] = set()
        # Why each engine that has been tried does not load, or None if it does.
        self.troubles: dict[Engine, str | None] = {}
        if engine is Engine.COMPILED or not opensees.is_installed():
            self.troubles[Engine.OPENSEES] = _TURNED_OFF if engine is Engine.COMPILED else _NOT_INSTALLED
        # The source is read now, while it is surely the source that is running.
        engine_digest()

    @property
    def busy(self) -> int:
        return min(self.backend.size, sum(turns.busy for turns in {self.call_turns, self.run_turns}))

    @property
    def waiting(self) -> dict[str, int]:
        """Short calls, and batches of runs. It may be read from another thread."""
        return {"call": self.call_turns.waiting[True], "run": sum(each.waiting_batches for each in list(self.queues))}

    def resized(self) -> None:
        self.call_turns.grant()
        self.run_turns.grant()

    def for_caller(self, name: str | None = None) -> "CallerWorkers":
        """The workers for one RPC. RPCs of one `name` take turns as one caller; an RPC with no name is its own."""
        return CallerWorkers(self, name)

    async def compiled(self, *, everywhere: bool) -> None:
        """Jobs wait here for the engine to be compiled, where they hold no worker."""
        while not await self.backend.warm_up(everywhere=everywhere):
            await asyncio.sleep(_POLL_S)

    def check_usable(self, engine: Engine) -> None:
        if trouble := self.troubles.get(engine):
            raise EngineMissing(trouble)


@dataclass
class _Packing:
    # Kept so that its id stays its own.
    model: Model
    work: asyncio.Future[Shared]
    waiters: int = 0


class CallerWorkers:
    """The Workers of one RPC."""

    def __init__(self, pool: Pool, name: str | None) -> None:
        self._pool = pool
        self._caller = name or object()
        self.engine = pool.engine
        # The latest, by id, since hashing a model walks all of it.
        self._models: OrderedDict[int, _Packing] = OrderedDict()
        self._queues: dict[Engine, RunQueue] = {}
        self.runs = 0
        self.stored_runs = 0

    @property
    def _pace(self) -> Pace:
        """Where both engines are at work, OpenSees only checks a few runs."""
        queue = self._queues.get(Engine.COMPILED) or self._queues.get(Engine.OPENSEES)
        return queue.pace if queue else Pace(self._pool.remote)

    @property
    def size(self) -> int:
        size = max(1, self._pool.backend.size)
        return min(size, self._pace.workers()) if self._pool.remote else size

    @property
    def room(self) -> int:
        size, pace = self.size, self._pace
        return max(2 * size, pace.batches(size) * pace.full_batch())

    async def opensees_trouble(self) -> str | None:
        troubles = self._pool.troubles
        if Engine.OPENSEES not in troubles:
            try:
                # A call that names an engine loads it.
                await self.call(str, Engine.OPENSEES)
                troubles[Engine.OPENSEES] = None
            except EngineMissing as failure:
                troubles[Engine.OPENSEES] = str(failure)
            except EngineFailure as failure:
                # The deaths are laid to OpenSeesPy only if a job without it succeeds.
                await self.call(str)
                troubles[Engine.OPENSEES] = f"OpenSeesPy ends the process that loads it. {failure}"
        return troubles[Engine.OPENSEES]

    async def is_compiling(self) -> bool:
        return not await self._pool.backend.warm_up(everywhere=True)

    async def call(self, function: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> R:
        pool, tries, is_compiled = self._pool, Tries(), False
        while True:
            async with pool.call_turns.turn(self._caller, urgent=True):
                # It is pickled only now, so that a long queue holds no copies of models and records.
                batch = await asyncio.to_thread(partial(batch_of_one, function, *args, **kwargs))
                for engine in batch.engines:
                    pool.check_usable(engine)
                if is_compiled or Engine.COMPILED not in batch.engines or await pool.backend.warm_up(everywhere=False):
                    try:
                        (answer,) = await pool.backend.execute(batch, urgent=True)
                    except WorkerLost as loss:
                        tries.note(loss)
                        continue
                    break
            del batch
            await pool.compiled(everywhere=False)
            is_compiled = True
        del batch
        unpack = partial(unpack_answer, answer.content)
        result: R = unpack() if len(answer.content) <= _SMALL_ANSWER_BYTES else await asyncio.to_thread(unpack)
        return result

    async def run(
        self, model: Model, motion: Motion, scale: float, settings: RunSettings, engine: Engine = Engine.OPENSEES
    ) -> RunResult:
        pool = self._pool
        pool.check_usable(engine)
        packed = await self._packed(model)
        key = run_key(packed.digest, motion.digest, scale, settings, engine)
        if pool.store and (stored := await pool.store.get(key)) is not None:
            self.stored_runs += 1
            return stored
        if engine not in self._queues:
            self._queues[engine] = RunQueue(pool, self._caller, engine)
        record = Shared(motion.digest, motion.accelerations.nbytes, partial(pack, motion))
        job = Job(pack_call(_run_history(), scale, settings, engine), (packed, record))
        try:
            result: RunResult = unpack_answer(await self._queues[engine].execute(job))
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

    async def _packed(self, model: Model) -> Shared:
        packing = self._models.get(id(model))
        if packing is None or packing.work.cancelled() or not (packing.waiters or packing.work.done()):
            packing = self._models[id(model)] = _Packing(model, asyncio.ensure_future(asyncio.to_thread(_share, model)))
            while len(self._models) > 2 * self.room + 8:
                self._models.popitem(last=False)
        self._models.move_to_end(id(model))
        if packing.work.done():
            return packing.work.result()
        packing.waiters += 1
        try:
            return await asyncio.shield(packing.work)
        finally:
            packing.waiters -= 1
            if not packing.waiters:
                packing.work.cancel()


def _share(model: Model) -> Shared:
    content = pack(model)
    return Shared(model_digest(model), _MODEL_SWELLING * len(content), lambda: content)


@cache
def _run_history() -> Callable[..., Any]:
    """Imported late, so that a server starts without it."""
    from sidesway_server.engine.history import run_history

    return run_history
