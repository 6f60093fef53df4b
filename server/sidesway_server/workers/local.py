"""Engine processes on this machine, whether the server's or a Dask worker's."""

import asyncio
import logging
from collections.abc import Callable, Collection
from contextlib import suppress

from sidesway_server.engine import compiled
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.compiled.code_cache import VARIABLE, code_folder
from sidesway_server.workers.jobs import Answer, Batch, EngineMissing, Limits, WorkerLost
from sidesway_server.workers.process import EngineProcess

_log = logging.getLogger(__name__)
# Once a batch has lasted this long, and every process is busy, a short call may soon need the spare.
_LONG_S = 0.5


class Crew:
    """As many processes as there have been batches at once, and the compiling of the engine that they share."""

    def __init__(self, restarted: Callable[[str], None], head_start: Collection[Engine] = ()) -> None:
        self._restarted = restarted
        self.head_start = head_start
        self._all: list[EngineProcess] = []
        self._idle: list[EngineProcess] = []
        self._compiling: asyncio.Task[None] | None = None
        self._is_compiled = False
        self._loads_early = False

    async def start(self, count: int) -> None:
        """Returns once so many processes have started. Raises WorkerLost if one cannot."""
        while len(self._all) < count:
            self._add()
        await asyncio.gather(*map(self._start, self._idle))

    def add_spare(self, size: int) -> None:
        if not self._idle and len(self._all) <= size:
            self._add().prepare()

    def warm_up(self, *, everywhere: bool) -> bool:
        """As for a Backend."""
        if not self._is_compiled and not self._compiling:
            self._is_compiled = compiled.is_compiled()
            if not self._is_compiled:
                self._compiling = asyncio.create_task(self._compile())
        if everywhere and not self._loads_early:
            self._loads_early = True
            self._load_early()
        return self._is_compiled

    async def compiled(self) -> None:
        if not self.warm_up(everywhere=False) and self._compiling:
            await asyncio.shield(self._compiling)

    async def execute(self, batch: Batch, limits: Limits) -> list[Answer]:
        if Engine.COMPILED in batch.engines:
            await self.compiled()
        if not self._idle:
            self._add()
        # Of equals, the last that was used, so that light use stays on one warm process.
        process = max(reversed(self._idle), key=lambda each: each.readiness(batch.engines))
        self._idle.remove(process)
        try:
            return await process.execute(batch, limits)
        finally:
            self._idle.append(process)

    async def close(self) -> None:
        if self._compiling:
            self._compiling.cancel()
            await asyncio.wait([self._compiling])
        await asyncio.gather(*(process.close() for process in self._all))

    def _add(self) -> EngineProcess:
        self._all.append(EngineProcess(self._restarted, self.head_start))
        self._idle.insert(0, self._all[-1])
        return self._all[-1]

    async def _start(self, process: EngineProcess) -> None:
        for tries_left in reversed(range(5)):
            # A batch that has taken it since sees to its start.
            if process not in self._idle:
                return
            try:
                return await asyncio.shield(process.prepare(self._early()))
            except WorkerLost:
                if not tries_left:
                    raise

    def _load_early(self) -> None:
        for process in self._idle if self._early() else ():
            process.prepare(self._early())

    def _early(self) -> list[Engine]:
        return [Engine.COMPILED] if self._is_compiled and self._loads_early else []

    async def _compile(self) -> None:
        """In a process of its own: the workers go on with short calls, and none is left with the compiler's memory.

        But with no folder to keep the code in, that work would be lost, so the idle workers compile for themselves.
        """
        _log.info("compiling the engine")
        apart = [EngineProcess()] if code_folder() else []
        if not apart:
            _log.warning("no cache can be written, so every worker compiles the engine: set %s", VARIABLE)
        try:
            # A failure is met again, in view, by the first job that needs the engine.
            with suppress(EngineMissing, WorkerLost):
                for compiling in [process.prepare([Engine.COMPILED]) for process in apart or self._idle]:
                    await (compiling if apart else asyncio.shield(compiling))
        finally:
            for process in apart:
                await process.close()
        self._is_compiled = True
        self._load_early()


class LocalBackend:
    """A Backend of `size` processes, and a spare for short calls.

    Given `warm`, only so many start at once, and the rest and the spare only when there is work for them.
    """

    def __init__(
        self,
        size: int,
        time_limit: float,
        restarted: Callable[[str], None],
        warm: int | None = None,
        *,
        memory_mib: float = 1024,
        head_start: Collection[Engine] = (),
    ) -> None:
        self.size = size
        self.ready = False
        self._limits = Limits(time_limit, memory_mib)
        self._warm = warm
        self._crew = Crew(restarted, head_start)

    async def serve(self, changed: Callable[[], None]) -> None:
        try:
            # One goes first, so that the others do not slow the first answer.
            await self._crew.start(1)
            self.ready = True
            changed()
            await self._crew.start(min(self._warm or self.size, self.size))
            await asyncio.Event().wait()
        finally:
            await self._crew.close()

    async def warm_up(self, *, everywhere: bool) -> bool:
        return self._crew.warm_up(everywhere=everywhere)

    async def execute(self, batch: Batch, *, urgent: bool) -> list[Answer]:
        if urgent or self._warm:
            return await self._crew.execute(batch, self._limits)
        timer = asyncio.get_running_loop().call_later(_LONG_S, self._crew.add_spare, self.size)
        try:
            return await self._crew.execute(batch, self._limits)
        finally:
            timer.cancel()
