"""Names for runs, by everything that their results depend on."""

import hashlib
from functools import cache
from pathlib import Path

from sidesway.v1.history_pb2 import DESCRIPTOR, RunSettings
from sidesway_server.engine import opensees
from sidesway_server.engine.choice import Engine
from sidesway_server.model.structure import Model

# The engine calls on the model's methods and on formulas, so their source counts as its own.
_PACKAGES = ("engine", "model", "formulas")


def source_digest(root: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(path for package in _PACKAGES for path in (root / package).rglob("*.py")):
        source = path.read_bytes().replace(b"\r\n", b"\n")
        digest.update(f"{path.relative_to(root).as_posix()} {len(source)}\n".encode() + source)
    return digest.hexdigest()


@cache
def engine_digest() -> str:
    """Changes with OpenSees, with our source and with the messages of a run."""
    software = f"{opensees.version()} {source_digest(Path(__file__).parents[2])} "
    return hashlib.sha256(software.encode() + DESCRIPTOR.serialized_pb).hexdigest()


def model_digest(model: Model) -> str:
    return hashlib.sha256(repr(model).encode()).hexdigest()


def run_key(model: str, motion: str, scale: float, settings: RunSettings, engine: Engine) -> bytes:
    """The key of a run in the store, from the digests of its model and motion."""
    names = f"{engine_digest()} {engine} {model} {motion} {float(scale).hex()} "
    return hashlib.sha256(names.encode() + settings.SerializeToString(deterministic=True)).digest()
