"""Load cases on the linear, first-order frame: its sways and its members' forces."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sidesway_server.engine.choice import Engine, erect
from sidesway_server.engine.mesh import build_mesh
from sidesway_server.engine.mesh.elements import MemberElement
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Channel, Quantity
from sidesway_server.faults import UnstableFrame
from sidesway_server.model.structure import Model

# The last axis of an array of member forces: compression, the shear at the start, and the moment at each end, sagging
# positive. They act between the member's hinges, inside any rigid length or stub.
AXIAL, SHEAR, START_MOMENT, END_MOMENT = range(4)
MECHANISM = "The frame is a mechanism: check the columns, beams and bases that it omits or pins."


@dataclass(frozen=True)
class Influence:
    """What a unit force at each floor does: `sways[floor, floor]` and `forces[floor, member, force]`."""

    sways: NDArray[np.float64]
    forces: NDArray[np.float64]


def _span_channels(mesh: Mesh) -> list[Channel]:
    """For members of one span, which neither chevron braces nor walls meet."""
    spans = (mesh.members[m.place][1 if m.properties.ends[0].stub_length else 0] for m in mesh.model.members)
    return [Channel(span, Quantity.END_FORCES) for span in spans]


def _member_forces(
    mesh: Mesh, channels: list[Channel], values: NDArray[np.float64], *, loaded: bool
) -> NDArray[np.float64]:
    elements = (mesh.elements[channel.element] for channel in channels)
    lengths, loads = np.transpose([(e.span.length, e.span.load) for e in elements if isinstance(e, MemberElement)])
    tension, first, second = (values[..., at::3] for at in range(3))
    return np.stack([-tension, (first + second) / lengths + loaded * loads * lengths / 2, -first, second], axis=-1)


def gravity_forces(model: Model, engine: Engine = Engine.OPENSEES) -> NDArray[np.float64]:
    """`[member, force]`, in the order of `model.members`."""
    mesh = build_mesh(model.linear())
    channels = _span_channels(mesh)
    with erect(mesh, engine) as structure:
        if not structure.carry_gravity():
            raise UnstableFrame(MECHANISM)
        return _member_forces(mesh, channels, structure.read(channels), loaded=True)


def floor_influence(model: Model, engine: Engine = Engine.OPENSEES) -> Influence:
    mesh = build_mesh(model.linear())
    channels = _span_channels(mesh)
    with erect(mesh, engine) as structure:
        if (solved := structure.load_cases(np.eye(model.storeys), channels)) is None:
            raise UnstableFrame(MECHANISM)
    return Influence(solved[0], _member_forces(mesh, channels, solved[1], loaded=False))


def solve_load_cases(
    model: Model, cases: NDArray[np.float64], engine: Engine = Engine.OPENSEES
) -> NDArray[np.float64] | None:
    """`sways[case, floor]` under `cases[case, floor]`, on one factorisation; None if the stiffness is singular."""
    with erect(build_mesh(model), engine) as structure:
        solved = structure.load_cases(cases, ())
    return None if solved is None else solved[0]
