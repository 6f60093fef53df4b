"""What a caller must be told about a model: values that look mistaken, and behaviour that it cannot show."""

from collections.abc import Iterable
from math import sqrt

from sidesway_server.faults import UnstableFrame
from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Brace, Kind, Member, Place
from sidesway_server.model.structure import Model

# About the share of its yield force at which a steel brace buckles at the usual limit of slenderness, 200.
_TENSION_ONLY = 0.1


def _sections(parts: Iterable[Member | Brace]) -> str:
    names = list(dict.fromkeys(f"{part.place.kind} section {part.section!r}" for part in parts))
    return ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")


def _is_outsized(member: Member) -> bool:
    """Whether its section would be larger than the member is long."""
    elastic = member.properties.elastic
    is_frame_member = member.place.kind is not Kind.WALL and not member.is_wall_arm
    return is_frame_member and (elastic.area > member.length**2 or elastic.inertia > member.length**4 / 12)


def _note_wall_lengths(model: Model, notes: Notes) -> None:
    """A wall may reach over the columns beside it, but hardly further. Its arms span the whole bay."""
    for wall in model.of_kind(Kind.WALL):
        length, bay = wall.properties.depth, model.bay_widths[wall.place.position - 1]
        opening = f"Wall section {wall.section!r} is {length:g} m long, in a bay of {bay:g} m"
        if length > 1.2 * bay:
            cure = "it overlaps the next bays, whose beams still bend over their whole span. Widen the bay to fit it."
            notes.warn_of("long wall", wall.section, f"{opening}: {cure}", length / bay)
        elif 0 < length < 0.7 * bay:
            cure = "rigid arms span the rest, which overstates stiffness and strength. Give it a bay as long as itself."
            notes.warn_of("short wall", wall.section, f"{opening}: {cure}", bay / length)


def _note_slack_braces(model: Model, notes: Notes) -> None:
    for brace in model.braces:
        if brace.strengths and (share := brace.strengths[1] / brace.strengths[0]) < _TENSION_ONLY:
            sentence = (
                f"Braces of section {brace.section!r} buckle at {100 * share:.2g} % of their tension strength, so they "
                "work in tension only. Storey stiffness and periods count them in compression too, which makes a pair "
                "twice as stiff as it is."
            )
            notes.warn_of("slack brace", brace.section, sentence, -share)


def note_doubtful_input(model: Model, notes: Notes) -> None:
    if outsized := _sections(member for member in model.members if _is_outsized(member)):
        notes.warn(f"The area or inertia is too large for a real member in {outsized}: check the unit, or it is rigid.")
    _note_wall_lengths(model, notes)
    _note_slack_braces(model, notes)
    hinged = ((member, end.hinge) for member in model.members for end in member.properties.ends)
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


def _span_moments(beam: Member) -> tuple[float, float, list[tuple[float, float]]] | None:
    """A beam's free moment under gravity, its span's sagging strength, and its ends' strengths."""
    span, ends = beam.properties.span_strengths, [beam.end_strengths(side) or (0.0, 0.0) for side in (0, 1)]
    if not beam.load or not span or beam.middle_joint is not None:
        return None
    return beam.load * beam.hinge_span**2 / 8, span[0], ends


def _span_demand(beam: Member) -> float:
    """Its load over that which makes three hinges of its ends and its span."""
    if not (moments := _span_moments(beam)):
        return 0.0
    free, span, ends = moments
    return 4 * free / sum(sqrt(span + hogging) for _, hogging in ends) ** 2


def _yields_in_span(beam: Member) -> bool:
    """Whether, with both ends yielding in sway, the moment in the span passes its strength by more than a little."""
    if not (moments := _span_moments(beam)):
        return False
    free, span, ends = moments
    for (sagging, _), (_, hogging) in (ends, ends[::-1]):
        crest = sagging + max(4 * free - sagging - hogging, 0.0) ** 2 / (16 * free)
        if crest > span + 0.03 * (sagging + hogging):
            return True
    return False


def check_beams_stand(model: Model) -> None:
    """The span between hinges is elastic, so the engine would not see a beam fall."""
    for beam in model.members:
        if (demand := _span_demand(beam)) > 1:
            raise UnstableFrame(
                f"Gravity breaks {beam.place}: its load is {demand:.2f} times what it can carry. Strengthen it, or "
                "put the weight that other frames carry on the leaning column (gravity.leaning_loads). If a weak "
                "`hinge` stands for a simple connection, say `connection: pinned` instead."
            )


