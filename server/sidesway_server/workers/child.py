"""The program of an engine process: it takes batches from standard input, and answers them one at a time."""

import ctypes
import gc
import importlib
import mmap
import os
import pickle
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from sidesway_server.engine.choice import Engine
from sidesway_server.faults import EngineFailure, InvalidInput, UnstableFrame
from sidesway_server.workers.jobs import HEADER, LONGEST_BATCH_S, Answer, EngineMissing, pack, pack_error, pack_value

# Some OpenSees commands leak, so a process is replaced once it has grown so large.
MOST_BYTES = 330 * 10**6
# But a process that had to compile starts out larger, and its successor would only compile again.
_LEAST_GROWTH = 60 * 10**6
# Where its size cannot be read, it is replaced after so many jobs.
_MOST_JOBS = 20_000
_PR_SET_PDEATHSIG = 1


def resident_bytes(process: int | str = "self") -> int:
    """Zero where the system does not say."""
    try:
        return int(Path(f"/proc/{process}/statm").read_bytes().split()[1]) * mmap.PAGESIZE
    except (OSError, IndexError):
        return 0


def _die_with(parent: int) -> None:
    # A hung step holds the GIL, so no thread of ours could notice. Elsewhere the closed pipe ends us, after the job.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
        if os.getppid() != parent:
            os._exit(0)


class _Process:
    def __init__(self, answers: BinaryIO) -> None:
        self._answers = answers
        # The engine knows a model or a record that it has prepared by its identity, so each is unpickled once.
        self._shared: dict[str, Any] = {}
        self._most_bytes = MOST_BYTES
        self._jobs = 0

    def send(self, answers: list[Answer], *, worn: bool = False) -> None:
        """No answers means that memory ran out. `worn` asks for this process to be replaced."""
        content = pack((answers, worn))
        self._answers.write(HEADER.pack(len(content)))
        self._answers.write(content)
        self._answers.flush()

    def load(self, engine: Engine) -> bytes:
        try:
            importlib.import_module(f"sidesway_server.engine.{engine}").load()
        except Exception as error:
            cause = str(error) if isinstance(error, EngineFailure) else f"The {engine} engine does not load: {error}"
            return pack_error(EngineMissing(cause))
        gc.freeze()
        self._most_bytes = max(MOST_BYTES, resident_bytes() + _LEAST_GROWTH)
        return pack_value(None)

    def work(self, dropped: list[str], added: dict[str, bytes], jobs: list[tuple[bytes, list[str]]]) -> None:
        for digest in dropped:
            del self._shared[digest]
        self._shared |= added
        began, answers, suspect = time.monotonic(), list[Answer](), False
        try:
            for call, digests in jobs:
                if suspect or (answers and time.monotonic() > began + LONGEST_BATCH_S):
                    break
                started = time.monotonic()
                content, suspect = self._answer(call, digests)
                answers.append(Answer(content, time.monotonic() - started))
            self._jobs += len(answers)
            self.send(answers, worn=suspect or self._is_worn())
        except MemoryError:
            self.send([], worn=True)

    def _is_worn(self) -> bool:
        size = resident_bytes()
        return size > self._most_bytes if size else self._jobs >= _MOST_JOBS

    def _answer(self, call: bytes, digests: list[str]) -> tuple[bytes, bool]:
        """The answer, and whether the engine may have been left in a state that cannot be trusted."""
        try:
            for digest in digests:
                if isinstance(content := self._shared[digest], bytes):
                    self._shared[digest] = pickle.loads(content)
            function, args, kwargs = pickle.loads(call)
            return pack_value(function(*map(self._shared.get, digests), *args, **kwargs)), False
        except MemoryError:
            raise
        except Exception as error:
            return pack_error(error), not isinstance(error, InvalidInput | UnstableFrame)


def main(parent: int, head_start: list[Engine]) -> None:
    _die_with(parent)
    # The pipes move to other descriptors, and whatever an engine prints is discarded.
    asked, process = os.fdopen(os.dup(0), "rb"), _Process(os.fdopen(os.dup(1), "wb"))
    with Path(os.devnull).open("wb") as sink:
        os.dup2(sink.fileno(), 1)
        os.dup2(sink.fileno(), 2)
    # What fails here fails again, in view, in the job that needs it.
    with suppress(Exception):
        importlib.import_module("sidesway_server.engine.history")
    for engine in head_start:
        process.load(engine)
    gc.freeze()
    process.send([])
    while len(header := asked.read(HEADER.size)) == HEADER.size:
        message = pickle.loads(asked.read(*HEADER.unpack(header)))
        if isinstance(message, Engine):
            process.send([Answer(process.load(message), 0.0)])
        else:
            process.work(*message)
        del message


if __name__ == "__main__":
    main(int(sys.argv[1]), [Engine(name) for name in sys.argv[2:]])
