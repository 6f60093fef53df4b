"""Numbers, enums and places as a reader wants them."""

import math
import unicodedata
from collections.abc import Iterable
from itertools import groupby

from google.protobuf.message import Message

from sidesway.v1.forces_pb2 import MemberForces
from sidesway.v1.place_pb2 import Place, Site

ABSENT = "–"


def number(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant figures, with an exponent only for the very small or large."""
    if value is None:
        return ABSENT
    if value == 0 or not math.isfinite(value):
        return f"{abs(value) if value == 0 else value:g}"
    power = int(f"{value:.{digits - 1}e}".partition("e")[2])
    if not -3 <= power < 9:
        return f"{value:.{digits - 1}e}"
    text = f"{value:,.{max(digits - 1 - power, 0)}f}"
    # A comma between thousands reads as a decimal point in much of the world.
    return text.replace(",", " " if power >= 4 else "")


def optional(message: Message, field: str) -> float | None:
    """The value of an `optional` number, or None where it is unset."""
    return float(getattr(message, field)) if message.HasField(field) else None


def short_name(message: Message, field: str, value: int | None = None) -> str:
    """An enum field's value as flags and CSV files spell it: OUTCOME_NOT_CONVERGED is `not_converged`.

    Give `value` for one item of a repeated field.
    """
    values = message.DESCRIPTOR.fields_by_name[field].enum_type.values_by_number  # type: ignore[union-attr]
    value = getattr(message, field) if value is None else value
    if value not in values:  # sent by a newer server
        return f"unknown_{value}"
    return str(values[value].name.removeprefix(values[0].name.removesuffix("UNSPECIFIED")).lower())


def words(message: Message, field: str, value: int | None = None) -> str:
    """The same for a sentence or a table: `not converged`."""
    return short_name(message, field, value).replace("_", " ")


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def spans(numbers: Iterable[int]) -> str:
    """1, 2, 3, 5 as `1–3, 5`."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)


def storey_names(numbers: Iterable[int]) -> str:
    """`storey 1` or `storeys 1–3, 5`; empty for none."""
    found = set(numbers)
    return f"{'storey' if len(found) == 1 else 'storeys'} {spans(found)}" if found else ""


def place_name(place: Place) -> str:
    across = f"line {place.line}" if place.line else f"bay {place.bay}"
    return f"{words(place, 'kind')}, storey {place.storey}, {across}"


def site_name(site: Site) -> str:
    return place_name(site.place) + (f", {words(site, 'end')}" if site.end else "") + diagonal_words(site)


def diagonal_words(part: Site | MemberForces) -> str:
    """What tells a brace from the other in its panel, to follow its place."""
    return f", {words(part, 'diagonal')}" if part.diagonal else ""


def printable(text: str) -> str:
    """Text with the characters that would steer a terminal, or reorder what follows, spelt out."""
    return "".join(ascii(letter)[1:-1] if _steers(letter) else letter for letter in text)


def _steers(letter: str) -> bool:
    overrides = "\u202a" <= letter <= "\u202e" or "\u2066" <= letter <= "\u2069"
    return overrides or unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp")
