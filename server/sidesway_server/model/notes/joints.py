"""Joints that flatter a frame: panel zones that are not modelled, and splices that the storey above undoes."""

from collections import defaultdict
from statistics import fmean

from sidesway.v1.frame_pb2 import Frame
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind, Member, Place
from sidesway_server.model.steel import steel_panel_zone
from sidesway_server.model.structure import Model

# Hardening lets a panel that is a little weaker than its members bring them to yield all the same.
_WEAK_PANEL = 0.7
# A member, and which of its ends is meant.
_End = tuple[Member, int]


def _moment(ends: list[_End]) -> float:
    return sum(min(member.end_strengths(side) or (float("inf"),)) for member, side in ends)


def note_weak_panel_zones(frame: Frame, model: Model, notes: Notes) -> None:
    if frame.modelling.panel_zones:
        return
    meeting: dict[tuple[int, Kind], list[_End]] = defaultdict(list)
    for member in model.members:
        for side, end in enumerate(member.properties.ends):
            # Side plates carry the joint's shear themselves.
            if not (end.pinned or member.is_wall_arm or (end.hinge and end.hinge.side_plate)):
                meeting[member.joints[side], member.place.kind].append((member, side))
    for index, joint in enumerate(model.joints):
        columns, beams = meeting[index, Kind.COLUMN], meeting[index, Kind.BEAM]
        if not columns or not (depth := max((beam.properties.depth for beam, _ in beams), default=0.0)):
            continue
        column, side = max(columns, key=lambda end: end[1])
        name = column.splice.section if column.splice and side else column.section
        if not frame.sections[name].HasField("steel"):
            continue
        height, span = (fmean(member.length for member, _ in ends) for ends in (columns, beams))
        clear = max(1 - column.at(side).depth / span - depth / height, 0.2)
        strength = steel_panel_zone(frame.sections[name].steel, depth, "").plastic_moment / clear
        if (share := strength / min(_moment(columns), _moment(beams))) < _WEAK_PANEL:
            sentence = (
                f"The panel zones of section {name!r} would yield long before the members: at floor {joint.floor}, "
                f"line {joint.line}, at {100 * share:.0f} % of their moment. They are not modelled, so the strength is "
                "overstated: set `modelling.panel_zones`, and give any `doubler_thickness`."
            )
            notes.warn_of("weak panel zone", name, sentence, -share)


def note_undone_splices(model: Model, notes: Notes) -> None:
    """A splice changes one storey only, which is easily taken to mean all those above."""
    sections = {column.place: column.section for column in model.of_kind(Kind.COLUMN)}
    for column in model.of_kind(Kind.COLUMN):
        above = Place(Kind.COLUMN, column.place.storey + 1, column.place.position)
        if column.splice and column.splice.section != column.section == sections.get(above):
            notes.warn_once(
                "A column goes back to the section below its splice",
                f"{column.place} changes to {column.splice.section!r}, but storey {above.storey} has "
                f"{column.section!r} again. Give the storeys above a splice their section in a rule of their own.",
            )
