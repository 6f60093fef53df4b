"""The connection to Dask's scheduler, and which of its workers this server may use."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from distributed import Client

from sidesway_server.workers.cluster.task import WrongEngine, prepare
from sidesway_server.workers.jobs import WorkersUnavailable
from sidesway_server.workers.store.fingerprint import software_digest

_log = logging.getLogger(__name__)
POLL_S = 0.5
CONNECT_LIMIT_S = 10.0
_PREPARE_AGAIN_S = 10.0
# Jobs wait for a cluster that has had no worker for less than this. After that, callers are told to come back.
_WAIT_S = 15.0


class Roster:
    def __init__(self, address: str, task_prefixes: Iterable[str]) -> None:
        self._address = address
        self._task_prefixes = list(task_prefixes)
        self.client: Client | None = None
        # The threads of each worker that has our software and has started its processes.
        self.usable: dict[str, int] = {}
        # Whether the scheduler also has other workers, as it does in every rolling update.
        self.is_mixed = False
        # Once set, a new worker is not used before it has compiled the engine.
        self.needs_compiled = False
        self._has_workers = asyncio.Event()
        self._trouble = "The Dask scheduler has not answered yet."
        self._resized_at = time.monotonic()
        self.size = 0
        # The source is read now, while it is surely the source that is running.
        software_digest()

    async def connected(self) -> Client:
        """The client, once there is a worker to use."""
        if not self.size:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._has_workers.wait(), self._resized_at + _WAIT_S - time.monotonic())
        if not self.size or self.client is None:
            raise WorkersUnavailable(self._trouble)
        return self.client

    async def keep(self, changed: Callable[[], None]) -> None:
        """Until cancelled. `changed` is called when `size` changes."""

        def use(workers: dict[str, int]) -> None:
            self.usable = workers
            if (size := sum(workers.values())) != self.size:
                self.size, self._resized_at = size, time.monotonic()
                (self._has_workers.set if size else self._has_workers.clear)()
                changed()

        while True:
            client = None
            try:
                client = Client(self._address, asynchronous=True, set_as_default=False, timeout=CONNECT_LIMIT_S)
                self.client = await client
                self._trouble = "The Dask cluster has no worker."
                await self._follow(client, use)
            except Exception as error:
                self._trouble = "The Dask scheduler does not answer."
                _log.warning("no Dask scheduler", extra={"error": f"{type(error).__name__}: {error}"})
            finally:
                self.client = None
                use({})
                if client is not None:
                    with suppress(Exception):
                        await client.close(timeout=2)
            await asyncio.sleep(2 * POLL_S)

    async def _follow(self, client: Client, use: Callable[[dict[str, int]], None]) -> None:
        """For as long as the scheduler answers."""
        preparing: dict[str, tuple[float, asyncio.Task[bool]]] = {}
        # When the last task of a prefix goes, the scheduler retires its group but never frees it, and so would grow
        # with each call. One finished task of each prefix keeps its group in use.
        anchors = [client.submit(int, key=f"{prefix}-{'0' * 32}") for prefix in self._task_prefixes]
        try:
            while client.status == "running":
                async with asyncio.timeout(3 * CONNECT_LIMIT_S):
                    threads: dict[str, int] = await client.nthreads()
                for address, (began, task) in list(preparing.items()):
                    has_failed = task.done() and not task.result()
                    if address not in threads or (has_failed and time.monotonic() > began + _PREPARE_AGAIN_S):
                        preparing.pop(address)[1].cancel()
                for address in threads.keys() - preparing.keys():
                    preparing[address] = time.monotonic(), asyncio.create_task(self._prepare(client, address))
                use({each: threads[each] for each, (_, task) in preparing.items() if task.done() and task.result()})
                self.is_mixed = len(self.usable) < len(threads)
                await asyncio.sleep(POLL_S)
            raise ConnectionError(f"the connection is {client.status}")
        finally:
            anchors.clear()
            for _, task in preparing.values():
                task.cancel()

    async def _prepare(self, client: Client, address: str) -> bool:
        # A worker of release 0.1.0 takes no other argument, and should still be able to say that it differs.
        options: dict[str, Any] = {"needs_compiled": True} if self.needs_compiled else {}
        try:
            await client.run(prepare, software_digest(), workers=[address], **options)
        except Exception as error:
            self._trouble = str(error) if isinstance(error, WrongEngine) else "No Dask worker can start an engine."
            _log.error("Dask worker unusable", extra={"worker": address, "error": f"{type(error).__name__}: {error}"})
            return False
        return True
