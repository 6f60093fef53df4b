"""Quantities as structural engineers write them: `20 ft`, `350 kN.m`, `240 kgf/cm2`, `0.3 g`.

A general library is slow to start, and reads `g` as a gram and `kNm` not at all. Factors are decimal, so that
`350 mm` is the same float as `0.35 m`.
"""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from sidesway.errors import FileError
from sidesway.files.problems import Problem, quoted
from sidesway.files.text import ascii_figures


@dataclass(frozen=True)
class Unit:
    factor: Decimal
    powers: tuple[int, ...] = (0, 0, 0, 0)  # of force, length, time and angle

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        powers = tuple(mine + power * theirs for mine, theirs in zip(self.powers, other.powers, strict=True))
        return Unit(self.factor * other.factor**power, powers)


def _family(powers: tuple[int, ...], factors: dict[str, str | Decimal]) -> dict[str, Unit]:
    return {name: Unit(Decimal(factor), powers) for names, factor in factors.items() for name in names.split()}


_G, _INCH, _FOOT, _POUND = Decimal("9.80665"), Decimal("0.0254"), Decimal("0.3048"), Decimal("4.4482216152605")
_KIP = 1000 * _POUND
_FORCES = _family(
    (1, 0, 0, 0),
    {
        "N": "1",
        "daN": "10",
        "kN": "1e3",
        "MN": "1e6",
        "kgf kp": _G,
        "tonf tf": 1000 * _G,
        "lbf lb lbs": _POUND,
        "kip kips k": _KIP,
    },
)
_LENGTHS = _family(
    (0, 1, 0, 0),
    {"m metre metres meter meters": "1", "cm": "0.01", "mm": "0.001", "in inch inches": _INCH, "ft foot feet": _FOOT},
)
_MASSES = _family((1, -1, 2, 0), {"kg": "1", "t ton tons tonne tonnes": "1000"})
_UNITS = {
    **{force + length: _FORCES[force].times(_LENGTHS[length]) for force in _FORCES for length in _LENGTHS},
    **_FORCES,
    **_LENGTHS,
    **_MASSES,
    **_family((1, -1, 0, 0), {"plf": _POUND / _FOOT, "klf": _KIP / _FOOT}),
    **_family((1, -2, 0, 0), {"Pa": "1", "kPa": "1e3", "MPa": "1e6", "GPa": "1e9", "ksc": 10_000 * _G}),
    **_family((1, -2, 0, 0), {"psi": _POUND / _INCH**2, "ksi": _KIP / _INCH**2}),
    **_family((1, -2, 0, 0), {"psf": _POUND / _FOOT**2, "ksf": _KIP / _FOOT**2}),
    **_family((1, -3, 0, 0), {"pcf": _POUND / _FOOT**3}),
    **_family((0, 0, 1, 0), {"s sec secs second seconds": "1", "ms msec": "0.001", "yr year years": "31557600"}),
    **_family((0, 1, -2, 0), {"g": _G, "mg": _G / 1000, "gal gals": "0.01", "mgal": "1e-5"}),
    **_family((0, 0, 0, 1), {"rad rads radian radians": "1", "mrad": "0.001"}),
    **_family((0, 0, 0, 1), {"deg degs degree degrees °": Decimal(math.pi) / 180}),
    **_family((0, 0, 0, 0), {"% percent": "0.01", "‰": "0.001"}),
}
del _UNITS["km"]  # not a kip-metre
_BY_LOWER_CASE = {name.lower(): unit for name, unit in _UNITS.items()}

USUAL = {
    "m": ("m", "mm", "cm", "ft", "in"),
    "m^2": ("cm^2", "m^2", "mm^2", "in^2"),
    "m^3": ("cm^3", "m^3", "mm^3", "in^3"),
    "m^4": ("cm^4", "m^4", "mm^4", "in^4"),
    "N/m^3": ("kN/m^3", "kgf/m^3", "pcf"),
    "N": ("kN", "N", "MN", "kip", "tonf"),
    "N/m": ("kN/m", "N/m", "kip/ft", "kgf/m"),
    "N*m": ("kN*m", "N*m", "N*mm", "kip*ft", "kip*in"),
    "Pa": ("MPa", "kPa", "GPa", "Pa", "ksi", "psi", "psf", "kgf/cm^2"),
    "rad": ("rad", "deg", "mrad"),
    "g": ("g", "m/s^2", "cm/s^2"),
    "": ("%",),
}
"""The units in which each kind of quantity is usually written, the likeliest first."""

