"""Rewording a result's sentences for a reader who has never seen the program: no field names, flags or backticks."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from sidesway.files import fields
from sidesway.v1 import service_pb2

METHODS = {
    "heidebrecht": "Heidebrecht",
    "schultz": "Schultz",
    "paulay_priestley": "Paulay–Priestley",
    "hosseini": "Hosseini",
    "ramasco": "Ramasco",
    "caterino": "Caterino",
}
_WORDS = METHODS | {
    "huang_burton": "Huang–Burton",
    "saneinejad_hobbs": "Saneinejad–Hobbs",
    "nassar_krawinkler": "Nassar–Krawinkler",
    "newmark_hall": "Newmark–Hall",
    "mehanny_deierlein": "Mehanny–Deierlein",
    "park_ang": "Park–Ang",
}
# Only where they are quoted.
_QUOTED = {
    "io": "immediate occupancy",
    "cp": "collapse prevention",
    "p695": "of FEMA P695",
    "mainstone": "Mainstone",
    "both": "“both”",
}
_PHRASES = {
    "though only poor judges dissent": "but those that differ are known to be unreliable for this",
    "a poor judge of a soft storey": "unreliable for finding a soft storey",
}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_JARGON = (
    r"`(?P<quoted>[^`]*)`"
    r"|(?<![\w-])--(?P<flag>[a-z][a-z-]*)(?:[ =][A-Z][A-Z=,]*\b)?"
    r"|(?<![\w.])(?P<digits>\d(?:\.\d+)?)e(?P<power>[+-]\d+)\b"
    # Results of the first release have no space before the sign.
    r"|(?<=\d)(?P<percent>%)"
    # Not a part of a file's name.
    r"|(?<![\w./\\'-])(?P<name>[a-z][a-z\d]*(?:[._][a-z\d]+)*)(?![\w/\\-]|\.\w)"
)


@cache
def vocabulary() -> frozenset[str]:
    """The name of every field and enum value, as files and programs spell it."""
    names: set[str] = set()
    files: list[Any] = [service_pb2.DESCRIPTOR]
    for file in files:
        files += [other for other in file.dependencies if other not in files and other.package == file.package]
        for message in file.message_types_by_name.values():
            names.update(name for field in message.fields for name in (field.name, fields.short_name(field)))
        for enum in file.enum_types_by_name.values():
            names.update(fields.enum_names(enum).values())
    return frozenset(names)


def in_words(name: str) -> str:
    """`gravity.leaning_loads` is `leaning loads`."""
    last = name.rpartition(".")[2]
    return _WORDS.get(last) or last.replace("_", " ").replace("p delta", "P-Delta")


def power_of_ten(digits: str, power: int) -> str:
    return f"{digits} × 10{str(power).translate(_RAISED)}"


def _reworded(match: re.Match[str]) -> str:
    if match["digits"]:
        return power_of_ten(match["digits"], int(match["power"]))
    if match["percent"]:
        return " %"
    if match["flag"]:
        return f"the “{match['flag'].replace('-', ' ')}” option"
    if name := match["name"]:
        is_jargon = (name in METHODS or "_" in name) and set(name.split(".")) <= vocabulary()
        words = in_words(name) if is_jargon else name
        if words == name:
            return name
    elif match["quoted"] is None:
        return match[0]
    else:
        words = _QUOTED.get(match["quoted"]) or re.sub(r"[a-z][\w.]*", lambda m: in_words(m[0]), match["quoted"])
        words = f"“{words.replace('--', '')}”" if ":" in words or "--" in words else words
    opens_sentence = not match.start() or match.string[: match.start()].endswith(". ")
    return words[:1].upper() + words[1:] if opens_sentence else words


class Plain:
    """Rewords any text, and leaves the `names` that a user chose as they are."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        at_risk = sorted({name for name in names if re.sub(_JARGON, _reworded, name) != name or "`" in name}, key=len)
        self._pattern = re.compile("|".join([*(rf"{re.escape(name)}(?!\w)" for name in reversed(at_risk)), _JARGON]))

    def __call__(self, text: str) -> str:
        for phrase, plainer in _PHRASES.items():
            text = text.replace(phrase, plainer)
        return self._pattern.sub(_reworded, text)
