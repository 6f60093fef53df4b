"""The few kinds of element that a mesh has. Geometry is linear: P-Delta has springs of its own."""

from dataclasses import dataclass
from enum import Enum, auto

from sidesway_server.engine.mesh.laws import Law
from sidesway_server.model.materials import Fibre

SWAY, RISE, TURN = 1, 2, 3


class Stage(Enum):
    """When an element is part of the frame."""

    ALWAYS = auto()
    # Only while the modes are found.
    STAND_IN = auto()
    # From after gravity, which it therefore does not carry.
    BUILT_IN = auto()


@dataclass(frozen=True)
class Span:
    """Where a member's element lies: from its left or bottom node to the other, along one axis.

    `offsets` lead from the nodes to its ends, along that axis, and `length` lies between those. `load` acts downwards
    on each unit of a beam's length.
    """

    nodes: tuple[int, int]
    upright: bool
    offsets: tuple[float, float]
    length: float
    load: float


@dataclass(frozen=True)
class ElasticElement:
    """An end that `pins` marks carries no moment."""

    span: Span
    modulus: float
    area: float
    inertia: float
    pins: tuple[bool, bool] = (False, False)


@dataclass(frozen=True)
class HingedElement:
    """An elastic element with a rotational spring in series at each end. Their rotations are positive when sagging."""

    span: Span
    modulus: float
    area: float
    inertia: float
    springs: tuple[Law, Law]


@dataclass(frozen=True)
class FibreElement:
    """A force-based element, integrated over `sections` at `positions` with `weights`, both shares of its length."""

    span: Span
    sections: tuple[tuple[Fibre, ...], ...]
    positions: tuple[float, ...]
    weights: tuple[float, ...]


@dataclass(frozen=True)
class Bar:
    """Pin-ended. Its law gives the stress at a strain."""

    nodes: tuple[int, int]
    area: float
    law: Law
    damped: bool
    stage: Stage = Stage.ALWAYS


@dataclass(frozen=True)
class Spring:
    """Its law gives the force at a move of the second node from the first, in one degree of freedom."""

    nodes: tuple[int, int]
    freedom: int
    law: Law
    damped: bool


MemberElement = ElasticElement | HingedElement | FibreElement
Element = MemberElement | Bar | Spring


def stage_of(element: Element) -> Stage:
    return element.stage if isinstance(element, Bar) else Stage.ALWAYS
