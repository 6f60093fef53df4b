"""The parts that a model is made of. Everything is SI, immutable and hashable."""

from dataclasses import dataclass
from enum import StrEnum

from sidesway_server.formulas.frame_spring import FrameSpring
from sidesway_server.model.materials import FibreSection


class Kind(StrEnum):
    COLUMN = "column"
    BEAM = "beam"
    WALL = "wall"
    BRACE = "brace"
    INFILL = "infill"
    PANEL_ZONE = "panel zone"


@dataclass(frozen=True, order=True)
class Place:
    """`position` is the column line of a column or panel zone, and the bay of anything else. Both count from 1."""

    kind: Kind
    storey: int
    position: int

    @property
    def on_line(self) -> bool:
        return self.kind in (Kind.COLUMN, Kind.PANEL_ZONE)

    def props_up(self, panel: "Place") -> bool:
        """Whether this is a column on either side of a panel, or lower on the same line."""
        return self.kind is Kind.COLUMN and self.storey <= panel.storey and self.position - panel.position in (0, 1)

    def __str__(self) -> str:
        return f"the {self.kind} of storey {self.storey}, {'line' if self.on_line else 'bay'} {self.position}"


@dataclass(frozen=True)
class Elastic:
    """`shear_rigidity` is G times the shear area."""

    modulus: float
    area: float
    inertia: float
    shear_rigidity: float


@dataclass(frozen=True)
class Hinge:
    """An Ibarra-Medina-Krawinkler hinge; the fields are those of the Hinge message. `yield_moment` is sagging."""

    yield_moment: float
    hogging_yield_moment: float
    peak_ratio: float
    plastic_rotation: float
    post_peak_rotation: float
    residual_ratio: float
    ultimate_rotation: float
    deterioration: float
    peak_oriented: bool = False
    # The rotation that counts as the member's failure, where that comes before `ultimate_rotation`.
    failure_rotation: float | None = None
    # At the end of side plates, how the hinge deteriorates. `deterioration` then serves only the energy index.
    side_plate: FrameSpring | None = None


@dataclass(frozen=True)
class End:
    """A member's end, from the joint's centre inwards: a rigid length, an elastic stub, then the hinge. One that is
    `pinned` has none of those, and carries no moment."""

    hinge: Hinge | None = None
    rigid_length: float = 0.0
    stub_length: float = 0.0
    stub_inertia: float = 0.0
    pinned: bool = False

    @property
    def hinge_offset(self) -> float:
        return self.rigid_length + self.stub_length


@dataclass(frozen=True)
class Capacity:
    """Strengths that a member's forces are held against, but that do not limit them."""

    shear: float
    tension: float
    compression: float


@dataclass(frozen=True)
class Properties:
    """How a column, beam or wall behaves. It has hinges, or fibres, or neither and stays elastic.

    `elastic` serves linear work and the part between hinges. `strengths` are the sagging and hogging moments at
    which the member yields under its gravity load, however it is modelled; None if it never does.
    """

    elastic: Elastic
    ends: tuple[End, End] = (End(), End())
    fibres: FibreSection | None = None
    strengths: tuple[float, float] | None = None
    capacity: Capacity | None = None
    # Of a beam with hinges or pins: how its span yields, which no connection weakens.
    span_hinge: Hinge | None = None
    # In the frame's plane; zero if it is not known.
    depth: float = 0.0

    @property
    def has_hinges(self) -> bool:
        return any(end.hinge for end in self.ends)

    @property
    def span_strengths(self) -> tuple[float, float] | None:
        hinge = self.span_hinge
        return (hinge.yield_moment, hinge.hogging_yield_moment) if hinge else self.strengths


@dataclass(frozen=True)
class Splice:
    """Where a column changes section, `height` above its bottom joint, and the section above."""

    height: float
    section: str
    properties: Properties
    # The hinges just below and just above it. Only the weaker section has one.
    hinges: tuple[Hinge | None, Hinge | None]


