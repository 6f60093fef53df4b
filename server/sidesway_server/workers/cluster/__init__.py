"""Engine processes on a Dask cluster."""

import asyncio
import logging
import secrets
import time
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress

from distributed import Client, KilledWorker

from sidesway_server.workers.cluster.task import Order, Reply, WrongEngine, perform, prepare
from sidesway_server.workers.jobs import Job, WorkerLost, WorkersUnavailable
from sidesway_server.workers.store.fingerprint import engine_digest
from sidesway_server.workers.tally import Tally

_log = logging.getLogger(__name__)
_POLL_S = 0.5
_CONNECT_LIMIT_S = 10.0
_PREPARE_AGAIN_S = 10.0
# Jobs wait for a cluster that has had no worker for less than this. After that, callers are told to come back.
_WAIT_S = 15.0
_MOST_REMEMBERED = 10_000


class ClusterBackend:
    """A Backend on a Dask cluster, which several servers may share.

    Records are not scattered: Dask would then queue every run on the few workers that hold its record, and lose runs
    with those workers. The scheduler places each job freely, and a worker that lacks the record asks for it, once.
    """

    def __init__(self, address: str, time_limit: float, tally: Tally) -> None:
        self._address = address
        self._time_limit = time_limit
        self._tally = tally
        self._client: Client | None = None
        self._has_workers = asyncio.Event()
        self._trouble = "The Dask scheduler has not answered yet."
        # The shared arguments that have set out, as worker and digest.
        self._sent: OrderedDict[tuple[str, str], None] = OrderedDict()
        self._resized_at = time.monotonic()
        self.size = 0

    @property
    def ready(self) -> bool:
        return self.size > 0

    async def serve(self, changed: Callable[[], None]) -> None:
        def resize(size: int) -> None:
            if size != self.size:
                self.size, self._resized_at = size, time.monotonic()
                (self._has_workers.set if size else self._has_workers.clear)()
                changed()

        while True:
            client = None
            try:
                client = Client(self._address, asynchronous=True, set_as_default=False, timeout=_CONNECT_LIMIT_S)
                self._client = await client
                self._trouble = "The Dask cluster has no worker."
                await self._follow(client, resize)
            except Exception as error:
                self._trouble = "The Dask scheduler does not answer."
                _log.warning("no Dask scheduler", extra={"error": f"{type(error).__name__}: {error}"})
            finally:
                self._client = None
                resize(0)
                if client is not None:
                    with suppress(Exception):
                        await client.close(timeout=2)
            await asyncio.sleep(2 * _POLL_S)

    async def execute(self, job: Job, *, urgent: bool) -> tuple[bytes, float]:
        reply, missed_by = await self._submit(job, set(), None, urgent), set()
        while reply.missing:
            # What another job is carrying there will arrive first. If it is missed again, that job went elsewhere.
            worker, is_again = reply.worker, reply.worker in missed_by
            enclosed = {digest for digest in reply.missing if is_again or (worker, digest) not in self._sent}
            missed_by.add(worker)
            self._sent.update(dict.fromkeys((worker, digest) for digest in enclosed))
            while len(self._sent) > _MOST_REMEMBERED:
                self._sent.popitem(last=False)
            reply = await self._submit(job, enclosed, worker, urgent)
        for reason in reply.restarts:
            self._tally.restarted(reason)
        if reply.failure:
            raise reply.failure
        if not reply.answer:
            raise WorkerLost("Dask dropped it")
        return reply.answer, reply.seconds

    async def _submit(self, job: Job, enclosed: set[str], worker: str | None, urgent: bool) -> Reply:
        if not self.ready:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._has_workers.wait(), self._resized_at + _WAIT_S - time.monotonic())
        if not self.ready or self._client is None:
            raise WorkersUnavailable(self._trouble)
        # A run's shared arguments are its model, then its record.
        self._tally.records_sent += sum(digest in enclosed for digest in list(job.shared)[1:])
        shared = {digest: content if digest in enclosed else None for digest, content in job.shared.items()}
        key = f"sidesway_{'call' if urgent else 'run'}-{secrets.token_hex(16)}"
        order = Order(key, engine_digest(), job.call, shared, self._time_limit)
        placing = {"workers": [worker], "allow_other_workers": True} if worker else {}
        future = None
        try:
            future = self._client.submit(perform, order, key=key, priority=2 * urgent + bool(worker), **placing)
            reply: Reply = await future
            return reply
        except KilledWorker:
            raise WorkerLost("the Dask workers that held it died") from None
        except WrongEngine as error:
            raise WorkersUnavailable(str(error)) from None
        except Exception as error:
            _log.warning("Dask failed", extra={"error": f"{type(error).__name__}: {error}"})
            raise WorkersUnavailable("The Dask cluster failed: see the server's log.") from None
        finally:
            # This is also how a job is cancelled.
            if future is not None:
                future.release()

    async def _follow(self, client: Client, resize: Callable[[int], None]) -> None:
        """Counts the threads of the workers that have loaded the engine, for as long as the scheduler answers."""
        preparing: dict[str, tuple[float, asyncio.Task[bool]]] = {}
        try:
            while client.status == "running":
                async with asyncio.timeout(3 * _CONNECT_LIMIT_S):
                    threads: dict[str, int] = await client.nthreads()
                for address, (began, task) in list(preparing.items()):
                    has_failed = task.done() and not task.result()
                    if address not in threads or (has_failed and time.monotonic() > began + _PREPARE_AGAIN_S):
                        preparing.pop(address)[1].cancel()
                for address in threads.keys() - preparing.keys():
                    preparing[address] = time.monotonic(), asyncio.create_task(self._prepare(client, address))
                resize(
                    sum(threads[address] for address, (_, task) in preparing.items() if task.done() and task.result())
                )
                await asyncio.sleep(_POLL_S)
            raise ConnectionError(f"the connection is {client.status}")
        finally:
            for _, task in preparing.values():
                task.cancel()

    async def _prepare(self, client: Client, address: str) -> bool:
        try:
            await client.run(prepare, engine_digest(), workers=[address])
        except Exception as error:
            self._trouble = str(error) if isinstance(error, WrongEngine) else "No Dask worker can load the engine."
            _log.error("Dask worker unusable", extra={"worker": address, "error": f"{type(error).__name__}: {error}"})
            return False
        return True
