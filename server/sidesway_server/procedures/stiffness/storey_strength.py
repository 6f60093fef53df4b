"""The shear at which each storey becomes a mechanism, by virtual work.

A part that never yields has an infinite strength here, so a mechanism that needs it never governs.
"""

from collections import defaultdict
from dataclasses import dataclass
from math import hypot, inf

from sidesway_server.model.parts import Brace, Kind, Member, Place
from sidesway_server.model.structure import Model
from sidesway_server.procedures.stiffness.storeys import brace_run_and_rise, by_storey

_RIGHT, _LEFT = 0, 1
# What holds the end of a column or wall: a moment, and how far from the joint's centre it acts.
_Hold = tuple[float, float]


@dataclass
class Strength:
    """A storey's strength in one direction. The first four are mechanisms, and include the next three.

    `shared_beams` is the beam mechanism with the roof beams at half. `braces` is their part of the column mechanism,
    and of the others.
    """

    columns: float = 0.0
    beams: float = 0.0
    mixed: float = 0.0
    shared_beams: float = 0.0
    walls: float = 0.0
    braces: tuple[float, float] = (0.0, 0.0)
    infills: float = 0.0
    panel_zones_yield: bool = False

    @property
    def least(self) -> float:
        return min(self.columns, self.beams)

    @property
    def compared(self) -> float:
        return min(self.columns, self.shared_beams)

    def add(self, with_columns: float, with_beams: float) -> None:
        """Adds a part's shear in the column mechanism, and in the others."""
        self.columns += with_columns
        self.beams += with_beams
        self.mixed += with_beams
        self.shared_beams += with_beams


def _shear(foot: _Hold, top: _Hold, height: float) -> float:
    return (foot[0] + top[0]) / (height - foot[1] - top[1])


def _hinged_shear(column: Member, foot: _Hold, top: _Hold) -> float:
    """With hinges at both ends, or at one end and a splice."""
    shear = _shear(foot, top, column.length)
    if not column.splice:
        return shear
    splice, height = (min(min(column.at(side).strengths or (inf,)) for side in (0, 1)), 0.0), column.splice.height
    return min(shear, _shear(foot, splice, height), _shear(splice, top, column.length - height))


class _Joints:
    """What meets at each joint. `uprights[side]` and `beams[side]` hold the members with that end there."""

    def __init__(self, model: Model) -> None:
        self.uprights: tuple[dict[int, Member], dict[int, Member]] = ({}, {})
        self.beams: tuple[dict[int, Member], dict[int, Member]] = ({}, {})
        self.arms: dict[int, Member] = {}
        self.middles = {member.middle_joint: member for member in model.members}
        for member in model.members:
            start, end = member.joints
            if member.is_wall_arm:
                self.arms[start] = self.arms[end] = member
            else:
                starts, ends = self.beams if member.place.kind is Kind.BEAM else self.uprights
                starts[start] = ends[end] = member
        self.supported = {*self.uprights[0], *self.uprights[1]}
        # How hard the braces whose feet (side 0), or tops, meet a joint can pull on it, vertically, once one buckles.
        self.pulls: tuple[dict[int, float], dict[int, float]] = ({}, {})
        for brace in model.braces:
            run, rise = brace_run_and_rise(model, brace)
            pull = brace.strengths[0] - brace.residual_ratio * brace.strengths[1] if brace.strengths else inf
            for side, joint in enumerate(brace.joints):
                self.pulls[side][joint] = max(pull, 0.0) * rise / hypot(run, rise)


