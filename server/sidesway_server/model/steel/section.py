"""From a SteelSection message to its shape and its steel."""

from dataclasses import dataclass

from sidesway.v1.steel_pb2 import BENDING_AXIS_WEAK, SteelSection
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.steel_shapes import Shape, box_shape, i_shape, turned
from sidesway_server.model.notes import Notes
from sidesway_server.model.steel.catalogue import find_grade, find_shape


@dataclass(frozen=True)
class Steel:
    """Yield strengths and Young's modulus, in Pa."""

    nominal_strength: float
    expected_strength: float
    modulus: float


def shape_of(section: SteelSection, field: str) -> Shape:
    """`field` is the path of the Section that holds it, here and below."""
    shape = _upright_shape(section, field)
    return turned(shape) if section.axis == BENDING_AXIS_WEAK else shape


def _upright_shape(section: SteelSection, field: str) -> Shape:
    match section.WhichOneof("form"):
        case "shape":
            return find_shape(section.shape, f"{field}.steel.shape")
        case "welded_i":
            plates = section.welded_i
            depth, width = plates.depth_m, plates.flange_width_m
            if not (0 < 2 * plates.flange_thickness_m < depth and 0 < plates.web_thickness_m < width):
                raise InvalidInput(
                    f"{field}.steel.welded_i",
                    "The flanges must be thinner than half the depth, and wider than the web: check the sizes.",
                )
            return i_shape("welded I", depth, width, plates.web_thickness_m, plates.flange_thickness_m)
        case "box":
            depth, width = section.box.depth_m, section.box.width_m or section.box.depth_m
            if not 0 < 2 * section.box.thickness_m < min(depth, width):
                raise InvalidInput(f"{field}.steel.box.thickness_m", "The walls fill the box: check the sizes.")
            return box_shape("box", depth, width, section.box.thickness_m)
    raise InvalidInput(f"{field}.steel", "Give the section's form: a `shape` such as IPE300, a `welded_i` or a `box`.")


def steel_of(section: SteelSection, field: str, notes: Notes | None = None) -> Steel:
    nominal, ratio = find_grade(section.grade, f"{field}.steel.grade") if section.grade else (0.0, 1.1)
    nominal = section.yield_strength_pa or nominal or section.expected_strength_pa / ratio
    if not nominal:
        raise InvalidInput(f"{field}.steel.grade", "Give the steel's grade, such as S235 or A992, or yield_strength.")
    steel = Steel(nominal, section.expected_strength_pa or nominal * ratio, section.modulus_pa or 200e9)
    if notes and not section.expected_strength_pa:
        notes.assume(
            f"Steel of {nominal / 1e6:.0f} MPa nominal strength is expected to yield at "
            f"{steel.expected_strength / 1e6:.0f} MPa ({ratio:g} times that), which analyses use."
        )
    if notes and not section.modulus_pa:
        notes.assume("Young's modulus of steel is 200 GPa where it is not given.")
    return steel
