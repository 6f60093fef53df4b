"""A mesh as OpenSees commands. This is the only importer of OpenSeesPy: it loads on first use, and is kept quiet."""

import ctypes
import importlib.metadata
import importlib.util
import io
import os
import socket
import stat
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from functools import cache
from pathlib import Path
from typing import Any

from sidesway_server.faults import EngineFailure


def _preload_libraries() -> None:
    """The 3.7 wheel for Linux ships its BLAS and what that needs, but cannot find them."""
    wheel = importlib.util.find_spec("openseespylinux") if sys.platform == "linux" else None
    for name in ("libquadmath.so.0", "libgfortran.so.*", "libblas.so.3"):
        for path in sorted(Path(wheel.origin).with_name("lib").glob(name)) if wheel and wheel.origin else ():
            # If it is needed, the import says what is missing.
            with suppress(OSError):
                ctypes.CDLL(str(path), mode=ctypes.RTLD_GLOBAL)


def _listeners() -> set[int]:
    """The descriptors of this process that accept connections."""
    found = set()
    for entry in Path("/dev/fd").glob("*"):
        with suppress(OSError):
            if stat.S_ISSOCK(os.fstat(int(entry.name)).st_mode):
                with socket.socket(fileno=os.dup(int(entry.name))) as copy:
                    if copy.getsockopt(socket.SOL_SOCKET, socket.SO_ACCEPTCONN):
                        found.add(int(entry.name))
    return found


@cache
def _module() -> Any:
    _preload_libraries()
    ours = _listeners()
    try:
        import openseespy.opensees
    except (ImportError, RuntimeError) as error:
        cause: BaseException = error
        while cause.__context__:
            cause = cause.__context__
        raise EngineFailure(f"OpenSeesPy does not load on this platform and Python version ({cause}).") from None
    # The Linux wheel starts MPICH, which listens on every interface and is never used. MPICH polls that descriptor as
    # the process ends, so a pipe that stays silent takes its place.
    for descriptor in _listeners() - ours:
        os.dup2(os.pipe()[0], descriptor, inheritable=False)
    return openseespy.opensees


class _Commands:
    """The OpenSees commands. The server imports the engine's modules but never runs them, so it never pays for this."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        command = getattr(_module(), name)
        setattr(self, name, command)
        return command


ops = _Commands()


class _Tail(io.StringIO):
    """The end of what OpenSees wrote. It writes at every step that fails, so the rest is dropped."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: deque[str] = deque(maxlen=40)

    def write(self, text: str) -> int:
        self.pieces.append(text)
        return len(text)


@contextmanager
def session() -> Iterator[None]:
    """One use of the process's single OpenSees model. Its errors say only "see stderr", so that is added to them."""
    log = _Tail()
    with redirect_stderr(log):
        ops.wipe()
        try:
            yield
        except ops.OpenSeesError:
            raise EngineFailure(f"OpenSees failed: {' '.join(''.join(log.pieces).split())[-300:]}") from None
        finally:
            ops.wipe()


def load() -> None:
    """Prepare a worker process. Its output is discarded for good, since OpenSees also prints as it exits."""
    with Path(os.devnull).open("wb") as sink:
        os.dup2(sink.fileno(), 1)
        os.dup2(sink.fileno(), 2)
    _module()


def is_installed() -> bool:
    return importlib.util.find_spec("openseespy") is not None


@cache
def version() -> str:
    try:
        return importlib.metadata.version("openseespy")
    except importlib.metadata.PackageNotFoundError:
        return "none"
