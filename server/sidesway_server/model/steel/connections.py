"""A beam's connection with its defaults filled in, and where it puts the hinge."""

from sidesway.v1.steel_pb2 import Connection, ReducedBeamSection, SidePlate, Welded
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.steel_shapes import Shape
from sidesway_server.model.notes import Notes
from sidesway_server.model.setting import Setting
from sidesway_server.model.steel.side_plates import damage_law, law_message

USUAL_CUT_RATIO = 0.2


def hinge_distance(complete: Connection) -> float:
    """From the column's face to the hinge."""
    return complete.reduced_beam_section.distance_m or complete.side_plate.length_m


def _reduced(given: ReducedBeamSection, shape: Shape, field: str, notes: Notes) -> Connection:
    if shape.is_box or shape.upright:
        raise InvalidInput(
            f"{field}.reduced_beam_section",
            "Only an I beam with an upright web has flanges to trim: use another connection.",
        )
    if not (given.distance_m and given.cut_ratio):
        notes.assume(
            "Unless given, a reduced beam section is centred 0.625 bf + 0.375 d from the column's face, with 0.2 bf "
            "cut from each side."
        )
    distance = given.distance_m or 0.625 * shape.width + 0.375 * shape.depth
    cut_ratio = given.cut_ratio or USUAL_CUT_RATIO
    stiffness_ratio = given.stiffness_ratio or 1 - 0.4 * cut_ratio
    notes.assume(f"With its flanges cut, a beam keeps {stiffness_ratio:g} of its bending stiffness.")
    cut = ReducedBeamSection(distance_m=distance, cut_ratio=cut_ratio, stiffness_ratio=stiffness_ratio)
    return Connection(reduced_beam_section=cut)


def _plated(given: SidePlate, shape: Shape, notes: Notes) -> Connection:
    if not given.WhichOneof("reach"):
        notes.assume("Unless given, side plates reach 0.75 beam depths from the column's face.")
    if not given.stiffness_ratio:
        notes.assume("Unless given, the length within side plates is 3 times as stiff as the beam.")
    if given.damage.preset:
        notes.assume(
            "Unless given, side plates have Banazadeh and Jalali's damage parameters. Those are only partly legible, "
            "so the capacity and alpha are the middles of their possible ranges."
        )
    elif not given.damage.capacity_rad:
        notes.assume("The default damage parameters of side plates are not fitted to a test.")
    plates = SidePlate(
        length_m=given.length_m or (given.length_ratio or 0.75) * shape.depth,
        stiffness_ratio=given.stiffness_ratio or 3,
        damage=law_message(damage_law(given.damage, DamageLaw())),
    )
    return Connection(side_plate=plates)


def complete_connection(shape: Shape, setting: Setting, notes: Notes) -> Connection:
    """The connection of a beam of that shape."""
    given, field = setting.connection, setting.connection_field
    match given.WhichOneof("kind"):
        case "reduced_beam_section":
            connection = _reduced(given.reduced_beam_section, shape, field, notes)
        case "side_plate":
            connection = _plated(given.side_plate, shape, notes)
            if setting.modelling.panel_zones:
                notes.assume("Side plates add nothing to a panel zone unless they are given as a doubler_thickness.")
        case "pinned":
            raise InvalidInput(field, "A pinned connection has no hinge to test: give one that carries moment.")
        case _:
            return Connection(welded=Welded())
    if 2 * hinge_distance(connection) > 0.95 * setting.clear_length:
        raise InvalidInput(field, f"The hinges of {setting.place} meet: shorten its connections, or widen the bay.")
    return connection
