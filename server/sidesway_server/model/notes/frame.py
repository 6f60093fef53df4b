"""What a caller must be told about a model: values that look mistaken, and behaviour that it cannot show."""

from collections.abc import Iterable

from sidesway_server.faults import UnstableFrame
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Brace, Kind, Member
from sidesway_server.model.structure import Model


def _sections(parts: Iterable[Member | Brace]) -> str:
    names = list(dict.fromkeys(f"{part.place.kind} section {part.section!r}" for part in parts))
    return ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")


def _is_outsized(member: Member) -> bool:
    """Whether its section would be larger than the member is long."""
    elastic = member.properties.elastic
    is_frame_member = member.place.kind is not Kind.WALL and not member.is_wall_arm
    return is_frame_member and (elastic.area > member.length**2 or elastic.inertia > member.length**4 / 12)


def note_doubtful_input(model: Model, notes: Notes) -> None:
    if outsized := _sections(member for member in model.members if _is_outsized(member)):
        notes.warn(f"The area or inertia is too large for a real member in {outsized}: check the unit, or it is rigid.")
    hinged = ((member, member.properties.ends[0].hinge) for member in model.members)
    if endless := _sections(member for member, hinge in hinged if hinge and hinge.plastic_rotation > 0.5):
        notes.warn(f"The plastic rotation is over 0.5 rad in {endless}, so it never softens: was it meant as per cent?")
    if not model.rigid_floors:
        beams = {(beam.place.storey, beam.place.position) for beam in model.of_kind(Kind.BEAM)}
        lines = {(joint.floor, joint.line) for joint in model.joints}
        for floor, bays in enumerate(model.storey_bays, 1):
            standing = [line for line in range(bays[0], bays[-1] + 2) if (floor, line) in lines]
            if gaps := [bay for bay in range(standing[0], standing[-1]) if (floor, bay) not in beams]:
                notes.warn(
                    f"Nothing ties floor {floor} across bay {gaps[0]}, so its sway is the mean of parts that move "
                    "apart, and hides the larger drift: use rigid floors, or analyse each part by itself."
                )


def _span_demand(beam: Member) -> float:
    """A beam's free moment under gravity, over the moments that its hinges and its span can develop."""
    if not beam.load or not beam.properties.strengths or beam.middle_joint is not None:
        return 0.0
    return beam.load * beam.hinge_span**2 / 8 / sum(beam.properties.strengths)


def check_beams_stand(model: Model) -> None:
    """The span between hinges is elastic, so the engine would not see a beam fall."""
    for beam in model.members:
        if (demand := _span_demand(beam)) > 1:
            raise UnstableFrame(
                f"Gravity breaks {beam.place}: its load is {demand:.2f} times what it can carry. Strengthen it, or "
                "put the weight that other frames carry on the leaning column (gravity.leaning_loads)."
            )


def note_gravity(model: Model, notes: Notes) -> None:
    if not model.p_delta:
        notes.assume("P-Delta is off.")
        return
    notes.assume("P-Delta acts on the whole gravity load of each storey, the leaning column's included.")
    share = sum(model.floor_loads) / (sum(model.floor_masses) * GRAVITY)
    if share < 0.7:
        notes.warn(
            f"The gravity loads are only {share:.0%} of the floor weights, so P-Delta is too small: put the rest on "
            "the leaning column (gravity.leaning_loads)."
        )


def _note_overturning(model: Model, notes: Notes) -> None:
    """A hinged column is axially elastic, so it holds down whatever stands on it."""
    hinged = [column for column in model.of_kind(Kind.COLUMN) if column.properties.ends[0].hinge]
    walls = [wall.place for wall in model.of_kind(Kind.WALL)]
    if propping := _sections(column for column in hinged if any(map(column.place.props_up, walls))):
        notes.warn(
            f"Hinged columns never yield axially, so those beside or under a wall ({propping}) keep it from "
            "overturning, which can overstate the strength several times: give them fibres, or omit them and count "
            "them in the wall's section."
        )
    braces = {brace.place for brace in model.braces if brace.place.storey > 1}
    if any(column.place.props_up(brace) for column in hinged for brace in braces):
        notes.warn(
            "Braces stretch and crush the columns beside and under them, which hinges cannot show. That can double "
            "the strength of a tall braced bay: check it with fibre columns."
        )


def note_nonlinear_limits(model: Model, notes: Notes) -> None:
    check_beams_stand(model)
    note_gravity(model, notes)
    parts: list[Member | Brace] = [member for member in model.members if not member.is_wall_arm]
    parts += model.braces
    unbreakable = [part for part in parts if (part if isinstance(part, Brace) else part.properties).strengths is None]
    if len(unbreakable) == len(parts) and not model.infills:
        notes.warn("No section has a strength, so the frame stays elastic: it never yields, and no capacity is real.")
    elif unbreakable:
        notes.warn(
            f"These have only a linear model, so they stay elastic and never break: {_sections(unbreakable)}. "
            "Give a member a `hinge`, and a brace `axial` strengths."
        )
    if any(brace.strengths for brace in model.braces):
        notes.warn("Braces hold their strength after buckling and never fracture, which overstates the capacity.")
    if any(member.properties.ends[0].hinge for member in model.members if member.place.kind is not Kind.BEAM):
        notes.assume("A hinge's strength does not follow changes in its axial force.")
    _note_overturning(model, notes)
    hinged_beams = (beam for beam in model.of_kind(Kind.BEAM) if beam.properties.ends[0].hinge)
    if sagging := _sections(beam for beam in hinged_beams if _span_demand(beam) > 0.35):
        notes.warn(
            f"Gravity would move the sagging hinge into the span of {sagging}. The model hinges only at the ends, "
            "so it overstates the strength of those beams."
        )


def note_damping(model: Model, notes: Notes) -> None:
    first, second = model.damping_modes
    modes = f"mode {first}" if first == second else f"modes {first} and {second}"
    notes.assume(
        f"Rayleigh damping is {100 * model.damping_ratio:g} % in {modes}, on mass and the members' current stiffness."
    )
    if model.infills:
        notes.assume("Masonry struts are not damped on their stiffness, so the intact frame has less than that.")
