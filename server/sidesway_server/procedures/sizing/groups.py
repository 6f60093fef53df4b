"""Which members share a section, and the frame that has those sections."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from sidesway.v1.frame_pb2 import BeamRule, ColumnRule, Frame
from sidesway.v1.section_pb2 import Section
from sidesway_server.faults import InvalidInput
from sidesway_server.model.layout import Layout, lay_out
from sidesway_server.model.layout.rules import Grid
from sidesway_server.model.parts import Kind, Place

_TRIAL = "trial"
# The search analyses the whole frame a few times for each group. These keep it within a few minutes.
MOST_MEMBERS, MOST_MEMBERS_TIMES_GROUPS = 1500, 80_000


@dataclass(frozen=True)
class Group:
    name: str
    kind: Kind
    places: tuple[Place, ...]


@dataclass(frozen=True)
class Plan:
    """`groups` run from the roof down, beams first, so each comes after all that it depends on."""

    frame: Frame
    layout: Layout
    groups: tuple[Group, ...]

    def groups_above(self, group: Group) -> set[Group]:
        """The other groups of columns that stand on this one."""
        tops = {Place(Kind.COLUMN, at.storey + 1, at.position) for at in group.places if at.kind is Kind.COLUMN}
        return {other for other in self.groups if other is not group and not tops.isdisjoint(other.places)}


def _trial_layout(frame: Frame) -> Layout:
    """Which members the frame has, whatever sections its rules name, and though its rules leave some without one."""
    trial = Frame()
    trial.CopyFrom(frame)
    trial.sections[_TRIAL].SetInParent()
    rules: list[ColumnRule | BeamRule] = [*trial.columns, *trial.beams]
    for rule in rules:
        rule.section = rule.section and _TRIAL
    trial.columns.add(section=_TRIAL)
    trial.beams.add(section=_TRIAL)
    # With those two rules last, errors count the caller's rules as the caller does. Then they go first, to give way.
    lay_out(trial)
    columns, beams = list(trial.columns), list(trial.beams)
    del trial.columns[:], trial.beams[:]
    trial.columns.extend([columns[-1], *columns[:-1]])
    trial.beams.extend([beams[-1], *beams[:-1]])
    return lay_out(trial)


def _name(role: str, places: Iterable[Place]) -> str:
    storeys = sorted({place.storey for place in places})
    return f"{role}-{storeys[0]}" + (f"-{storeys[-1]}" if len(storeys) > 1 else "")


def plan_groups(frame: Frame, storeys_per_group: int) -> Plan:
    """In each band of storeys: the beams, the columns at the ends of a storey, and those between."""
    layout = _trial_layout(frame)
    members: dict[tuple[int, int, str], list[Place]] = defaultdict(list)
    for place in sorted(layout.members):
        band, lines = (place.storey - 1) // storeys_per_group, layout.grid.positions(Kind.COLUMN, place.storey)
        if place.kind is Kind.BEAM:
            members[0, -band, "beam"].append(place)
        else:
            role = "exterior" if place.position in (lines[0], lines[-1]) else "interior"
            members[1, -band, f"{role}-column"].append(place)
    if (count := len(layout.members)) > MOST_MEMBERS:
        raise InvalidInput("frame", f"It has {count} members, and sizing takes at most {MOST_MEMBERS}: use fewer bays.")
    if len(members) > (most := MOST_MEMBERS_TIMES_GROUPS // max(count, 1)):
        raise InvalidInput(
            "frame.design.storeys_per_group",
            f"This makes {len(members)} groups, and a frame of {count} members may have {most}: raise it.",
        )
    groups = (Group(_name(key[2], places), places[0].kind, tuple(places)) for key, places in sorted(members.items()))
    return Plan(frame, layout, tuple(groups))


def _spans(grid: Grid, kind: Kind, places: Iterable[Place]) -> Iterator[tuple[list[int], tuple[int, ...]]]:
    """The storeys and positions of as few rules as cover the places. No positions means all that a storey has."""
    by_storey: dict[int, list[int]] = defaultdict(list)
    for place in sorted(places):
        by_storey[place.storey].append(place.position)
    storeys_of: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for storey, positions in by_storey.items():
        storeys_of[() if positions == list(grid.positions(kind, storey)) else tuple(positions)].append(storey)
    return ((storeys, positions) for positions, storeys in storeys_of.items())


def _add_rules(frame: Frame, grid: Grid, kind: Kind, places: Iterable[Place], section: str) -> None:
    """Rules that give the places a section, or omit them if it is empty."""
    for storeys, positions in _spans(grid, kind, places):
        if kind is Kind.BEAM:
            frame.beams.add(section=section, omit=not section, storeys=storeys, bays=positions)
        else:
            frame.columns.add(section=section, omit=not section, storeys=storeys, lines=positions)


def furnished(plan: Plan, sections: Mapping[Group, Section]) -> Frame:
    """The planned frame with those sections."""
    frame, grid = Frame(), plan.layout.grid
    frame.CopyFrom(plan.frame)
    del frame.columns[:], frame.beams[:]
    frame.ClearField("sections")
    for group in sorted(plan.groups, key=lambda group: group.places[0]):
        frame.sections[group.name].CopyFrom(sections[group])
        _add_rules(frame, grid, group.kind, group.places, group.name)
    for kind in (Kind.COLUMN, Kind.BEAM):
        _add_rules(frame, grid, kind, set(grid.places(kind)) - plan.layout.members.keys(), "")
    for rule in plan.frame.beams:
        if rule.HasField("connection"):
            frame.beams.add(storeys=rule.storeys, bays=rule.bays, connection=rule.connection)
    return frame


@contextmanager
def in_callers_terms(plan: Plan) -> Iterator[None]:
    """An error in a furnished frame names a rule or a section that the caller never wrote. This names the caller's."""
    try:
        yield
    except InvalidInput as error:
        if error.field.startswith("frame.sections"):
            raise InvalidInput("frame.design", error.message) from None
        made = furnished(plan, dict.fromkeys(plan.groups, Section()))
        ours, theirs = (
            [f"frame.beams[{index}].connection" for index, rule in enumerate(beams) if rule.HasField("connection")]
            for beams in (made.beams, plan.frame.beams)
        )
        for our, their in zip(ours, theirs, strict=True):
            if error.field.startswith(our):
                raise InvalidInput(their + error.field.removeprefix(our), error.message) from None
        raise
