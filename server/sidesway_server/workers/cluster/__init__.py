"""Engine processes on a Dask cluster."""

import asyncio
import logging
import pickle
import secrets
from collections.abc import Callable

from distributed import Client, KilledWorker

from sidesway_server.engine.choice import Engine
from sidesway_server.workers.cluster.roster import CONNECT_LIMIT_S, POLL_S, Roster
from sidesway_server.workers.cluster.task import Order, Reply, perform, warm_up
from sidesway_server.workers.jobs import Answer, Batch, Limits, WorkerLost, WorkersUnavailable, pack
from sidesway_server.workers.kept import Kept
from sidesway_server.workers.store.fingerprint import software_digest
from sidesway_server.workers.tally import Tally

_log = logging.getLogger(__name__)
_MOST_REMEMBERED = 10_000
# How often Dask itself may fail a batch before its caller is told to come back.
_MOST_SUBMISSIONS = 5
# The scheduler learns how long the tasks of a prefix take, and places work by that.
_CALLS = "sidesway_call"
_RUNS = {engine: f"sidesway_{engine}_runs" for engine in Engine}


class _Stranded(Exception):
    """None of the workers that a task may run on is left."""


class ClusterBackend:
    """A Backend on a Dask cluster, which several servers may share.

    Records are not scattered: Dask would then queue every run on the few workers that hold its record, and lose runs
    with those workers. The scheduler places each batch freely. A model or record goes with the first batch that needs
    it, and another worker that lacks it asks for it, once.
    """

    def __init__(self, address: str, limits: Limits, tally: Tally) -> None:
        self._roster = Roster(address, [_CALLS, *_RUNS.values()])
        self._limits = limits
        self._tally = tally
        # The shared arguments that have set out: by digest, and by worker and digest.
        self._sent = Kept(_MOST_REMEMBERED)
        self._is_compiled = False

    @property
    def size(self) -> int:
        return self._roster.size

    @property
    def ready(self) -> bool:
        return self.size > 0

    async def serve(self, changed: Callable[[], None]) -> None:
        await self._roster.keep(changed)

    async def warm_up(self, *, everywhere: bool) -> bool:
        roster = self._roster
        if not self._is_compiled or (everywhere and not roster.needs_compiled):
            client = await roster.connected()
            roster.needs_compiled |= everywhere
            try:
                async with asyncio.timeout(CONNECT_LIMIT_S):
                    answers = await client.run(warm_up, everywhere, workers=list(roster.usable), on_error="ignore")
                self._is_compiled |= any(answers.values())
            except Exception:
                # A batch makes its worker compile too, and meets whatever is wrong with the cluster.
                return True
        return self._is_compiled

    async def execute(self, batch: Batch, *, urgent: bool) -> list[Answer]:
        enclosed, missed_by = self._unsent(list(batch.shared()), ""), set()
        reply = await self._deliver(batch, enclosed, None, urgent)
        self._unsent(enclosed, reply.worker)
        while reply.missing:
            # What another batch is carrying there will arrive first. If it is missed again, that went elsewhere.
            unsent = self._unsent(reply.missing, reply.worker)
            enclosed = reply.missing if reply.worker in missed_by else unsent
            missed_by.add(reply.worker)
            reply = await self._deliver(batch, enclosed, reply.worker, urgent)
        for reason in reply.restarts:
            self._tally.restarted(reason)
        if reply.failure:
            raise reply.failure
        if not reply.answers:
            raise WorkerLost("Dask dropped it")
        return reply.answers

    def _unsent(self, digests: list[str], worker: str) -> list[str]:
        """Those that have not yet set out for this worker. From now on all have."""
        unsent = [digest for digest in digests if worker + digest not in self._sent]
        self._sent.use({worker + digest: 1 for digest in digests})
        return unsent

    async def _deliver(self, batch: Batch, enclosed: list[str], worker: str | None, urgent: bool) -> Reply:
        """Tries again when a worker of another version takes the batch, or the scheduler or the workers go."""
        roster, shared = self._roster, batch.shared()
        jobs = [(job.call, [each.digest for each in job.shared]) for job in batch.jobs]
        weights = {digest: each.weight for digest, each in shared.items()}
        contents = {digest: shared[digest].pack() for digest in enclosed}
        self._tally.records_sent += len(contents.keys() & {job.shared[1].digest for job in batch.jobs if job.shared})
        prefix = _CALLS if urgent else _RUNS[min(batch.engines)]
        for submission in range(_MOST_SUBMISSIONS):
            client = await roster.connected()
            # Naming the workers costs the scheduler time, so it is done only when there are others to avoid.
            is_strict = roster.is_mixed or submission > 0
            workers = [worker] if worker and worker in roster.usable else list(roster.usable) if is_strict else None
            order = Order(f"{prefix}-{secrets.token_hex(16)}", jobs, weights, contents, batch.engines, self._limits)
            try:
                return await self._submit(client, order, workers, is_strict, priority=2 * urgent + bool(worker))
            except KilledWorker:
                raise WorkerLost("the Dask workers that held it died") from None
            except Exception as error:
                _log.warning("Dask failed; trying again", extra={"error": f"{type(error).__name__}: {error}"})
            # The roster needs a moment to learn what has gone.
            await asyncio.sleep(submission * POLL_S)
        raise WorkersUnavailable("The Dask cluster failed: see the server's log.")

    async def _submit(
        self, client: Client, order: Order, workers: list[str] | None, is_strict: bool, priority: int
    ) -> Reply:
        placing = {"workers": workers, "allow_other_workers": not is_strict} if workers else {}
        future = client.submit(perform, software_digest(), pack(order), key=order.key, priority=priority, **placing)
        # It is never cancelled. Dask fetches results together, and a cancelled fetch can fail every later one.
        result = asyncio.ensure_future(future)
        result.add_done_callback(lambda done: done.cancelled() or done.exception())
        try:
            while not (await asyncio.wait([result], timeout=POLL_S))[0]:
                usable = self._roster.usable.keys()
                if self._roster.client is not client or usable.isdisjoint(workers if is_strict and workers else usable):
                    raise _Stranded("its workers have gone")
            if result.cancelled():
                raise _Stranded("the scheduler cancelled it")
            reply: Reply = pickle.loads(result.result())
            return reply
        finally:
            # This is also how a batch is cancelled, and it ends the wait for the result.
            future.release()
