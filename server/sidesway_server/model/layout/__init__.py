"""Which parts a frame has, and where: its grid, rules, supports and loads."""

from dataclasses import dataclass
from itertools import accumulate

from sidesway.v1.frame_pb2 import (
    BRACE_LAYOUT_CHEVRON,
    BRACE_LAYOUT_REVERSE_DIAGONAL,
    BRACE_LAYOUT_X,
    BeamRule,
    BraceRule,
    Frame,
    InfillRule,
)
from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.model.layout.rules import Grid, Rule, Ruling, check_names, numbered
from sidesway_server.model.parts import Kind, Place

# A floor, and a column line; the middle of bay b is at b + 0.5.
Spot = tuple[int, float]


@dataclass(frozen=True)
class Layout:
    """`members` holds the section of each column, beam and wall; `arms` that of the wall whose arm replaces a beam."""

    grid: Grid
    line_positions: tuple[float, ...]
    floor_levels: tuple[float, ...]
    members: dict[Place, str]
    arms: dict[Place, str]
    connections: dict[Place, Ruling[BeamRule]]
    braces: dict[Place, Ruling[BraceRule]]
    infills: dict[Place, Ruling[InfillRule]]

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
    if rule.layout == BRACE_LAYOUT_CHEVRON:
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


def _gives_section(rule: BeamRule) -> bool:
    return bool(rule.section or rule.omit)


def _gives_connection(rule: BeamRule) -> bool:
    return rule.HasField("connection")


def overruled_rules(frame: Frame, grid: Grid) -> list[str]:
    """The paths of the exceptions that later rules undo, which is most often a list in the wrong order."""
    return [
        *grid.overruled(Kind.COLUMN, frame.columns, "frame.columns"),
        *grid.overruled(Kind.BEAM, frame.beams, "frame.beams", _gives_section),
        *(f"{path}.connection" for path in grid.overruled(Kind.BEAM, frame.beams, "frame.beams", _gives_connection)),
        *grid.overruled(Kind.BRACE, frame.braces, "frame.braces"),
        *grid.overruled(Kind.WALL, frame.walls, "frame.walls"),
        *grid.overruled(Kind.INFILL, frame.infills, "frame.infills"),
    ]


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
    columns = grid.rulings(Kind.COLUMN, frame.columns, "frame.columns")
    beams = grid.rulings(Kind.BEAM, frame.beams, "frame.beams", _gives_section)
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
        braces=_clear_of_walls(_kept(grid.rulings(Kind.BRACE, frame.braces, "frame.braces")), walls),
        infills=_clear_of_walls(_kept(grid.rulings(Kind.INFILL, frame.infills, "frame.infills")), walls),
    )