_QUANTITY = re.compile(r"([+-]?(?:\d[\d_,]*\.?\d*|\.\d+)(?:[eEdD][+-]?\d{1,3}(?!\d))?)\s*(.*)", re.ASCII | re.DOTALL)
_FEET_AND_INCHES = re.compile(
    r"""(?:(?P<feet>\d+(?:\.\d+)?) ?(?:['′’](?!['′’])|ft\.?|feet|foot)(?: ?-)? ?)?"""
    r"""(?:(?P<inches>\d+(?:\.\d+)?(?![\d/]))?(?:(?:(?<=\d)[ -]|(?<!\d))(?P<part>\d+)/(?P<of>[1-9]\d*))?"""
    r""" ?(?P<mark>["″”]|['′’]{2}|in\.?|inch|inches))?""",
    re.ASCII,
)
_FACTOR = re.compile(r"\s*([/*.·⋅×-]?)\s*(?:([A-Za-z]+|[%‰°])(?:\^?(-?\d))?|(10{0,3})|\(([^()]+)\))(?!\d)", re.ASCII)


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit:
    unit, position = Unit(Decimal(1)), 0
    plain = text.translate(str.maketrans("²³⁴⁻¹", "234-1")).replace("**", "^").strip()
    while position < len(plain):
        match = _FACTOR.match(plain, position)
        stray_sign = match and not position and match[1] not in ("", "/")
        stray_number = match and match[4] and match[1] != "/" and (position or match[4] != "1")  # not g/10, nor 1/s
        if not match or len(plain) > 40 or stray_sign or stray_number:
            raise Problem(f"{quoted(text)} is not a unit.")
        operator, name, power, number, group = match.groups()
        part = _named(name) if name else Unit(Decimal(number)) if number else parse_unit(group)
        unit, position = unit.times(part, int(power or 1) * (-1 if operator == "/" else 1)), match.end()
    return unit


def _named(name: str) -> Unit:
    # KN and Mpa are harmless slips, but mN is not MN.
    unit = _UNITS.get(name) or (None if re.match("m[NP]", name) else _BY_LOWER_CASE.get(name.lower()))
    if unit is None:
        raise Problem(f"{quoted(name)} is not a known unit.")
    return unit


def factor(unit: str, target: str) -> Decimal:
    """What a number in `unit` is multiplied by to be in `target`."""
    wanted = parse_unit(target)
    cure = f"Use a unit such as {', '.join(USUAL.get(target, (target,)))}." if target else "Give a pure number, or %."
    try:
        given = parse_unit(unit)
    except Problem as problem:
        raise Problem(f"{problem} {cure}") from None
    if given.powers == wanted.powers or (not target and unit == "rad"):
        return given.factor / wanted.factor
    if given.times(_UNITS["g"]).powers == wanted.powers and given.powers[0]:
        as_force = re.sub(r"(?i)\b(tonnes?|tons?|t)\b", "tonf", re.sub(r"(?i)kg\b", "kgf", unit))
        raise Problem(f"{quoted(unit)} measures mass, not force. Write {as_force} (1 tonf = 1000 kgf = 9.80665 kN).")
    raise Problem(f"{quoted(unit)} is the wrong kind of unit. {cure}")


def measures(text: str, like: str) -> bool:
    """Whether the text is a unit of the same kind as `like`."""
    try:
        return bool(factor(text, like))
    except Problem:
        return False


