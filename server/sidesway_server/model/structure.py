"""A resolved frame: what every analysis starts from."""

from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import accumulate

from sidesway_server.model.parts import Brace, Infill, Joint, Kind, Member


class Material(StrEnum):
    UNKNOWN = "unknown"
    STEEL = "steel"
    CONCRETE = "concrete"


@dataclass(frozen=True)
class Model:
    """Lists run from the ground up and from the left. Its `repr` is a complete and stable description."""

    storey_heights: tuple[float, ...]
    bay_widths: tuple[float, ...]
    # The bays that each storey has, counted from 1.
    storey_bays: tuple[tuple[int, ...], ...]
    floor_masses: tuple[float, ...]
    # All the gravity load of each floor, the leaning column's included: what P-Delta acts on.
    floor_loads: tuple[float, ...]
    joints: tuple[Joint, ...]
    members: tuple[Member, ...]
    braces: tuple[Brace, ...]
    infills: tuple[Infill, ...]
    material: Material
    pinned_base: bool
    rigid_floors: bool
    p_delta: bool
    damping_ratio: float
    damping_modes: tuple[int, int]
    # Whether every part keeps its elastic stiffness: no hinges, fibres or yielding, and struts act both ways at half.
    is_linear: bool = False
    # Whether side-plate hinges are the fitted IMK springs, even in an engine that has the Mehanny-Deierlein spring.
    fitted_springs: bool = False

    @property
    def storeys(self) -> int:
        return len(self.storey_heights)

    @property
    def floor_heights(self) -> tuple[float, ...]:
        return tuple(accumulate(self.storey_heights))

    @property
    def storey_loads(self) -> tuple[float, ...]:
        """The gravity load that each storey holds upright."""
        return tuple(accumulate(reversed(self.floor_loads)))[::-1]

    @property
    def is_simply_braced(self) -> bool:
        """Whether it has braces and no moment connection, so that a brace's yield or buckling is its first yield."""
        beams = (beam for beam in self.of_kind(Kind.BEAM) if not beam.is_wall_arm)
        return bool(self.braces) and all(end.pinned for beam in beams for end in beam.properties.ends)

    def of_kind(self, kind: Kind) -> list[Member]:
        return [member for member in self.members if member.place.kind is kind]

    def linear(self, *, p_delta: bool = False) -> "Model":
        """The same frame, kept elastic."""
        return replace(self, is_linear=True, p_delta=p_delta)

    def with_fitted_springs(self) -> "Model":
        """The frame as OpenSees runs it."""
        has_side_plates = any(e.hinge and e.hinge.side_plate for member in self.members for e in member.properties.ends)
        return replace(self, fitted_springs=True) if has_side_plates else self
