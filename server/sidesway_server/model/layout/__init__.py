"""Which parts a frame has, and where: its grid, rules, supports and loads."""

from dataclasses import dataclass
from itertools import accumulate

from sidesway.v1.frame_pb2 import (
    BRACE_LAYOUT_CHEVRON,
    BRACE_LAYOUT_INVERTED_V,
    BRACE_LAYOUT_REVERSE_DIAGONAL,
    BRACE_LAYOUT_V,
    BRACE_LAYOUT_X,
    BeamRule,
    BraceRule,
    ColumnRule,
    Frame,
    InfillRule,
)
from sidesway.v1.steel_pb2 import PINNED_ENDS_LEFT, PINNED_ENDS_RIGHT
from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.model.layout.rules import Grid, Rule, Ruling, check_names, gives_part, numbered
from sidesway_server.model.parts import Kind, Place

# A floor, and a column line; the middle of bay b is at b + 0.5.
Spot = tuple[int, float]


@dataclass(frozen=True)
class Layout:
    """`members` holds the section of each column, beam and wall; `arms` that of the wall whose arm replaces a beam.
    Each rule of `braces` has the section and the layout that hold at its place, which two rules may have given."""

    grid: Grid
    line_positions: tuple[float, ...]
    floor_levels: tuple[float, ...]
    members: dict[Place, str]
    arms: dict[Place, str]
    connections: dict[Place, Ruling[BeamRule]]
    braces: dict[Place, Ruling[BraceRule]]
    infills: dict[Place, Ruling[InfillRule]]
    splices: dict[Place, Ruling[ColumnRule]]

    def is_pinned(self, place: Place, side: int) -> bool:
        """Whether the left end (side 0) of a beam, or its right one, is pinned."""
        ruling = self.connections.get(place)
        if not ruling or place in self.arms or not ruling.rule.connection.HasField("pinned"):
            return False
        return ruling.rule.connection.pinned.ends != (PINNED_ENDS_RIGHT, PINNED_ENDS_LEFT)[side]

    def section_at(self, place: Place, side: int) -> str:
        """The section at the bottom or left end (side 0) of a member, or at the other."""
        return self.splices[place].rule.splice.section if side and place in self.splices else self.members[place]

    @property
    def member_sections(self) -> set[str]:
        return {self.section_at(place, side) for place in self.members for side in (0, 1)}

    def point(self, spot: Spot) -> tuple[float, float]:
        floor, line = spot
        left = self.line_positions[int(line) - 1]
        return left if line % 1 == 0 else (left + self.line_positions[int(line)]) / 2, self.floor_levels[floor]

    def length(self, spots: tuple[Spot, Spot]) -> float:
        (x0, y0), (x1, y1) = map(self.point, spots)
        return float(((x1 - x0) ** 2 + (y1 - y0) ** 2) ** 0.5)


def ends_of(place: Place) -> tuple[Spot, Spot]:
    """The bottom or left end of a column, beam or wall, then the other."""
    if place.kind is Kind.BEAM:
        return (place.storey, place.position), (place.storey, place.position + 1)
    line = place.position + (0.5 if place.kind is Kind.WALL else 0)
    return (place.storey - 1, line), (place.storey, line)


def diagonals_of(place: Place) -> tuple[tuple[Spot, Spot], tuple[Spot, Spot]]:
    """A panel's diagonal that rises to the right, then the other."""
    top, left = place.storey, place.position
    return ((top - 1, left), (top, left + 1)), ((top - 1, left + 1), (top, left))


def bars_of(place: Place, rule: BraceRule) -> tuple[tuple[Spot, Spot], ...]:
    rising, falling = diagonals_of(place)
    if rule.layout == BRACE_LAYOUT_V:
        foot = (place.storey - 1, place.position + 0.5)
        return (foot, rising[1]), (foot, falling[1])
    if rule.layout in (BRACE_LAYOUT_CHEVRON, BRACE_LAYOUT_INVERTED_V):
        apex = (place.storey, place.position + 0.5)
        return (rising[0], apex), (falling[0], apex)
    if rule.layout == BRACE_LAYOUT_X:
        return rising, falling
    return (falling,) if rule.layout == BRACE_LAYOUT_REVERSE_DIAGONAL else (rising,)


def _grid(frame: Frame) -> Grid:
    for name, noun in (("storey_heights_m", "height of each storey"), ("bay_widths_m", "width of each bay")):
        if not getattr(frame, name):
            raise InvalidInput(f"frame.{name}", f"List the {noun}.")
    storeys, bays = len(frame.storey_heights_m), len(frame.bay_widths_m)
    kept = [set(range(1, bays + 1)) for _ in range(storeys)]
    for index, setback in enumerate(frame.setbacks):
        field = f"frame.setbacks[{index}]"
        if not setback.storeys or not setback.bays:
            raise InvalidInput(field, "A setback needs both its storeys and the bays that they lack.")
        for storey in numbered(setback.storeys, storeys, f"{field}.storeys", "storey"):
            kept[storey - 1] -= set(numbered(setback.bays, bays, f"{field}.bays", "bay"))
    for storey, here in enumerate(kept, 1):
        if not here:
            raise UnstableFrame(f"The setbacks remove every bay of storey {storey}: keep one, or drop the storey.")
        if storey > 1 and (hanging := here - kept[storey - 2]):
            raise UnstableFrame(
                f"Bay {min(hanging)} of storey {storey} is unsupported, since a setback removes it from storey "
                f"{storey - 1}: carry the setback up to the roof, or omit single columns instead."
            )
    for storey, here in enumerate(kept, 1):
        if len(here) <= max(here) - min(here):
            raise UnstableFrame(
                f"The setbacks split storey {storey} into two towers, which have no one drift: analyse each by itself."
            )
    return Grid(bays, tuple(tuple(sorted(here)) for here in kept))


