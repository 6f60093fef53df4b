"""A model seen storey by storey: its members' stiffness, each storey's width, and each storey standing alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from math import hypot
from typing import TypeVar

import numpy as np

from sidesway_server.formulas.exact_stiffness import Values, seismic_shears
from sidesway_server.formulas.hand_stiffness import MomentFrame
from sidesway_server.model.parts import Brace, Infill, Joint, Kind, Member
from sidesway_server.model.structure import Model

Part = TypeVar("Part", Member, Brace, Infill)


def by_storey(model: Model, parts: Iterable[Part]) -> list[list[Part]]:
    storeys: list[list[Part]] = [[] for _ in model.storey_heights]
    for part in parts:
        storeys[part.place.storey - 1].append(part)
    return storeys


def brace_run_and_rise(model: Model, brace: Brace) -> tuple[float, float]:
    """From its foot to its top; the run is positive to the right."""
    foot, top = (model.joints[index] for index in brace.joints)
    return top.x - foot.x, top.y - foot.y


def _bending_stiffness(member: Member) -> float:
    """EI/L. One pin halves what a beam gives in sway, and two leave nothing."""
    return member.rigidity / member.length * sum(not end.pinned for end in member.properties.ends) / 2


def moment_frame(model: Model) -> MomentFrame:
    """The columns and beams on their centrelines, as the hand formulas see them."""
    bays = len(model.bay_widths)
    columns, beams = np.zeros((model.storeys, bays + 1)), np.zeros((model.storeys, bays))
    for member in model.members:
        if member.place.kind is not Kind.WALL and not member.is_wall_arm:
            table = beams if member.place.kind is Kind.BEAM else columns
            table[member.place.storey - 1, member.place.position - 1] = _bending_stiffness(member)
    shears = seismic_shears(model.floor_masses, model.floor_heights)
    return MomentFrame(np.array(model.storey_heights), columns, beams, shears, model.pinned_base)


def diagonal_stiffness(model: Model) -> Values:
    """What the braces and infill struts add to each storey, if nothing else stretches."""
    stiffness = np.zeros(model.storeys)
    for brace in model.braces:
        run, rise = brace_run_and_rise(model, brace)
        stiffness[brace.place.storey - 1] += brace.modulus * brace.area * run**2 / hypot(run, rise) ** 3
    for infill in model.infills:
        stiffness[infill.place.storey - 1] += infill.strut.stiffness
    return stiffness


def beam_to_column_ratios(model: Model) -> list[float]:
    """Blume's ratio: the sum of EI/L of each storey's beams over that of its columns and walls."""
    beams, uprights = [0.0] * model.storeys, [0.0] * model.storeys
    for member in model.members:
        if not member.is_wall_arm:
            (beams if member.place.kind is Kind.BEAM else uprights)[member.place.storey - 1] += _bending_stiffness(
                member
            )
    return [beam / upright for beam, upright in zip(beams, uprights, strict=True)]


def storey_widths(model: Model) -> list[float]:
    """The width of what resists sway: between the outermost columns, a wall counting as its whole bay."""
    lines = (0.0, *accumulate(model.bay_widths))
    edges: list[list[float]] = [[] for _ in model.storey_heights]
    for member in model.members:
        place = member.place
        if place.kind is not Kind.BEAM:
            edges[place.storey - 1] += lines[place.position - 1 : place.position + (place.kind is Kind.WALL)]
    return [max(row) - min(row) for row in edges]


def like_the_storey_above(model: Model) -> list[bool]:
    """Whether each storey is built as the next one is, between the same beams, and differs only in its load."""
    uprights: list[set[object]] = [{height} for height in model.storey_heights]
    beams: list[set[object]] = [set() for _ in model.storey_heights]
    for member in model.members:
        place, properties = member.place, member.properties
        if place.kind is Kind.BEAM:
            offsets = tuple((end.pinned, round(end.hinge_offset, 6)) for end in properties.ends)
            beams[place.storey - 1].add((place.position, member.section, offsets))
        else:
            uprights[place.storey - 1].add(
                (place.kind, place.position, member.section, member.splice and member.splice.section)
            )
    for brace in model.braces:
        run, _ = brace_run_and_rise(model, brace)
        uprights[brace.place.storey - 1].add((round(model.joints[brace.joints[0]].x, 6), round(run, 6), brace.section))
    for infill in model.infills:
        uprights[infill.place.storey - 1].add((infill.place.position, infill.masonry))
    # A fixed base holds a column at least as well as beams do.
    below = [set() if model.pinned_base else beams[0], *beams]
    alike = (
        uprights[index] == uprights[index + 1] and below[index] == beams[index] == beams[index + 1]
        for index in range(model.storeys - 1)
    )
    return [*alike, False]


def _joints_of(member: Member) -> tuple[int, ...]:
    return member.joints if member.middle_joint is None else (*member.joints, member.middle_joint)


def _held_up(members: list[Member]) -> set[int]:
    """The joints of a storey's floor that its own columns and walls hold up, directly or through beams."""
    neighbours: dict[int, list[int]] = defaultdict(list)
    frontier, held = [], set()
    for member in members:
        if member.place.kind is Kind.BEAM:
            joints = _joints_of(member)
            for joint in joints:
                neighbours[joint] += joints
        else:
            frontier.append(member.joints[1])
    while frontier:
        if (joint := frontier.pop()) not in held:
            held.add(joint)
            frontier += neighbours[joint]
    return held


def _alone(model: Model, storey: int, members: list[Member], braces: list[Brace], infills: list[Infill]) -> Model:
    # What hung from the storeys above goes with them.
    tops = _held_up(members)
    members = [member for member in members if member.joints[1] in tops]
    braces = [brace for brace in braces if brace.joints[1] in tops]
    feet = {part.joints[0] for parts in (members, braces) for part in parts} - tops
    index = {old: new for new, old in enumerate(sorted(feet) + sorted(tops))}
    joints = [
        Joint(1, joint.line, joint.x, joint.y, joint.mass, panel_zone=joint.panel_zone)
        if old in tops
        else Joint(0, joint.line, joint.x, joint.y)
        for old, joint in ((old, model.joints[old]) for old in index)
    ]

    def moved(pair: tuple[int, int]) -> tuple[int, int]:
        return index[pair[0]], index[pair[1]]

    return replace(
        model,
        storey_heights=(model.storey_heights[storey],),
        storey_bays=(model.storey_bays[storey],),
        floor_masses=(sum(joint.mass for joint in joints),),
        floor_loads=(0.0,),
        joints=tuple(joints),
        members=tuple(
            replace(
                member, joints=moved(member.joints), middle_joint=member.middle_joint and index[member.middle_joint]
            )
            for member in members
        ),
        braces=tuple(replace(brace, joints=moved(brace.joints)) for brace in braces),
        infills=tuple(replace(i, diagonals=(moved(i.diagonals[0]), moved(i.diagonals[1]))) for i in infills),
        pinned_base=model.pinned_base and storey == 0,
    )


def isolated_storeys(model: Model) -> Iterator[Model]:
    """Each storey as a one-storey frame, fixed at its feet. The ground storey keeps its own bases."""
    members, braces = by_storey(model, model.members), by_storey(model, model.braces)
    for storey, infills in enumerate(by_storey(model, model.infills)):
        yield _alone(model, storey, members[storey], braces[storey], infills)
