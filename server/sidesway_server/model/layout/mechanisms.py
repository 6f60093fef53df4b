"""The proof that pins leave no part of a frame free to move without straining a member.

Members that are rigidly joined make a body, with three freedoms. Pins, bars, floors and supports each forbid one
combination of those, and whatever none of them forbids is a mechanism.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from sidesway_server.faults import UnstableFrame
from sidesway_server.model.layout import Layout, Spot, bars_of, diagonals_of, ends_of
from sidesway_server.model.parts import Kind, Place

# A combination of freedoms, as each one's number and weight.
_Row = list[tuple[int, float]]
# The proof takes the cube of this in time. In a larger frame, the engine finds a mechanism and cannot name it.
_MOST_FREEDOMS = 1200
_ACROSS, _UP = (1.0, 0.0), (0.0, 1.0)


class _Bodies:
    """A beam with two pins and no joint between them is no body, but a bar."""

    def __init__(self, layout: Layout, spots: Sequence[Spot]) -> None:
        self.layout, self._heads = layout, {spot: spot for spot in spots}
        self.bars: list[tuple[Spot, Spot]] = []
        self.pins: list[tuple[Spot, Spot]] = []
        # A joint that moves with each member.
        self.anchors: dict[Place, Spot] = {}
        for place in (*layout.members, *layout.arms):
            self._add(place)
        self._numbers = {head: n for n, head in enumerate(dict.fromkeys(map(self._head, spots)))}
        self.size = max(layout.line_positions[-1], layout.floor_levels[-1])

    def _add(self, place: Place) -> None:
        ends, middle = ends_of(place), (place.storey, place.position + 0.5)
        held = [end for side, end in enumerate(ends) if not self.layout.is_pinned(place, side)]
        if place.kind is Kind.BEAM and middle in self._heads:
            held.append(middle)
        if not held:
            self.bars.append(ends)
            return
        self.anchors[place] = held[0]
        for spot in held[1:]:
            self._heads[self._head(spot)] = self._head(held[0])
        self.pins += [(held[0], end) for end in ends if end not in held]

    def _head(self, spot: Spot) -> Spot:
        while self._heads[spot] != spot:
            self._heads[spot] = self._heads[self._heads[spot]]
            spot = self._heads[spot]
        return spot

    @property
    def freedoms(self) -> int:
        return 3 * len(self._numbers)

    def first_freedom(self, spot: Spot) -> int:
        return 3 * self._numbers[self._head(spot)]

    def motion(self, spot: Spot, direction: tuple[float, float], at: Spot | None = None) -> _Row:
        """How far the body that has the joint moves in a direction: at the joint, or at the point `at`."""
        (x, y), (dx, dy), first = self.layout.point(at or spot), direction, self.first_freedom(spot)
        return [(first, dx), (first + 1, dy), (first + 2, (x * dy - y * dx) / self.size)]


def _apart(one: _Row, other: _Row) -> _Row:
    return one + [(freedom, -weight) for freedom, weight in other]


def _restraints(bodies: _Bodies, spots: Sequence[Spot], *, pinned_base: bool, rigid_floors: bool) -> Iterator[_Row]:
    layout = bodies.layout
    for spot in (spot for spot in spots if spot[0] == 0):
        yield from (bodies.motion(spot, direction) for direction in (_ACROSS, _UP))
        if not (pinned_base and Place(Kind.COLUMN, 1, int(spot[1])) in layout.members and spot[1] % 1 == 0):
            yield [(bodies.first_freedom(spot) + 2, 1.0)]
    for anchor, spot in bodies.pins:
        yield from (_apart(bodies.motion(anchor, way, spot), bodies.motion(spot, way)) for way in (_ACROSS, _UP))
    bars = bodies.bars + [bar for place, ruling in layout.braces.items() for bar in bars_of(place, ruling.rule)]
    bars += [bar for place in layout.infills for bar in diagonals_of(place)]
    bars += [(left, right) for left, right in pairwise(spots) if rigid_floors and left[0] == right[0]]
    for start, end in bars:
        if bodies.first_freedom(start) == bodies.first_freedom(end):
            continue
        (x0, y0), (x1, y1), length = layout.point(start), layout.point(end), layout.length((start, end))
        along = (x1 - x0) / length, (y1 - y0) / length
        yield _apart(bodies.motion(start, along), bodies.motion(end, along))


def check_no_mechanism(layout: Layout, spots: Sequence[Spot], *, pinned_base: bool, rigid_floors: bool) -> None:
    """`spots` are all the joints, floor by floor from the left."""
    pinned = [
        (at, side) for at in layout.connections if at in layout.members for side in (0, 1) if layout.is_pinned(at, side)
    ]
    if not pinned and not pinned_base:
        return
    bodies = _Bodies(layout, spots)
    held = {
        end
        for at in (*layout.members, *layout.arms)
        for side, end in enumerate(ends_of(at))
        if not layout.is_pinned(at, side)
    }
    for place, side in pinned:
        if ends_of(place)[side] not in held:
            raise UnstableFrame(
                f"The frame is a mechanism: the pinned {('left', 'right')[side]} end of {place} has no column to rest "
                "on. Give it one, or do not pin that end."
            )
    if bodies.freedoms > _MOST_FREEDOMS:
        return
    stiffness = np.zeros((bodies.freedoms, bodies.freedoms))
    for row in _restraints(bodies, spots, pinned_base=pinned_base, rigid_floors=rigid_floors):
        freedoms, weights = map(np.array, zip(*row, strict=True))
        np.add.at(stiffness, (freedoms[:, None], freedoms), np.outer(weights, weights))
    values, vectors = np.linalg.eigh(stiffness)
    if values[0] > 1e-13 * values[-1]:
        return
    moves = np.linalg.norm(vectors[:, 0].reshape(-1, 3), axis=1)
    moving = (at for at, spot in bodies.anchors.items() if moves[bodies.first_freedom(spot) // 3] > 0.1 * moves.max())
    place = min(moving, key=lambda at: (at.kind is Kind.BEAM, at))
    if place.kind is Kind.COLUMN and place.storey == 1:
        raise UnstableFrame(
            f"The frame is a mechanism: {place} turns freely on its pinned base. Join it to another column by a beam "
            "that is not pinned, brace the frame, or fix the bases."
        )
    raise UnstableFrame(
        f"The frame is a mechanism: pins leave {place} free to move. Put a column under it, or pin fewer beams."
    )
