"""From the text of one value to what its field holds."""

import re
from decimal import Decimal

from sidesway.files import fields, limits, units
from sidesway.files.fields import Field
from sidesway.files.problems import Problem, nearest, quoted
from sidesway.files.text import ascii_figures

_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_CONCRETE_CLASS = re.compile(r"(?i)([CM]) ?-?(\d{1,3})(?: ?/ ?(\d{1,3}))?", re.ASCII)


def read_values(field: Field, key: str, text: str) -> list[str | float]:
    """One value, or several when a list of whole numbers is given a range such as `2-5`."""
    span = re.fullmatch(r"(\d{1,9}) *(?:-|\.\.|to) *(\d{1,9})", ascii_figures(text))
    if field.cpp_type == field.CPPTYPE_STRING:
        return [text]
    if field.enum_type:
        return [_enum(field, text)]
    if field.cpp_type == field.CPPTYPE_BOOL:
        if text.lower() not in _SWITCHES:
            raise Problem(f"{quoted(text)} is not a switch. Write true or false.")
        return [_SWITCHES[text.lower()]]
    if fields.is_real(field):
        return [_real(field, key, text)]
    if span and field.is_repeated:
        first, last = _whole(field, span[1]), _whole(field, span[2])
        if not 0 <= last - first < limits.RANGE_LENGTH:
            raise Problem(f"the range {quoted(text)} must rise, and hold at most {limits.RANGE_LENGTH} numbers.")
        return list(range(first, last + 1))
    return [_whole(field, text)]


def _enum(field: Field, text: str) -> int:
    def bare(name: str) -> str:
        return re.sub(r"[-_ ]", "", name.lower())

    names = fields.enum_names(field.enum_type)
    for value in field.enum_type.values:
        if bare(text) in (bare(value.name), bare(names[value.number])):
            return int(value.number)
    raise Problem(f"{quoted(text)} is not a choice. {nearest(text, (names[number] for number in names if number))}")


def _whole(field: Field, text: str) -> int:
    figures = ascii_figures(text).strip()
    if not re.fullmatch(r"[+-]?\d{1,9}(\.0)?", figures, re.ASCII):
        several = " Write several in brackets, as [1, 2], or as a range, 1-3." if field.is_repeated else ""
        raise Problem(f"{quoted(text)} is not a whole number.{several}")
    value = int(float(figures))
    if not fields.in_range(field, value):
        raise Problem(f"{value} is not plausible: {_range(field, '')}.")
    return value


def _real(field: Field, key: str, text: str) -> float:
    if field.full_name.endswith("ConcreteSection.strength_pa") and (grade := _CONCRETE_CLASS.fullmatch(text.strip())):
        raise Problem(_not_a_strength(text, grade))
    number, given = units.split_quantity(text)
    unit, short = fields.quantity(field).unit, fields.short_name(field)
    key_has_unit = key != short
    if not given and short != field.name and not key_has_unit:
        example = _plausible_unit(field, number) or unit
        raise Problem(
            f"{quoted(text)} has no unit. Write it with one, such as '{text} {example}' (decimals take a point), "
            f"or use the key '{field.name}' for bare numbers in {unit}."
        )
    if given and key_has_unit and units.factor(given, unit) != 1:
        raise Problem(f"the key says {unit} but the value is {quoted(text)}. Use the key '{short}' with a unit.")
    value = units.convert(number, given or unit, unit)
    if not fields.in_range(field, value):
        better = _plausible_unit(field, number)
        cure = f" Did you mean '{short}: {number} {better}'?" if better and number else ""
        raise Problem(f"{quoted(text)} is not plausible: {_range(field, given or unit)}.{cure}")
    return value


def _not_a_strength(text: str, grade: re.Match[str]) -> str:
    """A class is never read as a strength, since it is a lower fractile, and often that of cubes."""
    said = f"{quoted(text)} is a class, and a cylinder strength with its unit is meant."
    if grade[3]:
        said += f" That of {text.strip()} is {grade[2]} MPa"
    elif grade[1] in "Mm":
        said += f" Cubes of {grade[2]} MPa are cylinders of about {0.8 * int(grade[2]):g} MPa"
    else:
        said += f" If {grade[2]} MPa is for cubes, cylinders have about {0.8 * int(grade[2]):g} MPa"
    return said + ". For an assessment, give the expected strength, which is higher."


def _plausible_unit(field: Field, number: Decimal) -> str | None:
    unit = fields.quantity(field).unit
    usual = units.USUAL.get(unit, ())
    return next((other for other in usual if fields.in_range(field, float(number * units.factor(other, unit)))), None)


def _range(field: Field, shown_unit: str) -> str:
    bounds = fields.quantity(field)
    scale = float(units.factor(shown_unit, bounds.unit))
    low = [f"at least {bounds.min / scale:.4g}"] if bounds.HasField("min") else []
    high = [f"at most {bounds.max / scale:.4g}"] if bounds.HasField("max") else []
    return f"it must be {' and '.join(low + high)} {shown_unit}".rstrip()
