"""A frame's drifts and factored member forces under its design loads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.sizing_pb2 import DesignForces
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.statics import AXIAL, END_MOMENT, SHEAR, START_MOMENT, floor_influence, gravity_forces
from sidesway_server.model.parts import Kind, Member
from sidesway_server.model.structure import Model
from sidesway_server.procedures.design_forces import design_forces
from sidesway_server.procedures.sizing.basis import Basis
from sidesway_server.procedures.sizing.choice import Array, Demands

# The factors on dead, live and earthquake load. E acts to the right.
COMBINATIONS = {
    "1.4D": (1.4, 0.0, 0.0),
    "1.2D + 1.6L": (1.2, 1.6, 0.0),
    "1.2D + L + E": (1.2, 1.0, 1.0),
    "1.2D + L - E": (1.2, 1.0, -1.0),
    "0.9D + E": (0.9, 0.0, 1.0),
    "0.9D - E": (0.9, 0.0, -1.0),
}
_FACTORS = np.array(list(COMBINATIONS.values()))
# Past this stability coefficient the frame must be stiffened anyway, and second-order forces would only mislead.
_WILD_STABILITY = 0.4


@dataclass(frozen=True)
class Sway:
    """The lateral response. Drifts are amplified by Cd; `member_forces` are under `forces`, with P-Delta."""

    period: float
    forces: DesignForces
    drift_forces: DesignForces
    drifts: Array
    stability: Array
    member_forces: Array
    # By virtual work, the share of each storey's drift that each member causes: `[storey, member]`.
    bending_shares: Array
    axial_shares: Array


def _drift_shares(members: Sequence[Member], real: Array, unit: Array) -> tuple[Array, Array]:
    """`unit[floor]` are the member forces under a unit force at that floor; a pair of them measures a drift."""
    virtual = np.diff(unit, axis=0, prepend=0.0)
    rows = [(m.hinge_span / m.properties.elastic.modulus, m.properties.elastic) for m in members]
    in_bending = np.array([span / elastic.inertia for span, elastic in rows])
    in_stretching = np.array([span / elastic.area for span, elastic in rows])
    a, b = real[:, START_MOMENT], real[:, END_MOMENT]
    bending = in_bending * (virtual[..., START_MOMENT] * (2 * a + b) + virtual[..., END_MOMENT] * (a + 2 * b)) / 6
    axial = in_stretching * virtual[..., AXIAL] * real[:, AXIAL]
    total = (bending + axial).sum(axis=1, keepdims=True)
    return bending / total, axial / total


def find_sway(model: Model, basis: Basis, engine: Engine, *, infilled: bool) -> Sway:
    influence = floor_influence(model, engine)
    flexibility, identity = influence.sways, np.eye(model.storeys)
    heights, masses = np.array(model.storey_heights), np.array(model.floor_masses)
    to_drifts, pulls = identity - np.eye(model.storeys, k=-1), np.array(model.storey_loads) / heights
    geometric = to_drifts.T @ np.diag(pulls) @ to_drifts
    buckling = float(np.linalg.eigvals(geometric @ flexibility).real.max())
    # P-Delta adds to the floor forces. This gives the first-order forces that have the same effect.
    second_order = model.p_delta and buckling < _WILD_STABILITY
    magnify = np.linalg.inv(identity - geometric @ flexibility) if second_order else identity
    period = float(2 * np.pi * np.sqrt(np.linalg.eigvals(flexibility @ magnify * masses).real.max()))

    forces = design_forces(basis.design, model, period, infilled=infilled)
    drift_forces = design_forces(basis.design, model, period, infilled=infilled, for_drift=True)
    loads, drift_loads = np.array(forces.floor_forces_n), np.array(drift_forces.floor_forces_n)
    shears = np.cumsum(loads[::-1])[::-1]
    stability = pulls * (to_drifts @ flexibility @ loads) / shears
    drifts = basis.amplification * (to_drifts @ flexibility @ magnify @ drift_loads) / heights
    shares = _drift_shares(model.members, np.tensordot(drift_loads, influence.forces, 1), influence.forces)
    member_forces = np.tensordot(magnify @ loads, influence.forces, 1)
    return Sway(period, forces, drift_forces, drifts, stability, member_forces, *shares)


def _under(model: Model, pressures: Sequence[float], width: float, *, masonry: bool) -> Model:
    """The model with only those pressures on its floors, and perhaps its masonry."""
    per_floor = np.broadcast_to(pressures or [0.0], model.storeys)
    loads = (
        per_floor[m.place.storey - 1] * width + masonry * m.masonry_load if m.place.kind is Kind.BEAM else 0.0
        for m in model.members
    )
    members = tuple(replace(member, load=float(load)) for member, load in zip(model.members, loads, strict=True))
    return replace(model, members=members)


@dataclass(frozen=True)
class Loading:
    """Every member's factored forces: `forces[member, combination, force]`, and `loads[member, combination]`."""

    members: Sequence[Member]
    forces: Array
    loads: Array
    gravity_axial: Array

    def demands(self, rows: Sequence[int], clear_lengths: Array) -> Demands:
        members = [self.members[row] for row in rows]
        axial, shear, start, end = (self.forces[rows, :, force] for force in (AXIAL, SHEAR, START_MOMENT, END_MOMENT))
        load, span = self.loads[rows], np.array([[member.hinge_span] for member in members])
        crest = np.clip(np.divide(shear, load, out=np.zeros_like(load), where=load > 0), 0, span)
        moments = np.array([start, end, start + shear * crest - load * crest**2 / 2, np.zeros_like(load)])
        return Demands(
            members,
            list(COMBINATIONS),
            _FACTORS[:, 2] != 0,
            axial,
            moments.max(axis=0),
            -moments.min(axis=0),
            np.maximum(np.abs(shear), np.abs(shear - load * span)),
            self.gravity_axial[rows],
            clear_lengths,
        )


def find_loading(frame: Frame, model: Model, sway: Sway | None, engine: Engine) -> Loading:
    """Without a `sway`, under gravity alone."""
    area, dead, live = frame.area_loads, model, None
    if frame.HasField("area_loads"):
        dead = _under(model, area.dead_pa, area.gravity_width_m, masonry=True)
        live = _under(model, area.live_pa, area.gravity_width_m, masonry=False)
    dead_forces = gravity_forces(dead, engine)
    none = np.zeros_like(dead_forces)
    cases = np.array(
        [dead_forces, gravity_forces(live, engine) if live else none, sway.member_forces if sway else none]
    )
    loads = np.array([[member.load if case else 0.0 for member in (case or model).members] for case in (dead, live)])
    gravity_axial = gravity_forces(model, engine)[:, AXIAL] if live else dead_forces[:, AXIAL]
    return Loading(model.members, np.einsum("ck,kmf->mcf", _FACTORS, cases), loads.T @ _FACTORS.T[:2], gravity_axial)
