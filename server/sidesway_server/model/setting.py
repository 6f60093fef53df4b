"""What a section's properties depend on, beside the section itself."""

import dataclasses

from sidesway.v1.frame_pb2 import PLASTICITY_HINGES, Modelling
from sidesway.v1.steel_pb2 import Connection
from sidesway_server.model.parts import Place, Properties

BOUNDARY_FIBRES = (
    "Columns beside or under a wall, an infill or a brace have fibres unless given a `hinge`, since a hinge never "
    "yields axially."
)


@dataclasses.dataclass(frozen=True)
class Setting:
    """Where a section is used. `field` is the section's path in the request, for errors."""

    place: Place
    section_name: str
    field: str
    # Between joint centres, and from each joint's centre to the face of the members that cross there.
    length: float
    faces: tuple[float, float]
    # Compression under gravity by tributary lengths, and a beam's gravity load per length.
    axial_load: float
    load: float
    modelling: Modelling
    connection: Connection = dataclasses.field(default_factory=Connection)
    connection_field: str = ""
    # True for a column beside or under a wall, an infill or a brace, whose overturning it resists by its axial force.
    is_boundary: bool = False
    # Whether each end of a beam is pinned, and whether braces meet its middle.
    pins: tuple[bool, bool] = (False, False)
    is_braced: bool = False

    @property
    def needs_fibres(self) -> bool:
        return self.is_boundary and self.modelling.boundary_columns != PLASTICITY_HINGES

    @property
    def only_spans(self) -> bool:
        """Whether it is a beam that sway never bends."""
        return all(self.pins) and not self.is_braced

    @property
    def clear_length(self) -> float:
        return self.length - sum(self.faces)

    @property
    def rigid_lengths(self) -> tuple[float, float]:
        """How much of each end the joints make rigid."""
        return self.faces if self.modelling.rigid_joints or self.modelling.panel_zones else (0.0, 0.0)


@dataclasses.dataclass(frozen=True)
class Panel:
    """Where masonry is used. `field` is the masonry's path in the request, for errors."""

    place: Place
    masonry_name: str
    field: str
    height: float
    width: float
    clear_height: float
    clear_width: float
    # The columns to its left and right, and the beam above it.
    columns: tuple[Properties, Properties]
    beam: Properties
    # Whether a pin parts that beam from a column.
    is_pinned: bool = False
