"""Where the machine code is kept between processes.

Numba's own cache does not notice a change in a function from another file, and would run old code in silence. So the
folder is named by a digest of all that the code depends on, and nothing in it is ever out of date.
"""

import hashlib
import os
import platform
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from platformdirs import user_cache_path

VARIABLE = "SIDESWAY_ENGINE_CACHE"
_MARK = "compiled"
_NUMBA_SETTINGS = ("NUMBA_BOUNDSCHECK", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_OPT")


def _processor() -> str:
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        return "".join(
            sorted({line for line in lines if line.startswith(("model name", "flags", "Features", "CPU part"))})
        )
    return platform.processor()


def _digest() -> str:
    """Compiled functions take their constants from this package alone, so no other source counts."""
    digest, root = hashlib.sha256(), Path(__file__).parent
    for path in sorted(root.rglob("*.py")):
        digest.update(path.relative_to(root).as_posix().encode() + hashlib.sha256(path.read_bytes()).digest())
    versions = [sys.version, *map(metadata.version, ("numba", "numpy"))]
    digest.update(repr([versions, platform.machine(), _processor(), *map(os.getenv, _NUMBA_SETTINGS)]).encode())
    return digest.hexdigest()[:24]


def _temporary_root() -> Path | None:
    """Cached code is loaded and run, so a folder that another user could have written will not do."""
    user = os.getuid() if hasattr(os, "getuid") else None
    with suppress(OSError):
        root = Path(tempfile.gettempdir()) / f"sidesway-engine-{user}"
        root.mkdir(mode=0o700, exist_ok=True)
        if user is None or ((status := root.lstat()).st_uid == user and not status.st_mode & 0o077):
            return root
    return None


def _is_usable(folder: Path) -> bool:
    if is_filled(folder):
        return True
    with suppress(OSError):
        folder.mkdir(mode=0o755, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return True
    return False


@cache
def code_folder() -> Path | None:
    """The first that has the code or can take it. With none, every process compiles for itself."""
    name, chosen = _digest(), os.getenv(VARIABLE)
    if _is_usable(folder := (Path(chosen) if chosen else user_cache_path("sidesway") / "engine") / name):
        return folder
    root = _temporary_root()
    return root / name if root and _is_usable(root / name) else None


def is_filled(folder: Path | None) -> bool:
    return folder is not None and os.access(folder / _MARK, os.R_OK)


def mark_filled(folder: Path) -> None:
    with suppress(OSError):
        (folder / _MARK).touch()
