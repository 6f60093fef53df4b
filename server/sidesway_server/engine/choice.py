"""The engines that can solve a mesh. Neither solver is imported until it is used."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum

from sidesway_server.engine import compiled
from sidesway_server.engine.interface import Structure
from sidesway_server.engine.mesh.laws import Law
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.opensees import session
from sidesway_server.engine.opensees.laws import law_alone
from sidesway_server.engine.opensees.structure import OpenSeesStructure


class Engine(StrEnum):
    OPENSEES = "opensees"
    COMPILED = "compiled"


@contextmanager
def erect(mesh: Mesh, engine: Engine) -> Iterator[Structure]:
    """The mesh in that engine, with no load on it yet. OpenSees holds one at a time."""
    if engine is Engine.COMPILED:
        compiled.load()
        from sidesway_server.engine.compiled.structure import CompiledStructure

        yield CompiledStructure(mesh)
    else:
        with session():
            yield OpenSeesStructure(mesh)


@contextmanager
def lone_law(law: Law, engine: Engine) -> Iterator[Callable[[float], float]]:
    """Gives a function that moves the law to a deformation, for good, and returns its force."""
    if engine is Engine.COMPILED:
        compiled.load()
        from sidesway_server.engine.compiled.structure import law_alone as compiled_law_alone

        yield compiled_law_alone(law)
    else:
        with session():
            yield law_alone(law)