class _Push:
    """The frame pushed one way."""

    def __init__(self, model: Model, joints: _Joints, direction: int) -> None:
        self.model, self.joints, self.direction = model, joints, direction
        self.storeys = [Strength() for _ in model.storey_heights]
        self.beam_moments = {joint: self._beam(joint, 0) + self._beam(joint, 1) for joint in joints.supported}

    def _hinge(self, member: Member, side: int) -> _Hold:
        """Under a push to the right, the left end of a beam sags and the foot of a column hogs."""
        strengths, sense = member.end_strengths(side), side + self.direction + (member.place.kind is not Kind.BEAM)
        return strengths[sense % 2] if strengths else inf, member.properties.ends[side].hinge_offset

    def _beam(self, joint: int, side: int, lever: float = 0.0) -> float:
        """The moment of the beam with that end at the joint, about a point `lever` beyond the joint.

        Where a column is left out, the beam spans on to the next. An overhang resists nothing.
        """
        joints, span = self.joints, 0.0
        near = far = joints.beams[side].get(joint)
        while near and far:
            span += far.length
            joint = far.joints[1 - side]
            if joint in joints.supported or joint in joints.arms:
                hinge = self._hinge(near, side)
                lever += hinge[1]
                return hinge[0] + (lever and lever * _shear(hinge, self._hinge(far, 1 - side), span))
            far = joints.beams[side].get(joint)
        return 0.0

    def _column_hinge(self, column: Member, side: int) -> _Hold:
        joint = column.joints[side]
        if side == 0 and column.place.storey == 1:
            held = not self.model.pinned_base
        else:
            held = joint in self.joints.uprights[1 - side] or joint in self.joints.arms or self.beam_moments[joint] > 0
        return self._hinge(column, side) if held else (0.0, 0.0)

    def _turning(self, column: Member, side: int) -> tuple[_Hold, _Hold]:
        """What holds a column's end when its joint turns with it; then the same with a roof's beams at half."""
        joint = column.joints[side]
        if (side == 0 and column.place.storey == 1) or joint in self.joints.arms:
            hinge = self._column_hinge(column, side)
            return hinge, hinge
        moment, zone = self.beam_moments[joint], self.model.joints[joint].panel_zone
        if zone and zone.plastic_moment < moment:
            moment = zone.plastic_moment
            self.storeys[column.place.storey - 1].panel_zones_yield = True
        whole, half = (moment, 0.0), (moment / 2, 0.0)
        if joint in self.joints.uprights[1 - side]:
            return half, half
        return whole, half if side else whole

    def _runs_on(self, joint: int) -> bool:
        """Whether a column passes the joint without meeting a beam."""
        below, above = self.joints.uprights
        return not self.beam_moments[joint] and joint in below and joint in above and joint not in self.joints.arms

    def add_column(self, lowest: Member) -> None:
        """Adds a column, with those above it as far as the next beam."""
        if self._runs_on(lowest.joints[0]):
            return
        run, height = [lowest], lowest.length
        while self._runs_on(run[-1].joints[1]):
            run.append(self.joints.uprights[0][run[-1].joints[1]])
            height += run[-1].length
        (below, shared_below), (above, shared_above) = self._turning(lowest, 0), self._turning(run[-1], 1)
        turned, shared = _shear(below, above, height), _shear(shared_below, shared_above, height)
        for column in run:
            foot, top = self._column_hinge(column, 0), self._column_hinge(column, 1)
            storey, hinged = self.storeys[column.place.storey - 1], _hinged_shear(column, foot, top)
            storey.columns += hinged
            storey.beams += turned
            storey.shared_beams += shared
            halves = (_shear(foot, above, height), _shear(below, top, height)) if len(run) == 1 else ()
            storey.mixed += min(hinged, turned, *halves)

    def _wall_end(self, wall: Member, side: int) -> _Hold:
        joints, joint, hinge = self.joints, wall.joints[side], self._hinge(wall, side)
        arm = joints.middles.get(joint)
        if not arm or joint in joints.uprights[1 - side] or joints.supported.intersection(arm.joints):
            return hinge
        # Only the beams that meet its arms keep this end from turning.
        return min(hinge, (sum(self._beam(arm.joints[1 - end], end, arm.length / 2) for end in (0, 1)), 0.0))

    def add_wall(self, wall: Member) -> None:
        storey = self.storeys[wall.place.storey - 1]
        shear = _shear(self._wall_end(wall, 0), self._wall_end(wall, 1), wall.length)
        storey.add(shear, shear)
        storey.walls += shear

    def add_braces(self, bars: list[Brace]) -> None:
        """Adds the one or two braces of a panel."""
        forces = {}
        for bar in bars:
            run, rise = brace_run_and_rise(self.model, bar)
            pulled = (run > 0) == (self.direction == _RIGHT)
            forces[pulled] = bar.strengths[not pulled] if bar.strengths else inf
        is_v = bars[0].joints[0] in self.joints.middles
        length, beam = hypot(run, rise), self.joints.middles.get(bars[0].joints[not is_v])
        # A pair holds twice the weaker's strength until that one gives way, and then what is left of a buckled brace.
        unbuckled = 2 * min(forces.values()) if len(bars) == 2 else 0.0
        if len(bars) == 2:
            forces[False] *= bars[0].residual_ratio
        totals = [sum(forces.values())] * 2
        if beam and (span := beam.properties.span_strengths):
            # Once one brace of a chevron or V buckles, the other can pull only as much more as the beam can hold up.
            # If the beam also hinges in sway, half of that is spent already.
            ends = sum((beam.end_strengths(side) or span)[not is_v] for side in (0, 1)) / 2
            # A chevron pulls its beam down, with gravity, and a V up, against it.
            gravity = beam.load * beam.hinge_span / 2 * (-1 if is_v else 1)
            collapse = 4 * (span[is_v] + ends) / beam.hinge_span
            # In a two-storey X, the braces on the beam's other side pull back.
            spare = self.joints.pulls[is_v].get(bars[0].joints[not is_v], 0.0) - gravity
            pulls = (forces[False] + (share * collapse + spare) * length / rise for share in (1, 0.5 if ends else 1))
            totals = [forces[False] + min(forces[True], pull) for pull in pulls]
            # What gravity puts on the braces through the beam is not there to resist sway.
            unbuckled -= max(gravity, 0.0) * length / rise
        storey = self.storeys[bars[0].place.storey - 1]
        with_columns, with_beams = (max(total, unbuckled, 0.0) * abs(run) / length for total in totals)
        storey.add(with_columns, with_beams)
        storey.braces = storey.braces[0] + with_columns, storey.braces[1] + with_beams


