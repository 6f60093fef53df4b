"""Shear failure, which no member models: where the strengths alone show that it would come first."""

from sidesway.v1.ida_pb2 import UNMODELLED_FAILURE_SHEAR
from sidesway_server.formulas.concrete_hinges import PEAK_RATIO
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind, Member, Place
from sidesway_server.model.structure import Model

# The topics of the warnings that an analysis replaces once it has the members' real shears.
FRAME_SHEAR, WALL_SHEAR = "frame shear", "wall shear"
NOT_MODELLED = "Shear failure is not modelled, so strength and ductility are overstated."


def capacity_shear(strengths: tuple[float, float], clear_length: float, load: float = 0.0) -> float:
    """The end shear of a column or beam, under `load` per length, when both of its ends reach their peak moments."""
    return PEAK_RATIO * sum(strengths) / clear_length + load * clear_length / 2


def _sway_moments(member: Member) -> tuple[float, float]:
    """The moments at its two ends, swaying the way that makes their sum the larger."""
    start, end = (member.end_strengths(side) or (0.0, 0.0) for side in (0, 1))
    return max((start[0], end[1]), (start[1], end[0]), key=sum)


def _warn(member: Member, demand: float, topic: str, notes: Notes) -> None:
    for side, name in enumerate((member.section, *([member.splice.section] if member.splice else []))):
        if (capacity := member.at(side).capacity) and demand > capacity.shear:
            sentence = (
                f"Section {name!r} would fail in shear before flexure: {member.place} needs {demand / 1e3:.0f} kN to "
                f"reach its peak moment and has {capacity.shear / 1e3:.0f} kN. {NOT_MODELLED}"
            )
            notes.warn_of(topic, name, sentence, demand / max(capacity.shear, 1.0))
            notes.unmodelled.add(UNMODELLED_FAILURE_SHEAR)


def note_frame_member(member: Member, clear_length: float, notes: Notes) -> None:
    """For a concrete column or beam. Steel that yields in shear is ductile."""
    _warn(member, capacity_shear(_sway_moments(member), clear_length, member.load), FRAME_SHEAR, notes)


def _overturning_strength(model: Model, walls: list[Member], members: dict[Place, Member]) -> float:
    """Of a bay's walls, with the column that they stretch and the beams that meet their arms."""
    storey, bay = walls[0].place.storey, walls[0].place.position
    width = model.bay_widths[bay - 1]
    columns = (members.get(Place(Kind.COLUMN, storey, line)) for line in (bay, bay + 1))
    tension = max((c.properties.capacity.tension for c in columns if c and c.properties.capacity), default=0.0)
    moment = max(walls[0].properties.strengths or (0.0,)) + tension * width
    for wall in walls:
        for near, position in ((1, bay - 1), (0, bay + 1)):
            if (beam := members.get(Place(Kind.BEAM, wall.place.storey, position))) and not beam.is_wall_arm:
                ends = _sway_moments(beam)
                moment += ends[near] + sum(ends) / beam.hinge_span * width / 2
    return PEAK_RATIO * moment


def _note_walls(model: Model, members: dict[Place, Member], notes: Notes) -> None:
    """A wall hinges at its foot, under forces that grow in proportion to height."""
    levels, walls = (0.0, *model.floor_heights), model.of_kind(Kind.WALL)
    for bay in sorted({wall.place.position for wall in walls}):
        stack = sorted((wall for wall in walls if wall.place.position == bay), key=lambda wall: wall.place)
        foot = levels[stack[0].place.storey - 1]
        height = levels[-1] - foot
        at_foot = _overturning_strength(model, stack, members) / max(2 / 3 * height, stack[0].length)
        for wall in stack:
            _warn(wall, at_foot * (1 - ((levels[wall.place.storey - 1] - foot) / height) ** 2), WALL_SHEAR, notes)


def _note_infills(model: Model, members: dict[Place, Member], notes: Notes) -> None:
    """A real panel bears on the columns' ends, which must pass its whole thrust to the joints."""
    worst: dict[Place, tuple[float, float]] = {}
    for infill in model.infills:
        for line in (infill.place.position, infill.place.position + 1):
            column = members[Place(Kind.COLUMN, infill.place.storey, line)]
            shears = [capacity.shear for side in (0, 1) if (capacity := column.at(side).capacity)]
            if shears and infill.strut.strength > min(shears):
                worst[column.place] = max(worst.get(column.place, (0.0, 0.0)), (infill.strut.strength, min(shears)))
    if worst:
        place = max(worst, key=lambda place: worst[place][0] / worst[place][1])
        thrust, strength = worst[place]
        others = f" In all, {len(worst)} columns are weaker than a panel beside them." if len(worst) > 1 else ""
        notes.warn(
            f"Masonry could shear the columns beside it: a panel of {thrust / 1e3:.0f} kN bears on {place}, which "
            f"resists {strength / 1e3:.0f} kN in shear, a ratio of {thrust / strength:.1f}.{others} The struts meet "
            "the joints and cannot show this, so strength and ductility may be overstated."
        )
        notes.unmodelled.add(UNMODELLED_FAILURE_SHEAR)


def note_panel_shear(model: Model, notes: Notes) -> None:
    members = {member.place: member for member in model.members}
    _note_walls(model, members, notes)
    _note_infills(model, members, notes)
