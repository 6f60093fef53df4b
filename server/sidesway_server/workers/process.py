"""One supervised engine process.

This is ours, not pebble's, because pebble looks for cancelled jobs, dead workers and new work on a 0.1 s timer, as
long as several runs; because its workers outlive a killed server; and because it starts them by multiprocessing, which
the daemonic process of a Dask worker may not use.
"""

import asyncio
import os
import pickle
import signal
import sys
import time
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

from sidesway_server.engine.choice import Engine
from sidesway_server.workers.child import resident_bytes
from sidesway_server.workers.cores import ONE_THREAD
from sidesway_server.workers.jobs import (
    HEADER,
    LONGEST_BATCH_S,
    Answer,
    Batch,
    Limits,
    PastLimit,
    WorkerLost,
    pack,
    unpack_answer,
)
from sidesway_server.workers.kept import Kept

MOST_KEPT_BYTES = 16 * 2**20
# A cancelled batch may end by itself until it is this old. That spares a new process, which takes longer to start.
_GRACE_S = 0.7
_START_LIMIT_S = 120.0
# Long enough to compile on a slow machine, after waiting for another process that tried.
_LOAD_LIMIT_S = 1800.0
# How often a job's memory is read: below half of the limit, and above.
_WATCH_S, _CLOSE_WATCH_S = 0.1, 0.01


class EngineProcess:
    """Executes one batch at a time. The process starts on demand, and is replaced whenever it is lost or worn.

    It loads the engines of `head_start` as it starts, and any other when a batch first needs it.
    """

    def __init__(
        self, restarted: Callable[[str], None] = lambda reason: None, head_start: Collection[Engine] = ()
    ) -> None:
        self._restarted = restarted
        self._head_start = head_start
        self._process: Process | None = None
        # Killed, and not yet waited for.
        self._dying: list[Process] = []
        # Each waits for the one before it.
        self._preparing: list[asyncio.Task[None]] = []
        self._reading: asyncio.Future[Any] | None = None
        self._loaded: set[Engine] = set()
        self._kept = Kept(MOST_KEPT_BYTES)
        self._closed = False

    def readiness(self, engines: Collection[Engine]) -> int:
        """The higher, the sooner it could start on a batch that needs these engines."""
        if self._is_preparing():
            return 1
        return 2 + self._loaded.issuperset(engines) if self._is_alive() else 0

    def prepare(self, engines: Collection[Engine] = ()) -> asyncio.Task[None]:
        """Starts an idle process and loads the engines. No time limit applies, and no cancelled job stops it."""
        earlier = [task for task in self._preparing if not task.done()]
        task = asyncio.create_task(self._prepare(engines, earlier))
        # Nobody may be waiting: the next job meets the failure again.
        task.add_done_callback(lambda done: done.cancelled() or done.exception())
        self._preparing = [*earlier, task]
        return task

    async def execute(self, batch: Batch, limits: Limits) -> list[Answer]:
        """The answers of the first jobs, and at least of one. The limits are for each job."""
        if self.readiness(batch.engines) < 3:
            await asyncio.shield(self.prepare(batch.engines))
        process, began = self._process, time.monotonic()
        if not process:
            raise WorkerLost("the server is stopping")
        self._send(batch)
        reading, reason = asyncio.ensure_future(_read(process)), "cancelled"
        self._reading = reading
        try:
            passed = await _watch(process, reading, limits, is_alone=len(batch.jobs) == 1)
            reason = passed or reason
        except asyncio.CancelledError:
            await asyncio.wait([reading], timeout=max(began + _GRACE_S - time.monotonic(), 0))
            raise
        finally:
            self._reading = None
            if not reading.done():
                reading.cancel()
                self._replace(reason)
            elif reading.cancelled() or reading.exception():
                self._replace("died")
            elif reading.result()[1]:
                self._replace("recycled" if reading.result()[0] else "out_of_memory")
        if passed == "out_of_memory":
            raise PastLimit(f"it passed a worker's {limits.memory_mib:g} MiB of memory (--worker-memory-mib)")
        # A run that is too slow alone must not pass because it came in a batch.
        if passed or any(answer.seconds > limits.seconds for answer in reading.result()[0]):
            raise PastLimit(f"it ran past the server's time limit of {limits.seconds:g} s (--run-time-limit-s)")
        if not (answers := reading.result()[0]):
            raise PastLimit("it ran out of memory")
        return answers

    async def close(self) -> None:
        self._closed = True
        for task in self._preparing:
            task.cancel()
        await asyncio.gather(*self._preparing, return_exceptions=True)
        self._kill()
        # A cancelled batch may still be in its grace, and a pipe takes one reader at a time.
        if self._reading:
            await asyncio.wait([self._reading])
        await self._reap()

    def _send(self, batch: Batch) -> None:
        shared = batch.shared()
        added = {digest: each.pack() for digest, each in shared.items() if digest not in self._kept}
        dropped = self._kept.use({digest: each.weight for digest, each in shared.items()})
        jobs = [(job.call, [each.digest for each in job.shared]) for job in batch.jobs]
        self._write((dropped, added, jobs))

    def _write(self, message: object) -> None:
        assert self._process and self._process.stdin
        content = pack(message)
        self._process.stdin.write(HEADER.pack(len(content)) + content)

    def _is_alive(self) -> bool:
        return self._process is not None and self._process.returncode is None

    def _is_preparing(self) -> bool:
        return bool(self._preparing) and not self._preparing[-1].done()

    def _kill(self) -> None:
        process, self._process = self._process, None
        if process and process.returncode is None:
            # Process.kill() first polls, and so can reap the child behind the back of asyncio's watcher.
            with suppress(OSError):
                os.kill(process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        if process:
            self._dying.append(process)

    async def _reap(self) -> None:
        while self._dying:
            await self._dying[0].communicate()
            del self._dying[0]

    def _replace(self, reason: str) -> None:
        if not self._closed:
            self._restarted(reason)
            self._kill()
            self.prepare()

    async def _prepare(self, engines: Collection[Engine], earlier: list[asyncio.Task[None]]) -> None:
        if earlier:
            await asyncio.wait(earlier)
        if self._closed:
            raise WorkerLost("the server is stopping")
        if self._process and not self._is_alive():
            self._restarted("died")
            self._kill()
        try:
            if not self._process:
                await self._start()
            assert self._process
            for engine in set(engines) - self._loaded:
                self._write(engine)
                async with asyncio.timeout(_LOAD_LIMIT_S):
                    unpack_answer((await _read(self._process))[0][0].content)
                self._loaded.add(engine)
        except (OSError, WorkerLost) as error:
            self._restarted("died")
            self._kill()
            # An engine that kills the process as it loads must not keep the other from working.
            self._head_start = ()
            raise WorkerLost(f"it did not get as far as starting ({str(error) or 'no answer'})") from None

    async def _start(self) -> None:
        await self._reap()
        self._loaded, self._kept = set(), Kept(MOST_KEPT_BYTES)
        # -P keeps the current folder off the import path; a session of its own keeps the terminal's Ctrl-C away.
        self._process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "sidesway_server.workers.child", str(os.getpid()), *self._head_start),
            stdin=PIPE,
            stdout=PIPE,
            env=os.environ | ONE_THREAD,
            start_new_session=True,
            limit=2**20,
        )
        async with asyncio.timeout(_START_LIMIT_S):
            await _read(self._process)