def storey_strengths(model: Model) -> tuple[list[Strength], list[Strength]]:
    """Each storey's strength under a push to the right, and to the left."""
    joints = _Joints(model)
    panels: dict[Place, list[Brace]] = defaultdict(list)
    for brace in model.braces:
        panels[brace.place].append(brace)
    right, left = pushes = _Push(model, joints, _RIGHT), _Push(model, joints, _LEFT)
    for push in pushes:
        for upright in joints.uprights[0].values():
            (push.add_wall if upright.place.kind is Kind.WALL else push.add_column)(upright)
        for bars in panels.values():
            push.add_braces(bars)
        for infill in model.infills:
            storey = push.storeys[infill.place.storey - 1]
            storey.add(infill.strut.strength, infill.strut.strength)
            storey.infills += infill.strut.strength
    return right.storeys, left.storeys


def unbreakable_parts(model: Model) -> list[Place | None]:
    """In each storey, a part with no strength. Walls and braces come first, since every mechanism needs them."""
    members = (m for m in model.members if None in (m.end_strengths(0), m.end_strengths(1)) and not m.is_wall_arm)
    braces = (brace for brace in model.braces if brace.strengths is None)
    order = (Kind.WALL, Kind.BRACE, Kind.COLUMN, Kind.BEAM)
    return [
        min((part.place for parts in storey for part in parts), key=lambda at: order.index(at.kind), default=None)
        for storey in zip(by_storey(model, members), by_storey(model, braces), strict=True)
    ]
