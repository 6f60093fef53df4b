"""The frames of the concrete study, before sizing, and the values that were published for them."""

from dataclasses import dataclass

from sidesway.files.frames import parse_frame
from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.infill_pb2 import Masonry

STOREY_HEIGHT = 3.2
CODE_BEHAVIOUR_FACTOR = 5.0
# R of the regular frames, bare and infilled, by their storeys.
PUBLISHED = {3: (4.2, 5.1), 6: (4.4, 5.5), 9: (4.45, 5.6), 12: (4.9, 5.8)}
# The constant, and the coefficients of H, S and b: bare, then infilled.
PUBLISHED_REGRESSIONS = ((5.25, 0.0029, -0.91, -0.244), (7.13, -0.00104, -1.7176, -0.30239))
# The limit on shear stress is the default one, stated as in the examples.
BRICK = Masonry(
    thickness_m=0.2,
    strength_pa=23.5e6,
    shear_strength_pa=0.79e6,
    shear_stress_limit_pa=0.83e6,
    peak_strain=0.003,
    friction=0.3,
)

# For T0 to T5: the thirds of the height that keep the side bay, and how many top storeys lose the middle one.
_SETBACKS = ((3, 0), (2, 0), (1, 0), (2, 1), (1, 1), (2, 2))


@dataclass(frozen=True)
class Layout:
    storeys: int
    setback_type: int

    @property
    def name(self) -> str:
        return f"{self.storeys}T{self.setback_type}"

    @property
    def bay_storeys(self) -> tuple[int, int, int]:
        """How many storeys each bay has, from the left."""
        thirds, without_middle = _SETBACKS[self.setback_type]
        return self.storeys, self.storeys - without_middle, self.storeys * thirds // 3


# 3T5 would lose its middle bay in a storey that keeps both side bays, which makes two towers of it.
LAYOUTS = tuple(
    layout
    for layout in (Layout(storeys, kind) for storeys in PUBLISHED for kind in range(len(_SETBACKS)))
    if layout.bay_storeys[1] >= layout.bay_storeys[2]
)


def unsized(layout: Layout) -> Frame:
    """The bare frame. It is designed as if infilled, so that bare and infilled frames have the same members."""
    frame = parse_frame(f"""
        name: {layout.name}
        storey_heights_m: {[STOREY_HEIGHT] * layout.storeys}
        bay_widths_m: [4, 4, 4]
        area_loads: {{dead: [550 kgf/m^2], live: [200 kgf/m^2], gravity_width: 4 m}}
        modelling: {{rigid_joints: true}}
        design:
          standard_2800: {{base_acceleration: 0.35 g, soil: II, infilled: true}}
          system: intermediate
          concrete: {{strength: 30 MPa, bar_strength: 400 MPa, modulus: 27386 MPa}}
    """)
    for bay, storeys in enumerate(layout.bay_storeys, 1):
        if storeys < layout.storeys:
            frame.setbacks.add(storeys=range(storeys + 1, layout.storeys + 1), bays=[bay])
    return frame


def infilled(bare: Frame) -> Frame:
    frame = Frame(masonry={"brick": BRICK})
    frame.MergeFrom(bare)
    frame.infills.add(masonry="brick")
    return frame
