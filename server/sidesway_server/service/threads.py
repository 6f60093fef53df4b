"""The threads behind `asyncio.to_thread`, in which a server reads requests, resolves frames and writes up results.

Python's own pool goes on with work that nobody waits for any more, makes small calls queue behind it, and holds the
process open until it is done. Here a cancelled job is interrupted, and light calls have threads of their own.
"""

import asyncio
import ctypes
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import ContextVar
from functools import partial
from math import inf
from typing import Any, TypeVar

from sidesway_server.faults import EngineFailure
from sidesway_server.service.settings import MIB

R = TypeVar("R")

# The weight of the call in progress, in bytes.
call_weight: ContextVar[int] = ContextVar("call_weight", default=0)
# When it began. The oldest call's job goes first, so that calls are finished one by one and not all left half done.
call_began: ContextVar[float] = ContextVar("call_began", default=0.0)
# The heaviest call of each lane, and its threads. They are few, since the event loop shares the GIL with all of them.
_LANES = {MIB: 3, 16 * MIB: 2, inf: 1}
_GRACE_S = 0.05


class Threads(ThreadPoolExecutor):
    """An event loop's default executor. It inherits from the standard pool only because asyncio takes no other."""

    def __init__(self, time_limit: float) -> None:
        super().__init__()
        self._time_limit = time_limit
        self._lanes = {most: _Lane(threads) for most, threads in _LANES.items()}
        self.busy = 0
        self.waiting = 0

    def submit(self, function: Callable[..., R], /, *args: Any, **kwargs: Any) -> Future[R]:
        job = self._run(partial(function, *args, **kwargs), call_weight.get(), call_began.get())
        return asyncio.run_coroutine_threadsafe(job, asyncio.get_running_loop())

    async def _run(self, function: Callable[[], R], weight: int, began: float) -> R:
        lane = next(lane for most, lane in self._lanes.items() if weight <= most)
        self.waiting += 1
        try:
            await lane.acquire(began)
        finally:
            self.waiting -= 1
        self.busy += 1
        try:
            # A light job is short, unless it is the first to import a library.
            return await _Job(function).outcome(self._time_limit if weight > MIB else None)  # type: ignore[no-any-return]
        finally:
            self.busy -= 1
            lane.release()


class _Lane:
    """A semaphore whose waiters go in the order of their rank."""

    def __init__(self, places: int) -> None:
        self._free = places
        self._waiters: dict[asyncio.Future[None], float] = {}

    async def acquire(self, rank: float) -> None:
        if self._free:
            self._free -= 1
            return
        granted = asyncio.get_running_loop().create_future()
        self._waiters[granted] = rank
        try:
            await asyncio.shield(granted)
        except asyncio.CancelledError:
            if self._waiters.pop(granted, None) is None:
                self.release()
            raise

    def release(self) -> None:
        if not self._waiters:
            self._free += 1
            return
        granted = min(self._waiters, key=self._waiters.__getitem__)
        del self._waiters[granted]
        granted.set_result(None)


class _Job(threading.Thread):
    """A thread for one job, so that an interruption can reach no other. It must change nothing that calls share."""

    def __init__(self, function: Callable[[], Any]) -> None:
        super().__init__(daemon=True)
        self._function = function
        self._loop = asyncio.get_running_loop()
        self._ended = self._loop.create_future()
        self._value: Any = None
        self._error: Exception | None = None
        self._guard = threading.Lock()
        self._is_working = True

    def run(self) -> None:
        try:
            self._value = self._function()
        except Exception as error:
            self._error = error
        with self._guard:
            self._is_working = False
        self._loop.call_soon_threadsafe(self._ended.set_result, None)

    async def outcome(self, time_limit: float | None) -> Any:
        self.start()
        try:
            in_time, _ = await asyncio.wait([self._ended], timeout=time_limit)
        finally:
            while not self._ended.done() and self.is_alive():
                await asyncio.wait([self._ended], timeout=_GRACE_S)
                self._interrupt()
        if not in_time:
            raise EngineFailure(f"The call ran past the server's time limit of {time_limit:g} s (--run-time-limit-s).")
        if self._error is None:
            return self._value
        try:
            raise self._error
        finally:
            # Its traceback holds this job, and so a request that the collector might not free for a long time.
            self._error = None

    def _interrupt(self) -> None:
        """Raises SystemExit in the thread, but not during an import, which could leave a library half loaded."""
        with self._guard:
            if self._is_working and self.ident and self.is_alive() and (top := sys._current_frames().get(self.ident)):
                files = (frame.f_code.co_filename for frame, _ in traceback.walk_stack(top))
                if not any(file.startswith("<frozen importlib") for file in files):
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(self.ident), ctypes.py_object(SystemExit))
