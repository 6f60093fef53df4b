"""What can be read from a mesh, and where on the frame that is."""

from dataclasses import dataclass
from enum import Enum, auto
from math import inf

from sidesway.v1 import place_pb2
from sidesway_server.model.describe import place_message
from sidesway_server.model.parts import Hinge, Kind, Place

NEVER = (inf, inf, inf)


class Quantity(Enum):
    # Of a bar or a spring: its lengthening, or its move.
    DEFORMATION = auto()
    # Of a bar: its tension.
    TENSION = auto()
    # Of a hinged element: the rotation and moment of its first spring, then those of its second.
    HINGES = auto()
    # Of one section of a fibre element: the axial strain, and the curvature, positive when sagging.
    SECTION = auto()
    # Of a member's element: its tension, and the anticlockwise moment on each of its ends.
    END_FORCES = auto()


_SIZES = {Quantity.HINGES: 4, Quantity.SECTION: 2, Quantity.END_FORCES: 3}


@dataclass(frozen=True)
class Channel:
    """A few values of the element with that index in the mesh. Its sections count from 0."""

    element: int
    quantity: Quantity
    section: int = 0

    @property
    def size(self) -> int:
        return _SIZES.get(self.quantity, 1)


@dataclass(frozen=True)
class Site:
    """`end` is a value of the MemberEnd enum."""

    place: Place
    end: place_pb2.MemberEnd.ValueType
    x: float
    y: float
    # A brace has two sites: one for its tension, and one at which it `buckles`.
    diagonal: place_pb2.Diagonal.ValueType = place_pb2.DIAGONAL_UNSPECIFIED
    buckles: bool = False

    @property
    def is_on_member(self) -> bool:
        return self.place.kind in (Kind.COLUMN, Kind.BEAM, Kind.WALL)

    @property
    def can_fail(self) -> bool:
        """Whether its ultimate deformation is a member's failure, as that of masonry is not."""
        return self.is_on_member or self.place.kind is Kind.BRACE

    def message(self) -> place_pb2.Site:
        point = place_pb2.Point(x_m=self.x, y_m=self.y)
        return place_pb2.Site(place=place_message(self.place), end=self.end, point=point, diagonal=self.diagonal)


@dataclass(frozen=True)
class Probe:
    """A deformation, as `weights` on the values of a channel, and its sizes at yield, peak and failure."""

    site: Site
    channel: Channel
    weights: tuple[float, ...]
    positive: tuple[float, float, float]
    negative: tuple[float, float, float]


@dataclass(frozen=True)
class BuiltHinge:
    """A hinge as built. Its channel has its rotation at `index`, and its moment next."""

    site: Site
    hinge: Hinge
    stiffness: float
    channel: Channel
    index: int
