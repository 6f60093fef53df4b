"""Applying a frame's rules: which rule has the last word at each place."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Generic, TypeVar

from sidesway.v1.frame_pb2 import BeamRule, BraceRule, ColumnRule, InfillRule, WallRule
from sidesway_server.faults import InvalidInput
from sidesway_server.model.parts import Kind, Place

Rule = TypeVar("Rule", ColumnRule, BeamRule, BraceRule, WallRule, InfillRule)


@dataclass(frozen=True)
class Ruling(Generic[Rule]):
    """A rule, and its path in the request."""

    rule: Rule
    field: str


def numbered(numbers: Sequence[int], count: int, field: str, noun: str) -> Sequence[int]:
    """The numbers given, or all of them if none is."""
    for number in numbers:
        if not 1 <= number <= count:
            raise InvalidInput(field, f"There is no {noun} {number}: this frame's are counted from 1 to {count}.")
    return numbers or range(1, count + 1)


@dataclass(frozen=True)
class Grid:
    """`storey_bays` holds the bays that each storey has, which lie side by side."""

    bays: int
    storey_bays: tuple[tuple[int, ...], ...]

    def positions(self, kind: Kind, storey: int) -> range:
        bays = self.storey_bays[storey - 1]
        return range(bays[0], bays[-1] + (2 if kind is Kind.COLUMN else 1))

    def places(self, kind: Kind) -> Iterator[Place]:
        for storey in range(1, len(self.storey_bays) + 1):
            yield from (Place(kind, storey, position) for position in self.positions(kind, storey))

    def covered(self, kind: Kind, rule: Rule, field: str) -> list[Place]:
        """The places that a rule covers. It passes over those that a setback removes, unless it asks for them."""
        key, given = ("line", rule.lines) if isinstance(rule, ColumnRule) else ("bay", rule.bays)
        storeys = numbered(rule.storeys, len(self.storey_bays), f"{field}.storeys", "storey")
        positions = numbered(given, self.bays + (kind is Kind.COLUMN), f"{field}.{key}s", key)
        wanted = [Place(kind, storey, position) for storey in storeys for position in positions]
        absent = [place for place in wanted if place.position not in self.positions(kind, place.storey)]
        names_panels = kind not in (Kind.COLUMN, Kind.BEAM) and bool(rule.storeys and given) and not rule.omit
        if absent and (names_panels or len(absent) == len(wanted)):
            raise InvalidInput(
                f"{field}.{key}s", f"A setback leaves no room for {absent[0]}: take that {key} out of this rule."
            )
        return sorted(set(wanted) - set(absent))

    def rulings(
        self, kind: Kind, rules: Sequence[Rule], field: str, speaks: Callable[[Rule], bool] = lambda _: True
    ) -> dict[Place, Ruling[Rule]]:
        """The last rule that covers each place, among those that speak to the matter."""
        found: dict[Place, Ruling[Rule]] = {}
        for index, rule in enumerate(rules):
            if speaks(rule):
                ruling = Ruling(rule, f"{field}[{index}]")
                found |= dict.fromkeys(self.covered(kind, rule, ruling.field), ruling)
        return dict(sorted(found.items()))

    def overruled(
        self, kind: Kind, rules: Sequence[Rule], field: str, speaks: Callable[[Rule], bool] = lambda _: True
    ) -> Iterator[str]:
        """The paths of the rules that single out some places, and have the last word at none of them."""
        heard = {ruling.field for ruling in self.rulings(kind, rules, field, speaks).values()}
        for index, rule in enumerate(rules):
            is_narrow = rule.storeys or (rule.lines if isinstance(rule, ColumnRule) else rule.bays)
            if is_narrow and speaks(rule) and (path := f"{field}[{index}]") not in heard:
                yield path


def gives_part(rule: ColumnRule | BeamRule | BraceRule) -> bool:
    """Whether a rule says which section a place has, if any. Other rules change only a detail."""
    return bool(rule.section or rule.omit)


def _check_known(name: str, path: str, key: str, known: Collection[str]) -> None:
    if name not in known:
        nearest = get_close_matches(name, sorted(known), n=1)
        hint = f"did you mean {nearest[0]!r}?" if nearest else f"define it, or use one of {sorted(known)[:8]}."
        raise InvalidInput(path, f"There is no {key} named {name!r}: {hint}")


def check_names(rules: Sequence[Rule], field: str, key: str, known: Collection[str]) -> None:
    """Each rule names one known section (or masonry, as `key` says), or omits, or changes a detail."""
    for index, rule in enumerate(rules):
        name, path = getattr(rule, key), f"{field}[{index}].{key}"
        details = {given.name for given, _ in rule.ListFields()} & {"connection", "splice", "layout"}
        if name and rule.omit:
            raise InvalidInput(path, f"This rule both names a {key} and omits: keep one of the two.")
        if not (name or rule.omit or details):
            raise InvalidInput(path, f"This rule names no {key}: give one, or say `omit: true`.")
        if name:
            _check_known(name, path, key, known)
        if isinstance(rule, ColumnRule) and details:
            _check_known(rule.splice.section, f"{field}[{index}].splice.section", key, known)