async def _watch(process: Process, reading: asyncio.Future[Any], limits: Limits, *, is_alone: bool) -> str | None:
    """Returns when the batch ends, or with the limit that it has passed.

    Memory is watched from outside, since under a limit of the system's OpenSees may take a failed allocation for a
    failed step, and so for a collapse.
    """
    # In a batch of several, the last may start that much later.
    pause, deadline = (_WATCH_S, limits.seconds) if is_alone else (LONGEST_BATCH_S, LONGEST_BATCH_S + limits.seconds)
    deadline += time.monotonic()
    while True:
        await asyncio.wait([reading], timeout=min(pause, deadline - time.monotonic()))
        if reading.done():
            return None
        if time.monotonic() >= deadline:
            return "timed_out"
        if (size_mib := resident_bytes(process.pid) / 2**20) > limits.memory_mib:
            return "out_of_memory"
        pause = _CLOSE_WATCH_S if size_mib > limits.memory_mib / 2 else _WATCH_S


async def _read(process: Process) -> tuple[list[Answer], bool]:
    """The answers, and whether the process asks to be replaced."""
    assert process.stdout
    try:
        (length,) = HEADER.unpack(await process.stdout.readexactly(HEADER.size))
        answers, worn = pickle.loads(await process.stdout.readexactly(length))
        return answers, worn
    except (asyncio.IncompleteReadError, ConnectionError):
        status = await process.wait()
    ending = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
    raise WorkerLost(f"its process {ending}")
