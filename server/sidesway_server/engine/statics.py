"""Member forces of the linear, first-order frame, under gravity and under a unit force at each floor."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sidesway_server.engine.build import build, start_analysis
from sidesway_server.engine.domain import Built
from sidesway_server.engine.gravity import apply_gravity, start_static
from sidesway_server.engine.opensees import ops, session
from sidesway_server.faults import UnstableFrame
from sidesway_server.model.structure import Model

# The last axis of an array of member forces: compression, the shear at the start, and the moment at each end, sagging
# positive. They act between the member's hinges, inside any rigid length or stub.
AXIAL, SHEAR, START_MOMENT, END_MOMENT = range(4)


@dataclass(frozen=True)
class Influence:
    """What a unit force at each floor does: `sways[floor, floor]` and `forces[floor, member, force]`."""

    sways: NDArray[np.float64]
    forces: NDArray[np.float64]


def _member_forces(built: Built) -> NDArray[np.float64]:
    """For members of one span, which neither chevron braces nor walls meet."""
    spans = (built.elements[m.place][1 if m.properties.ends[0].stub_length else 0] for m in built.model.members)
    local = np.array([ops.eleResponse(span, "localForce") for span in spans])
    return np.asarray(local[:, [0, 1, 2, 5]] * (1.0, 1.0, -1.0, 1.0))


@session()
def gravity_forces(model: Model) -> NDArray[np.float64]:
    """`[member, force]`, in the order of `model.members`."""
    built = build(model.linear())
    apply_gravity(built)
    return _member_forces(built)


@session()
def floor_influence(model: Model) -> Influence:
    built, series = build(model.linear()), 1_000_000
    ops.timeSeries("Constant", series)
    start_static(1.0, linear=True)
    sways, forces = [], []
    for unit in np.eye(model.storeys).tolist():
        pattern = built.add_floor_forces(unit, series)
        if ops.analyze(1):
            raise UnstableFrame("The frame is a mechanism: check the columns, beams and bases that it omits or pins.")
        sways.append(built.sways())
        forces.append(_member_forces(built))
        ops.remove("loadPattern", pattern)
    return Influence(np.array(sways), np.array(forces))


@session()
def solve_load_cases(model: Model, cases: NDArray[np.float64]) -> NDArray[np.float64] | None:
    """`sways[case, floor]` under `cases[case, floor]`, on one factorisation; None if the stiffness is singular."""
    built = build(model)
    for number, forces in enumerate(cases.tolist()):
        series = built.tag()
        ops.timeSeries("Rectangular", series, number + 0.5, number + 1.5)
        built.add_floor_forces(forces, series)
    start_analysis("ProfileSPD")
    ops.algorithm("Linear", "-factorOnce")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    sways = []
    for _ in cases:
        if ops.analyze(1):
            return None
        sways.append(built.sways())
    return np.array(sways)
