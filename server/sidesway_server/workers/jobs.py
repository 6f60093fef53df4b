"""Work as it travels to an engine process, and the ways in which it can fail to come back."""

import io
import pickle
import struct
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from sidesway_server.engine.choice import Engine
from sidesway_server.faults import EngineFailure

# Before each message on a pipe: its length.
HEADER = struct.Struct("<Q")
# A process starts no further job of a batch after this long, in case the jobs are longer than was thought.
LONGEST_BATCH_S = 0.4


class WorkerLost(Exception):
    """The process died or was killed before it answered. The job may well succeed on another."""


class PastLimit(WorkerLost):
    """The job passed the limit on time or on memory."""


class EngineMissing(EngineFailure):
    """The engine does not load, so no job on it can succeed."""


class WorkersUnavailable(Exception):
    """There are no workers to be had just now. The caller should come back."""


class Limits(NamedTuple):
    """What one job may take."""

    seconds: float
    memory_mib: float


class Shared(NamedTuple):
    """An argument of many jobs, which a process keeps once it has it. `weight` is about its bytes of memory there."""

    digest: str
    weight: int
    pack: Callable[[], bytes]


class Job(NamedTuple):
    """A pickled call. Pickles pass only between our own processes: none is ever read from a caller or a store."""

    call: bytes
    # Its leading arguments. A run's are its model, then its record.
    shared: tuple[Shared, ...] = ()


@dataclass(frozen=True)
class Batch:
    """Jobs for one process to do in order, once it has loaded `engines`."""

    jobs: Sequence[Job]
    engines: frozenset[Engine] = frozenset()

    def shared(self) -> dict[str, Shared]:
        return {each.digest: each for job in self.jobs for each in job.shared}


class Answer(NamedTuple):
    content: bytes
    seconds: float


class Backend(Protocol):
    """Processes that execute jobs: on this machine, or on a cluster."""

    @property
    def size(self) -> int:
        """How many batches execute at once."""

    @property
    def ready(self) -> bool:
        """Whether a worker has started."""

    async def serve(self, changed: Callable[[], None]) -> None:
        """Keep workers until cancelled, then end them. `changed` is called when `size` or `ready` changes."""

    async def warm_up(self, *, everywhere: bool) -> bool:
        """Have the compiled engine compiled, then loaded `everywhere`, without waiting. True once it is compiled."""

    async def execute(self, batch: Batch, *, urgent: bool) -> list[Answer]:
        """The answers of the first jobs, and at least of one. Raises WorkerLost if none comes back."""


def pack(value: Any) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


def pack_call(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> bytes:
    return pack((function, args, kwargs))


def batch_of_one(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Batch:
    """A call that needs the engines which it names, however deep in its arguments."""
    engines: set[Engine] = set()

    class Noting(pickle.Pickler):
        # Being Python, this also lets other threads run while a large model is pickled.
        def reducer_override(self, value: Any) -> Any:
            if type(value) is Engine:
                engines.add(value)
            return NotImplemented

    Noting(file := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump((function, args, kwargs))
    return Batch([Job(file.getvalue())], frozenset(engines))


def pack_value(value: Any) -> bytes:
    return pack((value, None))


def pack_error(error: Exception) -> bytes:
    trace = "".join(traceback.format_exception(error))
    try:
        error = pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    error.add_note(f"In the worker:\n{trace}")
    return pack((None, error))


def unpack_answer(answer: bytes) -> Any:
    """The value that the function returned. Raises what it raised."""
    value, error = pickle.loads(answer)
    if error is not None:
        raise error
    return value
