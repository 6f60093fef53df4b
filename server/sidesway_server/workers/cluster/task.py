"""What runs inside a Dask worker. It cannot drop a running task, so it supervises engine processes that it can kill.

Orders and replies travel as bytes, which neither the scheduler nor a worker of another version has to understand.
"""

import asyncio
import pickle
from dataclasses import dataclass, field
from functools import partial

from distributed import Worker, get_worker

from sidesway_server.engine.choice import Engine
from sidesway_server.workers.jobs import Answer, Batch, Job, Limits, Shared, pack
from sidesway_server.workers.kept import Kept
from sidesway_server.workers.local import Crew
from sidesway_server.workers.store.fingerprint import software_digest

# Models and records are kept up to this weight. It holds the largest request.
MOST_KEPT_BYTES = 160 * 2**20
_POLL_S = 0.1

_kept = Kept(MOST_KEPT_BYTES)
_contents: dict[str, bytes] = {}
_restarts: list[str] = []
_crew = Crew(_restarts.append)


class WrongEngine(Exception):
    """The worker's software is not the server's, so its results would not be the server's."""


@dataclass(frozen=True)
class Order:
    """A batch, without the shared arguments that the worker may already have."""

    key: str
    # Each call, with the digests of its shared arguments.
    jobs: list[tuple[bytes, list[str]]]
    weights: dict[str, int]
    enclosed: dict[str, bytes]
    engines: frozenset[Engine]
    limits: Limits


@dataclass(frozen=True)
class Reply:
    worker: str
    # The shared arguments that it needs and does not have. If there are any, nothing was run.
    missing: list[str] = field(default_factory=list)
    answers: list[Answer] = field(default_factory=list)
    failure: Exception | None = None
    # Why processes were replaced since the last reply.
    restarts: list[str] = field(default_factory=list)


async def prepare(software: str, dask_worker: Worker, needs_compiled: bool = False) -> None:
    """Returns once each of the worker's threads has an engine process."""
    _check(software)
    if needs_compiled:
        await _crew.compiled()
        _crew.warm_up(everywhere=True)
    await _crew.start(dask_worker.state.nthreads)


async def warm_up(everywhere: bool) -> bool:
    return _crew.warm_up(everywhere=everywhere)


async def perform(software: str, order: bytes) -> bytes:
    _check(software)
    return pack(await _perform(pickle.loads(order), get_worker()))


async def _perform(order: Order, worker: Worker) -> Reply:
    _contents.update(order.enclosed)
    shared = {
        digest: Shared(digest, weight, partial(bytes, _contents[digest]))
        for digest, weight in order.weights.items()
        if digest in _contents
    }
    for digest in _kept.use({digest: each.weight for digest, each in shared.items()}):
        del _contents[digest]
    if missing := [digest for digest in order.weights if digest not in shared]:
        return Reply(worker.address, missing=missing)
    batch = Batch([Job(call, tuple(shared[each] for each in digests)) for call, digests in order.jobs], order.engines)
    work = asyncio.ensure_future(_crew.execute(batch, order.limits))
    try:
        # Dask marks a task whose future was released, or whose client has died, but lets it run on.
        while not work.done() and (task := worker.state.tasks.get(order.key)) and task.state != "cancelled":
            await asyncio.wait([work], timeout=_POLL_S)
    finally:
        work.cancel()
        await asyncio.wait([work])
    if work.cancelled():
        return Reply(worker.address)
    restarts = _restarts.copy()
    _restarts.clear()
    if isinstance(failure := work.exception(), Exception):
        return Reply(worker.address, failure=failure, restarts=restarts)
    return Reply(worker.address, answers=work.result(), restarts=restarts)


def _check(software: str) -> None:
    if software != software_digest():
        raise WrongEngine("A Dask worker has another version of Sidesway, OpenSeesPy or Numba than the server.")