def note_gravity(model: Model, notes: Notes) -> None:
    if not model.p_delta:
        notes.assume("P-Delta is off.")
        return
    notes.assume("P-Delta acts on the whole gravity load of each storey, the leaning column's included.")
    share = sum(model.floor_loads) / (sum(model.floor_masses) * GRAVITY)
    if share < 0.7:
        notes.warn(
            f"The gravity loads are only {100 * share:.0f} % of the floor weights, so P-Delta is too small: put the "
            "rest on the leaning column (gravity.leaning_loads)."
        )


def _note_overturning(model: Model, notes: Notes) -> None:
    """A hinged column is axially elastic, so it holds down whatever stands on it."""
    hinged = [column for column in model.of_kind(Kind.COLUMN) if column.properties.has_hinges]

    def beside(panels: Iterable[Place], from_storey: int) -> str:
        highest = {at.position: at for at in sorted(panels) if at.storey >= from_storey}.values()
        return _sections(column for column in hinged if any(map(column.place.props_up, highest)))

    if propping := beside((wall.place for wall in model.of_kind(Kind.WALL)), 1):
        notes.warn(
            f"Hinged columns never yield axially, so those beside or under a wall ({propping}) keep it from "
            "overturning, which can overstate the strength several times: give them fibres, or omit them and count "
            "them in the wall's section."
        )
    if beside((brace.place for brace in model.braces), 2):
        notes.warn(
            "Braces stretch and crush the columns beside and under them, which hinges cannot show. That can double "
            "the strength of a tall braced bay: check it with fibre columns."
        )
    if beside((infill.place for infill in model.infills), 3):
        notes.warn(
            "Infills stretch and crush the columns beside them, which hinges cannot show, so this frame's nonlinear "
            "strength is overstated, by about a tenth at three storeys, up to a quarter at six and a half at twelve: "
            "check it with fibre columns."
        )


def _bends(member: Member) -> bool:
    """Whether sway can bend it."""
    only_spans = all(end.pinned for end in member.properties.ends) and member.middle_joint is None
    return not (member.is_wall_arm or only_spans)


def _is_unbreakable(part: Member | Brace) -> bool:
    return part.strengths is None if isinstance(part, Brace) else not (part.at(0).strengths and part.at(1).strengths)


def _note_braces(model: Model, notes: Notes) -> None:
    for brace in model.braces:
        if not brace.strengths:
            continue
        if brace.residual_ratio == 1 and brace.strengths[1] < 0.9 * brace.strengths[0]:
            notes.warn("With a residual_ratio of 1, braces hold their strength after buckling: that overstates it.")
        after = (
            f"falls to {brace.residual_ratio:g} of its buckling load by {brace.residual_shortening_ratio:g} times the "
            "shortening at which it buckles, with pinched loops"
            if brace.residual_ratio < 1
            else "holds its buckling load"
        )
        notes.assume(
            f"A buckled brace {after}. Past {brace.ductility:g} times its yield elongation, either way, a brace counts "
            "as fractured, but the model carries on."
        )


def note_nonlinear_limits(model: Model, notes: Notes) -> None:
    check_beams_stand(model)
    note_gravity(model, notes)
    parts: list[Member | Brace] = [member for member in model.members if _bends(member)]
    parts += model.braces
    unbreakable = [part for part in parts if _is_unbreakable(part)]
    if len(unbreakable) == len(parts) and not model.infills:
        notes.warn("No section has a strength, so the frame stays elastic: it never yields, and no capacity is real.")
    elif unbreakable:
        notes.warn(
            f"These have only a linear model, so they stay elastic and never break: {_sections(unbreakable)}. "
            "Give a member a `hinge`, and a brace `axial` strengths."
        )
    _note_braces(model, notes)
    if any(member.properties.has_hinges for member in model.members if member.place.kind is not Kind.BEAM):
        notes.assume("A hinge's strength does not follow changes in its axial force.")
    _note_overturning(model, notes)
    hinged_beams = (beam for beam in model.of_kind(Kind.BEAM) if beam.properties.has_hinges)
    if sagging := _sections(beam for beam in hinged_beams if _yields_in_span(beam)):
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