def has_multiplier(text: str) -> bool:
    """As in `g x 1e-3`."""
    return bool(
        re.search(r"(?i)(?<![a-z])[x×*] ?(1(0|e-?\d)|0[.,]0*1(?!\d))|(?<![\w.])(10 ?(\^|\*\*|⁻)|1e[-+]?\d)", text)
    )


def respell_acceleration(text: str) -> str:
    """With `m/s2` for what titles also call `m_s2`, `m_per_s2`, `mps2`, `ms2` and `ms-2`, and `%g` and `mg`."""
    text = re.sub(r"(?i)\bper ?cent (?:of )?g\b", "%g", re.sub(r"(?i)\bmilli[- ]?g\b", "mg", text))
    text = re.sub(r"(?i)(?<![a-z])([cm]?m)[p ]?s(?:\^?-2|⁻²|2)(?!\d)", r"\1/s2", text)
    return re.sub(r"(?i)(?<=m)_(per_)?(?=s)", "/", text)


def named_accelerations(text: str) -> list[str]:
    """The units of acceleration that a text names on their own, and not after a number as in `g = 9.81 m/s2`."""
    compound = r"(?<![a-z\d])(?<!\d )(?<!from )((?:[cm]?m|in|ft)/s(?:ec)?(?:\^?2|²|/s(?:ec)?))"
    word = r"(?:[(\[]|\bin |\bunits? ?[:=] ?)(g|gal|% ?g)(?! ?=)"
    pairs = re.findall(rf"(?i)(?:{compound}|{word})(?![a-z\d])", respell_acceleration(text[:30_000]))
    found = ["".join(pair) for pair in pairs]
    return list(dict.fromkeys(found))


def _feet_and_inches(text: str) -> tuple[Decimal, str] | None:
    """A length as American drawings give it: 13'-6", 13 ft 6 in, 20' or 6 1/2"."""
    match = _FEET_AND_INCHES.fullmatch(text)
    if not match or not text or bool(match["mark"]) != bool(match["inches"] or match["part"]) or text.endswith("-"):
        return None
    if not match["mark"]:
        return Decimal(match["feet"]), "ft"
    fraction = Decimal(match["part"] or 0) / Decimal(match["of"] or 1)
    inches = Decimal(match["inches"] or 0) + fraction
    if fraction >= 1:
        raise Problem(f"the fraction in {quoted(text)} is not less than one. Put a space before it, as in 6 1/2 in.")
    if match["feet"] and inches >= 12:
        raise Problem(f"{quoted(text)} has feet and 12 inches or more. Write the length in one of the two.")
    return 12 * Decimal(match["feet"] or 0) + inches, "in"


def split_quantity(text: str) -> tuple[Decimal, str]:
    """The number and the unit, which may be empty."""
    if len(text) < 100 and (length := _feet_and_inches(text.strip())):
        return length
    match = _QUANTITY.fullmatch(ascii_figures(text).strip()) if len(text) < 100 else None
    if not match:
        raise Problem(f"{quoted(text)} is not a finite number.")
    figures = match[1].replace("_", "").lower().replace("d", "e")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", figures):
        either = f"{figures.replace(',', '')} or {figures.replace(',', '.')}"
        raise Problem(f"the comma in {quoted(text)} may group thousands or mark decimals. Write {either}.")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", figures):
        figures = figures.replace(",", "")
    elif re.fullmatch(r"[+-]?\d+,\d+(e.*)?", figures):
        figures = figures.replace(",", ".")
    if "," in figures or match[2].startswith(","):
        raise Problem(f"{quoted(text)} is not one number. Write a list in brackets, and decimals with a point.")
    return Decimal(figures), match[2]


def convert(number: Decimal, unit: str, target: str) -> float:
    value = float(number * factor(unit, target))
    if not math.isfinite(value):
        raise Problem(f"{number} is too large a number.")
    return value


def parse_quantity(text: str, unit: str) -> float:
    """The value in `unit` of a text such as "20 ft" or "2 %". A bare number is taken to be in `unit` already."""
    try:
        number, given = split_quantity(text)
        return convert(number, given or unit, unit)
    except Problem as problem:
        raise FileError(str(problem)) from None