def _kept(rulings: dict[Place, Ruling[Rule]]) -> dict[Place, Ruling[Rule]]:
    return {place: ruling for place, ruling in rulings.items() if not ruling.rule.omit}


def _clear_of_walls(panels: dict[Place, Ruling[Rule]], walls: dict[Place, str]) -> dict[Place, Ruling[Rule]]:
    """A rule for every bay passes over a wall; one that names the wall's bay is a mistake."""
    walled = {place for place in panels if Place(Kind.WALL, place.storey, place.position) in walls}
    for place in sorted(walled):
        if panels[place].rule.bays:  # type: ignore[union-attr,attr-defined,unused-ignore]
            raise InvalidInput(panels[place].field, f"A wall already fills the panel of {place}: remove one of them.")
    return {place: ruling for place, ruling in panels.items() if place not in walled}


def _gives_splice(rule: ColumnRule) -> bool:
    return rule.HasField("splice")


def _gives_layout(rule: BraceRule) -> bool:
    return bool(rule.layout)


def _gives_connection(rule: BeamRule) -> bool:
    return rule.HasField("connection")


def overruled_rules(frame: Frame, grid: Grid) -> list[str]:
    """The paths of the exceptions that later rules undo, which is most often a list in the wrong order."""
    return [
        *grid.overruled(Kind.COLUMN, frame.columns, "frame.columns", gives_part),
        *(f"{path}.splice" for path in grid.overruled(Kind.COLUMN, frame.columns, "frame.columns", _gives_splice)),
        *grid.overruled(Kind.BEAM, frame.beams, "frame.beams", gives_part),
        *(f"{path}.connection" for path in grid.overruled(Kind.BEAM, frame.beams, "frame.beams", _gives_connection)),
        *grid.overruled(Kind.BRACE, frame.braces, "frame.braces", gives_part),
        *grid.overruled(Kind.WALL, frame.walls, "frame.walls"),
        *grid.overruled(Kind.INFILL, frame.infills, "frame.infills"),
    ]


def _braces(frame: Frame, grid: Grid, walls: dict[Place, str]) -> dict[Place, Ruling[BraceRule]]:
    sections = _clear_of_walls(_kept(grid.rulings(Kind.BRACE, frame.braces, "frame.braces", gives_part)), walls)
    layouts = grid.rulings(Kind.BRACE, frame.braces, "frame.braces", _gives_layout)
    for index, rule in enumerate(frame.braces):
        field = f"frame.braces[{index}]"
        if not gives_part(rule) and sections.keys().isdisjoint(grid.covered(Kind.BRACE, rule, field)):
            raise InvalidInput(f"{field}.section", "No rule gives these braces a section: add one.")
    return {
        at: Ruling(BraceRule(section=ruling.rule.section, layout=layouts.get(at, ruling).rule.layout), ruling.field)
        for at, ruling in sections.items()
    }


def lay_out(frame: Frame) -> Layout:
    grid = _grid(frame)
    check_names(frame.columns, "frame.columns", "section", frame.sections)
    check_names(frame.beams, "frame.beams", "section", frame.sections)
    check_names(frame.braces, "frame.braces", "section", frame.sections)
    check_names(frame.walls, "frame.walls", "section", frame.sections)
    check_names(frame.infills, "frame.infills", "masonry", frame.masonry)

    walls = {
        at: ruling.rule.section for at, ruling in _kept(grid.rulings(Kind.WALL, frame.walls, "frame.walls")).items()
    }
    arms = {Place(Kind.BEAM, at.storey - 1, at.position): name for at, name in walls.items() if at.storey > 1}
    arms |= {Place(Kind.BEAM, at.storey, at.position): name for at, name in walls.items()}
    columns = grid.rulings(Kind.COLUMN, frame.columns, "frame.columns", gives_part)
    splices = grid.rulings(Kind.COLUMN, frame.columns, "frame.columns", _gives_splice)
    beams = grid.rulings(Kind.BEAM, frame.beams, "frame.beams", gives_part)
    for kind, ruled in ((Kind.COLUMN, set(columns)), (Kind.BEAM, set(beams) | set(arms))):
        if bare := next((place for place in grid.places(kind) if place not in ruled), None):
            raise InvalidInput(f"frame.{kind}s", f"No rule covers {bare}: give it a section, or say `omit: true`.")

    members = {place: ruling.rule.section for place, ruling in _kept(columns).items()}
    members |= {place: ruling.rule.section for place, ruling in _kept(beams).items() if place not in arms}
    return Layout(
        grid=grid,
        line_positions=(0.0, *accumulate(frame.bay_widths_m)),
        floor_levels=(0.0, *accumulate(frame.storey_heights_m)),
        members=members | walls,
        arms=arms,
        connections=grid.rulings(Kind.BEAM, frame.beams, "frame.beams", _gives_connection),
        braces=_braces(frame, grid, walls),
        infills=_clear_of_walls(_kept(grid.rulings(Kind.INFILL, frame.infills, "frame.infills")), walls),
        splices={place: ruling for place, ruling in splices.items() if place in members},
    )
