"""The warnings that follow from the members' forces: ways to fail that no member models."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import hypot

from sidesway.v1 import ida_pb2
from sidesway.v1.forces_pb2 import MemberForces
from sidesway.v1.place_pb2 import PART_KIND_BRACE
from sidesway_server.model.describe import place_message, place_of
from sidesway_server.model.materials import ConcreteCurve
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.shear import FRAME_SHEAR, NOT_MODELLED, WALL_SHEAR
from sidesway_server.model.parts import Kind, Place
from sidesway_server.model.steel import GRAVITY_BUCKLING
from sidesway_server.model.structure import Model

_FAILURES = {
    "shear": ida_pb2.UNMODELLED_FAILURE_SHEAR,
    "compression": ida_pb2.UNMODELLED_FAILURE_BUCKLING,
    "tension": ida_pb2.UNMODELLED_FAILURE_TENSION,
}


def _worst(members: Sequence[MemberForces], force: str, notes: Notes, sentence: Callable[[str, str], str]) -> bool:
    """One warning for all the members whose `force` passes its strength. Returns whether there are any."""

    def ratio(member: MemberForces) -> float:
        strength = getattr(member, f"{force}_strength_n")
        return float(getattr(member, f"{force}_n") / strength) if strength else 0.0

    if not (over := [member for member in members if ratio(member) > 1]):
        return False
    worst, others = max(over, key=ratio), len({place_of(member.place) for member in over}) - 1
    demand, strength = (getattr(worst, name) / 1e3 for name in (f"{force}_n", f"{force}_strength_n"))
    figures = f"{place_of(worst.place)} takes {demand:.0f} kN and has {strength:.0f} kN, a ratio of {ratio(worst):.2f}"
    figures += f", and {others} more {'is' if others == 1 else 'are'} over 1" if others else ""
    notes.warn(sentence(f"Section {worst.section!r}", figures))
    notes.unmodelled.add(_FAILURES[force])
    return True


def note_forces(model: Model, forces: Sequence[MemberForces], notes: Notes, *, to_failure: bool = False) -> None:
    """Forces that were followed `to_failure` settle what the strengths alone could only estimate of a wall."""
    members = [member for member in forces if member.place.kind != PART_KIND_BRACE]
    fibres = {member.place: member.properties.fibres for member in model.members if member.properties.fibres}
    crushable = {at for at, cut in fibres.items() if any(isinstance(f.curve, ConcreteCurve) for f in cut.fibres)}
    sheared = _worst(
        members, "shear", notes, lambda name, figures: f"{name} would fail in shear: {figures}. {NOT_MODELLED}"
    )
    if sheared:
        notes.withdraw(FRAME_SHEAR)
    if sheared or to_failure:
        notes.withdraw(WALL_SHEAR)
    unseen = "The model cannot show that, so strength and ductility are overstated."
    buckled = _worst(
        [member for member in members if place_of(member.place) not in crushable],
        "compression",
        notes,
        lambda name, figures: f"{name} would buckle or crush: in compression, {figures}. {unseen}",
    )
    if buckled:
        notes.withdraw(GRAVITY_BUCKLING)
    _worst(
        [member for member in members if place_of(member.place) not in fibres],
        "tension",
        notes,
        lambda name, figures: f"{name} would yield in tension: {figures}. {unseen}",
    )


def _struts_of_floors(model: Model, state: Sequence[MemberForces]) -> Iterator[MemberForces]:
    """The beams that braces meet, compressed as statics asks if each floor's load comes in where its mass is."""
    pulls: dict[int, float] = defaultdict(float)
    for brace, forces in zip(model.braces, state[-len(model.braces) :], strict=True):
        foot, top = (model.joints[index] for index in brace.joints)
        pull = forces.start.axial_n * (top.x - foot.x) / hypot(top.x - foot.x, top.y - foot.y)
        pulls[brace.joints[0]] += pull
        pulls[brace.joints[1]] -= pull
    floors = defaultdict(list)
    for index, joint in enumerate(model.joints):
        floors[joint.floor].append((joint, pulls[index]))
    braced = {Place(Kind.BEAM, b.place.storey - below, b.place.position) for b in model.braces for below in (0, 1)}
    for beam in model.of_kind(Kind.BEAM):
        if beam.place in braced and (capacity := beam.properties.capacity):
            floor, (left, right) = floors[beam.place.storey], (model.joints[index].x for index in beam.joints)
            per_mass = sum(pull for _, pull in floor) / sum(joint.mass for joint, _ in floor)
            cuts = (left + share * (right - left) for share in (0.25, 0.75))
            yield MemberForces(
                place=place_message(beam.place),
                section=beam.section,
                compression_n=max(sum(pull - per_mass * j.mass for j, pull in floor if j.x < cut) for cut in cuts),
                compression_strength_n=capacity.compression,
            )


def note_struts_of_floors(model: Model, states: Sequence[Sequence[MemberForces]], notes: Notes) -> None:
    """A rigid floor hides the axial force of a braced bay's beams. Each state has its signed forces."""
    if model.rigid_floors and model.braces:
        _worst(
            [beam for state in states for beam in _struts_of_floors(model, state)],
            "compression",
            notes,
            lambda name, figures: (
                f"{name} would buckle between the braces, unless the slab carries its force: {figures}. A rigid floor "
                "hides that, so strength and ductility may be overstated."
            ),
        )
