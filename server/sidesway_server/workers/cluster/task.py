"""What runs inside a Dask worker. It cannot drop a running task, so it supervises engine processes that it can kill."""

import asyncio
from collections import OrderedDict
from dataclasses import dataclass, field

from distributed import Worker, get_worker

from sidesway_server.workers.jobs import Job
from sidesway_server.workers.process import EngineProcess
from sidesway_server.workers.store.fingerprint import engine_digest

# Models and records are kept up to this size, the least recently used going first. It holds the largest request.
MOST_KEPT_BYTES = 160 * 2**20
_POLL_S = 0.1

_kept: OrderedDict[str, bytes] = OrderedDict()
_processes: list[EngineProcess] = []
_idle: list[EngineProcess] = []
_restarts: list[str] = []


class WrongEngine(Exception):
    """The worker's software is not the server's, so its results would not be the server's."""


@dataclass(frozen=True)
class Order:
    """A job, with None in place of the shared arguments that the worker may already have."""

    key: str
    engine: str
    call: bytes
    shared: dict[str, bytes | None]
    time_limit: float


@dataclass(frozen=True)
class Reply:
    worker: str
    # The shared arguments that it needs and does not have. If there are any, nothing was run.
    missing: list[str] = field(default_factory=list)
    answer: bytes = b""
    seconds: float = 0.0
    failure: Exception | None = None
    # Why processes were replaced since the last reply.
    restarts: list[str] = field(default_factory=list)


async def prepare(engine: str, dask_worker: Worker) -> None:
    """Returns once each of the worker's threads has an engine process."""
    _check_engine(engine)
    while len(_processes) < dask_worker.state.nthreads:
        _add_process()
    await asyncio.gather(*(process.started() for process in _processes))


async def perform(order: Order) -> Reply:
    worker = get_worker()
    _check_engine(order.engine)
    shared = {digest: content or _kept.get(digest) for digest, content in order.shared.items()}
    present = {digest: content for digest, content in shared.items() if content is not None}
    _keep(present)
    if len(present) < len(shared):
        return Reply(worker.address, missing=[digest for digest in shared if digest not in present])
    if not _idle:
        _add_process()
    process = _idle.pop()
    work = asyncio.ensure_future(process.execute(Job(order.call, present), order.time_limit))
    try:
        # Dask marks a task whose future was released, or whose client has died, but lets it run on.
        while not work.done() and (task := worker.state.tasks.get(order.key)) and task.state != "cancelled":
            await asyncio.wait([work], timeout=_POLL_S)
    finally:
        work.cancel()
        await asyncio.wait([work])
        _idle.append(process)
    if work.cancelled():
        return Reply(worker.address)
    restarts = _restarts.copy()
    _restarts.clear()
    if isinstance(failure := work.exception(), Exception):
        return Reply(worker.address, failure=failure, restarts=restarts)
    answer, seconds = work.result()
    return Reply(worker.address, answer=answer, seconds=seconds, restarts=restarts)


def _check_engine(engine: str) -> None:
    if engine != engine_digest():
        raise WrongEngine("A Dask worker has another version of Sidesway or OpenSeesPy than the server.")


def _add_process() -> None:
    _processes.append(EngineProcess(_restarts.append))
    _idle.append(_processes[-1])


def _keep(shared: dict[str, bytes]) -> None:
    grows = not shared.keys() <= _kept.keys()
    for digest, content in shared.items():
        _kept[digest] = content
        _kept.move_to_end(digest)
    size = sum(map(len, _kept.values())) if grows else 0
    while size > MOST_KEPT_BYTES:
        size -= len(_kept.popitem(last=False)[1])
