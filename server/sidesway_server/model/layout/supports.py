"""The joints of a layout, and the proof that every part has a path to the ground."""

from collections import defaultdict

from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.model.layout import Layout, Spot, bars_of, ends_of
from sidesway_server.model.layout.mechanisms import check_no_mechanism
from sidesway_server.model.parts import Kind, Place


def _members_by_joint(layout: Layout) -> dict[Spot, list[Place]]:
    meeting: dict[Spot, list[Place]] = defaultdict(list)
    for place in (*layout.members, *layout.arms):
        for spot in ends_of(place):
            meeting[spot].append(place)
    for place in layout.arms:
        meeting[place.storey, place.position + 0.5].append(place)
    return dict(meeting)


def _pieces(meeting: dict[Spot, list[Place]]) -> list[set[Place]]:
    """The sets of members that are joined to one another."""
    joints_of: dict[Place, list[Spot]] = defaultdict(list)
    for spot, places in meeting.items():
        for place in places:
            joints_of[place].append(spot)
    pieces: list[set[Place]] = []
    unseen = set(joints_of)
    while unseen:
        piece, frontier = set(), [min(unseen)]
        while frontier:
            if (place := frontier.pop()) not in piece:
                piece.add(place)
                frontier += [other for spot in joints_of[place] for other in meeting[spot]]
        pieces.append(piece)
        unseen -= piece
    return pieces


def _check_pieces(pieces: list[set[Place]]) -> None:
    for piece in pieces:
        if not any(place.storey == 1 and place.kind is not Kind.BEAM for place in piece):
            lowest = min(piece, key=lambda place: (place.storey, place))
            raise UnstableFrame(f"Nothing holds up {lowest}: it floats. Put a column or a beam under it, or omit it.")


def supported_joints(layout: Layout, *, pinned_base: bool, rigid_floors: bool) -> list[Spot]:
    """Every joint, floor by floor from the left. Raises UnstableFrame if a part floats or turns freely."""
    standing = {place.storey for place in layout.members if place.kind is not Kind.BEAM}
    for storey in range(1, len(layout.floor_levels)):
        if storey not in standing:
            raise UnstableFrame(f"The frame is a mechanism: storey {storey} has no column or wall. Give it one.")
    meeting = _members_by_joint(layout)
    _check_pieces(_pieces(meeting))

    joints = set(meeting)
    for place, ruling in layout.braces.items():
        for floor, line in (spot for bar in bars_of(place, ruling.rule) for spot in bar):
            has_beam = Place(Kind.BEAM, floor, place.position) in layout.members
            if floor > 0 and (floor, line) not in meeting and not (line % 1 and has_beam):
                raise UnstableFrame(f"One end of {place} floats: no column or beam meets it on floor {floor}.")
            joints.add((floor, line))
    for place, filling in layout.infills.items():
        storey, bay = place.storey, place.position
        for side in (
            Place(Kind.COLUMN, storey, bay),
            Place(Kind.COLUMN, storey, bay + 1),
            *(Place(Kind.BEAM, floor, bay) for floor in (storey, storey - 1) if floor),
        ):
            if side not in layout.members and side not in layout.arms:
                raise InvalidInput(filling.field, f"Without {side}, nothing confines {place}: omit that panel too.")
    check_no_mechanism(layout, sorted(joints), pinned_base=pinned_base, rigid_floors=rigid_floors)
    return sorted(joints)