@dataclass(frozen=True)
class Member:
    """A column, beam or wall, from its bottom or left joint to the other. Joints are indices into `Model.joints`."""

    place: Place
    section: str
    joints: tuple[int, int]
    length: float
    properties: Properties
    shear_deformation: bool = False
    # Gravity load per length of a beam, and the joint at its middle where braces or a wall meet it.
    load: float = 0.0
    middle_joint: int | None = None
    # True for the stiff beam that joins a wall, at the middle joint, to the joints on either side.
    is_wall_arm: bool = False
    # With a splice, `section` and `properties` are those below it, but for the top one of `properties.ends`.
    splice: Splice | None = None
    # The part of `load` that is the weight of masonry.
    masonry_load: float = 0.0
    # True where a pin or a free end leaves sway to bend the member one way only.
    single_curvature: bool = False

    def at(self, side: int) -> Properties:
        """The properties of its bottom or left end (side 0), or of the other."""
        return self.splice.properties if side and self.splice else self.properties

    def end_strengths(self, side: int) -> tuple[float, float] | None:
        """The sagging and hogging moments at which that end yields: nothing at a pin, None if it never does."""
        return (0.0, 0.0) if self.properties.ends[side].pinned else self.at(side).strengths

    @property
    def rigidity(self) -> float:
        """EI; with a splice, that of the even member that is as stiff in double curvature."""
        lower, upper = (self.at(side).elastic.modulus * self.at(side).elastic.inertia for side in (0, 1))
        if not self.splice:
            return lower
        share = (1 - (1 - 2 * self.splice.height / self.length) ** 3) / 2
        return 1 / (share / lower + (1 - share) / upper)

    @property
    def hinge_span(self) -> float:
        """The length between the hinges."""
        return self.length - sum(end.hinge_offset for end in self.properties.ends)


@dataclass(frozen=True)
class Loops:
    """Peak-oriented loops; the fields are those of the MasonryLoops message."""

    stiffness_decay: float = 0.0
    strength_decay: float = 0.0
    pinching: float = 0.0


@dataclass(frozen=True)
class Brace:
    """A pin-ended bar, from its foot to its top. `strengths` are in tension and compression; None if it stays
    elastic. The fields after it are those of the AxialStrength message."""

    place: Place
    section: str
    joints: tuple[int, int]
    modulus: float
    area: float
    strengths: tuple[float, float] | None = None
    residual_ratio: float = 0.3
    residual_shortening_ratio: float = 5.0
    ductility: float = 9.0


@dataclass(frozen=True)
class Strut:
    """A masonry panel's horizontal force against its sway: `stiffness` at first, `strength` at `peak_sway`, then a
    straight fall to `residual_strength` at `residual_sway`."""

    stiffness: float
    strength: float
    peak_sway: float
    residual_strength: float
    residual_sway: float
    # The InfillPanel message that reports it, serialised so that the model stays hashable.
    report: bytes = b""
    # With loops that dissipate energy, the rise is not a parabola but two lines, which meet at `cracking_strength`.
    loops: Loops | None = None
    cracking_strength: float = 0.0


@dataclass(frozen=True)
class Infill:
    """A masonry panel: a strut on each diagonal, of which only the compressed one acts."""

    place: Place
    masonry: str
    diagonals: tuple[tuple[int, int], tuple[int, int]]
    strut: Strut


@dataclass(frozen=True)
class PanelZone:
    """A spring between a joint's columns and its beams: trilinear moment against rotation."""

    yield_moment: float
    yield_rotation: float
    plastic_moment: float
    plastic_rotation: float
    hardening: float


@dataclass(frozen=True)
class Joint:
    """`floor` 0 is the ground. `line` is None in the middle of a bay. `mass` acts horizontally, `load` downwards."""

    floor: int
    line: int | None
    x: float
    y: float
    mass: float = 0.0
    load: float = 0.0
    panel_zone: PanelZone | None = None
