"""Hooke's law. It has nothing to commit."""

from sidesway_server.engine.compiled.jit import Record, Row, inlined, record
from sidesway_server.engine.mesh.laws import Linear

STATE = record("stiffness")


def at_rest(law: Linear) -> Row:
    return {"stiffness": law.stiffness}


@inlined
def trial(state: Record, deformation: float) -> tuple[float, float]:
    return state.stiffness * deformation, state.stiffness
