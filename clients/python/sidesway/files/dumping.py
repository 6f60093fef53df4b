"""Writes any message as YAML that reads back to the same message, in the units an engineer would use."""

import re
from decimal import Decimal
from typing import Any

from google.protobuf.message import Message

from sidesway.files import fields, units
from sidesway.files.fields import Field

Tree = str | list["Tree"] | dict[str, "Tree"]

_WIDTH = 110
# For each SI unit: the magnitude from which a unit is used, and that unit. All are powers of ten, so nothing is lost.
_SHOWN = {
    "m": ((1, "m"), (0, "mm")),
    "m^2": ((1, "m^2"), (0, "cm^2")),
    "m^3": ((1, "m^3"), (0, "cm^3")),
    "m^4": ((0.1, "m^4"), (0, "cm^4")),
    "N": ((0, "kN"),),
    "N/m": ((0, "kN/m"),),
    "N/m^3": ((0, "kN/m^3"),),
    "N*m": ((0, "kN*m"),),
    "N*m/rad": ((0, "kN*m/rad"),),
    "Pa": ((1e10, "GPa"), (1e5, "MPa"), (0, "kPa")),
}


def dump_message(message: Message) -> str:
    return "".join(f"{line}\n" for line in _block(_tree(message), 0)) or "{}\n"


def _tree(message: Message) -> dict[str, Tree]:
    tree: dict[str, Tree] = {}
    for field, value in message.ListFields():
        key = fields.short_name(field)
        if field.message_type and fields.is_map(field):
            entry = field.message_type.fields_by_name["value"]
            tree[key] = {_text(str(name)): _values(entry, [value[name]])[0] for name in sorted(value, key=_natural)}
        else:
            tree[key] = _values(field, list(value)) if field.is_repeated else _values(field, [value])[0]
    return tree


def _natural(name: object) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), str(name))


def _values(field: Field, values: list[Any]) -> list[Tree]:
    if field.message_type:
        return [_tree(value) for value in values]
    if field.enum_type:
        return [fields.enum_names(field.enum_type).get(value, str(value)) for value in values]
    if not fields.is_real(field):
        return [_text(value) if isinstance(value, str) else str(value).lower() for value in values]
    unit, largest = fields.quantity(field).unit, max(map(abs, values))
    shown = next((name for start, name in _SHOWN.get(unit, ()) if largest >= start), unit)
    scale = units.factor(shown, unit)
    return [f"{_figures(Decimal(repr(value)) / scale)} {shown}".rstrip() for value in values]


def _figures(number: Decimal) -> str:
    return format(number.normalize(), "f" if not number or -7 < number.adjusted() < 10 else "e")


def _text(text: str) -> str:
    if re.fullmatch(r"[A-Za-z]([\w .-]*\w)?", text) and not re.fullmatch(r"(?i)null|true|false|yes|no|on|off", text):
        return text
    escaped = (f"\\{c}" if c in '"\\' else c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)
    return f'"{"".join(escaped)}"'


def _flow(tree: Tree) -> str:
    if isinstance(tree, dict):
        return "{" + ", ".join(f"{key}: {_flow(value)}" for key, value in tree.items()) + "}"
    return tree if isinstance(tree, str) else "[" + ", ".join(map(_flow, tree)) + "]"


def _block(tree: Tree, indent: int) -> list[str]:
    """Lines for a mapping or list. Rules, and mappings of plain values, go on one line where they fit."""
    lines = []
    pairs = [(f"{key}:", value) for key, value in tree.items()] if isinstance(tree, dict) else [("-", v) for v in tree]
    for lead, value in pairs:
        line = f"{' ' * indent}{lead} {_flow(value)}"
        inner = value.values() if isinstance(value, dict) else value
        plain = not any(isinstance(item, dict) for item in inner)
        if not value or isinstance(value, str) or (len(line) <= _WIDTH and (plain or lead == "-")):
            lines.append(line)
        elif isinstance(value, list) and plain:
            lines += _wrapped(f"{' ' * indent}{lead} [", [_flow(item) for item in value])
        elif lead == "-":
            first, *rest = _block(value, indent + 2)
            lines += [f"{' ' * indent}- {first.lstrip()}", *rest]
        else:
            lines += [f"{' ' * indent}{lead}", *_block(value, indent + 2)]
    return lines


def _wrapped(opening: str, items: list[str]) -> list[str]:
    lines = [opening + items[0]]
    for item in items[1:]:
        if len(lines[-1]) + len(item) + 3 > _WIDTH:
            lines[-1] += ","
            lines.append(" " * len(opening) + item)
        else:
            lines[-1] += f", {item}"
    return [*lines[:-1], lines[-1] + "]"]
