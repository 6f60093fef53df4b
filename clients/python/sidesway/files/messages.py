"""Fills any message from a YAML tree, in one pass over its descriptors."""

import re
from itertools import pairwise
from typing import Any

from google.protobuf.message import Message

from sidesway.files import fields
from sidesway.files.fields import Field, MessageType
from sidesway.files.problems import Problem, nearest, quoted, warn
from sidesway.files.scalars import read_values
from sidesway.files.yaml_tree import Node

_STEP = re.compile(r"""\[(\d+)\]|\["(.*?)"\](?=[.\[]|$)|\['(.*?)'\](?=[.\[]|$)|\[(.*?)\]|([^.\[]+)""")
# Other words for a key, which no likeness of spelling would find.
_SYNONYMS = {
    **dict.fromkeys(("stirrups", "stirrup", "hoops", "links"), "ties"),
    **dict.fromkeys(("rebar", "rebars", "reinforcement"), "bars"),
    **dict.fromkeys(("fc", "fck", "fm"), "strength"),
    **dict.fromkeys(("spans", "bays"), "bay_widths"),
}


def fill(message: Message, node: Node, path: str = "") -> None:
    given: dict[Field, str] = {}
    if isinstance(node.value, dict):
        for (key, child), (following, after) in pairwise(node.value.items()):
            if after.value is None:
                _check_comma(
                    fields.fields_by_key(message.DESCRIPTOR).get(key), child, following, f"{path}.{key}".lstrip(".")
                )
    for key, child in _entries(message.DESCRIPTOR, node, path).items():
        field = _field(message.DESCRIPTOR, key, child, path)
        for rival in (field, *fields.alternatives(field)):
            if rival in given:
                raise _problem(path, child, f"'{given[rival]}' and '{key}' cannot both be given. Keep one.")
        given[field] = key
        _set(message, field, key, child, f"{path}.{key}".lstrip("."))
    missing = [field for field in message.DESCRIPTOR.fields if fields.is_required(field) and field not in given]
    if missing:
        keys = " and ".join(f"'{fields.short_name(field)}'" for field in missing)
        raise _problem(path, node, f"{keys} {'are' if missing[1:] else 'is'} required. Add {keys} here.")


def _entries(message_type: MessageType, node: Node, path: str) -> dict[str, Node]:
    if node.value is None:
        return {}
    if isinstance(node.value, dict):
        return {key: child for key, child in node.value.items() if path or key != "$schema"}
    if isinstance(node.value, str):  # `connection: side_plate` chooses a kind and takes its defaults
        choice = fields.fields_by_key(message_type).get(node.value.replace("-", "_"))
        if choice and choice.message_type and fields.alternatives(choice):
            return {choice.name: Node(None, node.line)}
    keys = ", ".join(fields.short_name(field) for field in message_type.fields)
    found = quoted(node.value) if isinstance(node.value, str) else "a list"
    raise _problem(path, node, f"expected `key: value` pairs but found {found}. The keys here are: {keys}.")


def _field(message_type: MessageType, key: str, node: Node, path: str) -> Field:
    field = fields.fields_by_key(message_type).get(key)
    if field:
        return field
    if key[:1].isdigit() and node.value is None:
        cure = "Inside braces a comma starts the next key: write decimals with a point, and lists in brackets."
    elif ":" in key:
        cure = "Put a space after the colon."
    elif _SYNONYMS.get(key.lower()) in fields.fields_by_key(message_type):
        cure = f"Did you mean '{_SYNONYMS[key.lower()]}'?"
    else:
        cure = nearest(key, map(fields.short_name, message_type.fields))
    raise _problem(path, node, f"unknown key {quoted(key)}. {cure}")


def _set(message: Message, field: Field, key: str, node: Node, path: str) -> None:
    target: Any = getattr(message, field.name)
    if fields.is_map(field):
        _set_map(target, field, node, path)
    elif field.is_repeated:
        is_list = isinstance(node.value, list)
        if node.value == [] and field.name in ("storeys", "lines", "bays") and not path.startswith("setbacks"):
            warn(f"{path}, on line {node.line}, is empty, so the rule covers all {key}. For none, remove the rule.")
        for item, following in pairwise(node.value if isinstance(node.value, list) else ()):
            _check_comma(field, item, following.value, path)
        for index, item in enumerate(node.value if isinstance(node.value, list) else [node]):
            item_path = f"{path}[{index}]" if is_list else path
            if field.message_type and item.value is not None:
                fill(target.add(), item, item_path)
            else:
                target.extend(_values(field, key, item, item_path))
    elif field.message_type:
        target.SetInParent()
        fill(target, node, path)
    else:
        setattr(message, field.name, _values(field, key, node, path)[0])


def _check_comma(field: Field | None, first: Node, rest: object, path: str) -> None:
    """Within brackets or braces, YAML splits `1,055 kip` in two at its comma."""
    if not (field and fields.is_real(field) and isinstance(first.value, str) and isinstance(rest, str)):
        return
    # A second half with no unit is a number of its own, unless it starts with a zero as 055 does.
    if re.fullmatch(r"[1-9]\d{0,2}", first.value) and re.fullmatch(
        r"\d{3}(\.\d*)? *[A-DF-Za-df-z].*|0\d\d(\.\d*)?", rest
    ):
        whole = quoted(f"{first.value},{rest}")
        cure = f"Write {quoted(first.value + rest)} with no thousands comma; or, if they are two, give each its unit."
        raise _problem(path, first, f"the comma in {whole} splits it into two values. {cure}")


def _set_map(target: Any, field: Field, node: Node, path: str) -> None:
    if not isinstance(node.value, dict):
        raise _problem(path, node, "expected names, each followed by a colon and its definition.")
    key_field, value_field = field.message_type.fields
    for name, child in node.value.items():
        entry = _values(key_field, "key", Node(name, child.line), path)[0]
        if value_field.message_type:
            fill(target[entry], child, f"{path}.{name}")
        else:
            target[entry] = _values(value_field, "value", child, f"{path}.{name}")[0]


def _values(field: Field, key: str, node: Node, path: str) -> list[str | float]:
    if node.value is None:
        raise _problem(path, node, "no value is given. Give one, or remove the key.")
    if not isinstance(node.value, str):
        raise _problem(
            path, node, f"expected one value but found {'a list' if isinstance(node.value, list) else 'keys'}."
        )
    try:
        return read_values(field, key, node.value)
    except Problem as problem:
        raise _problem(path, node, str(problem)) from None


def _problem(path: str, node: Node, message: str) -> Problem:
    return Problem(f"{path}: {message}" if path else message, node.line)


def locate(message_type: MessageType, root: Node, field_path: str) -> int | None:
    """The line of a field such as `columns[2].section`, or of the nearest thing around it that is written."""
    node, field, line = root, None, None
    for step in _STEP.finditer(field_path):
        child = None
        if step[5] and message_type:
            field = fields.fields_by_key(message_type).get(step[5])
            if field and isinstance(node.value, dict):
                keys = fields.fields_by_key(message_type)
                child = next((value for key, value in node.value.items() if keys.get(key) == field), None)
                message_type = field.message_type
        elif field and fields.is_map(field) and isinstance(node.value, dict):
            child = node.value.get(step[step.lastindex or 0])
            message_type = field.message_type.fields_by_name["value"].message_type
        elif step[1] and isinstance(node.value, list):
            child = node.value[int(step[1])] if int(step[1]) < len(node.value) else None
        elif step[1]:
            child = node  # one value that stands for a list
        if child is None:
            break
        node, line = child, child.line
    return line
