"""Names for runs, by everything that their results depend on."""

import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path

from sidesway.v1 import history_pb2
from sidesway.v1.history_pb2 import DESCRIPTOR, RunSettings
from sidesway_server.engine.choice import Engine
from sidesway_server.model.structure import Model

# The engine calls on the model's methods and on formulas, so their source counts as its own.
_PACKAGES = ("engine", "model", "formulas")
_ROOT = Path(__file__).parents[2]


def source_digest(root: Path, packages: tuple[str, ...] = _PACKAGES) -> str:
    digest = hashlib.sha256()
    for path in sorted(path for package in packages for path in (root / package).rglob("*.py")):
        source = path.read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{path.relative_to(root).as_posix()} {len(source)}\n".encode() + source)
    return digest.hexdigest()


@cache
def engine_digest() -> str:
    """Changes with OpenSees, with Numba, with our source and with the messages of a run."""
    software = f"{_version('openseespy')} {_version('numba')} {source_digest(_ROOT)} "
    return hashlib.sha256(software.encode() + DESCRIPTOR.serialized_pb).hexdigest()


@cache
def software_digest() -> str:
    """What a Dask worker must share with its server. It also runs parts of procedures, and takes their messages."""
    sources = source_digest(_ROOT, ("procedures", "workers")), source_digest(Path(history_pb2.__file__).parent, ("",))
    return hashlib.sha256(f"{engine_digest()} {sources}".encode()).hexdigest()


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "absent"


def model_digest(model: Model) -> str:
    return hashlib.sha256(repr(model).encode()).hexdigest()


def run_key(model: str, motion: str, scale: float, settings: RunSettings, engine: Engine) -> bytes:
    """The key of a run in the store, from the digests of its model and motion."""
    names = f"{engine_digest()} {engine} {model} {motion} {float(scale).hex()} "
    return hashlib.sha256(names.encode() + settings.SerializeToString(deterministic=True)).digest()
