"""A frame's hinge, on its own."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from sidesway_server.engine.choice import Engine, lone_law
from sidesway_server.engine.mesh.hinges import hinge_law
from sidesway_server.model.parts import Hinge


def lone_hinge(
    hinge: Hinge, stiffness: float, engine: Engine = Engine.OPENSEES
) -> AbstractContextManager[Callable[[float], float]]:
    """Gives a function that moves the hinge to a rotation, for good, and returns its moment."""
    return lone_law(hinge_law(hinge, stiffness), engine)
