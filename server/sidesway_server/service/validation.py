"""Checks that hold for every message, read from the descriptors: ranges, NaN, and what this server does not know."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from google.protobuf.message import Message
from google.protobuf.unknown_fields import UnknownFieldSet

from sidesway.v1.quantity_pb2 import quantity
from sidesway_server.faults import InvalidInput

MOST_CHARACTERS = 10_000
# Values in one list: far above any real need, and few enough to keep these checks quick.
MOST_VALUES = 2_000_000
# Below this, a Python loop is quicker than NumPy.
_FEW = 24


@dataclass(frozen=True)
class _Range:
    least: float
    most: float
    unit: str

    def text(self, value: float) -> str:
        return f"{value:.7g} {self.unit}".strip()

    def __str__(self) -> str:
        if self.most == math.inf:
            return f"of at least {self.text(self.least)}"
        if self.least == -math.inf:
            return f"of at most {self.text(self.most)}"
        return f"from {self.least:.7g} to {self.text(self.most)}"


_ANY = _Range(-math.inf, math.inf, "")


@cache
def _range(field: Any) -> _Range:
    given = field.GetOptions().Extensions[quantity]
    least = given.min if given.HasField("min") else -math.inf
    return _Range(least, given.max if given.HasField("max") else math.inf, given.unit)


@cache
def _required(message_type: Any) -> list[Any]:
    """The fields that cannot tell unset from zero, and for which zero is out of range."""
    plain = [field for field in message_type.fields if not (field.is_repeated or field.has_presence)]
    return [field for field in plain if not _range(field).least <= 0 <= _range(field).most]


@cache
def _is_map(field: Any) -> bool:
    return bool(field.message_type and field.message_type.GetOptions().map_entry)


def _items(field: Any, value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if _is_map(field):
        for key in sorted(value):
            yield f'{path}["{key}"]' if isinstance(key, str) else f"{path}[{key}]", value[key]
    elif field.is_repeated:
        for index, item in enumerate(value):
            yield f"{path}[{index}]", item
    else:
        yield path, value


def _element(field: Any) -> Any:
    """The field that gives the type of each value."""
    return field.message_type.fields_by_name["value"] if _is_map(field) else field


def _is_number(field: Any) -> bool:
    return field.cpp_type not in (field.CPPTYPE_MESSAGE, field.CPPTYPE_STRING, field.CPPTYPE_ENUM, field.CPPTYPE_BOOL)


def _outlier(field: Any, value: Any, path: str, allowed: _Range) -> tuple[str, float] | None:
    """The first number that is out of range or not finite, with its path."""
    if field.is_repeated and not _is_map(field):
        if len(value) > _FEW:
            numbers = np.asarray(value, dtype=np.float64)
            sound = np.isfinite(numbers) & (numbers >= allowed.least) & (numbers <= allowed.most)
            index = None if sound.all() else int(sound.argmin())
        else:
            index = next((index for index, number in enumerate(value) if not _is_sound(number, allowed)), None)
        return None if index is None else (f"{path}[{index}]", value[index])
    return next((item for item in _items(field, value, path) if not _is_sound(item[1], allowed)), None)


def _is_sound(number: float, allowed: _Range) -> bool:
    return math.isfinite(number) and allowed.least <= number <= allowed.most


def walk(message: Message, path: str = "") -> Iterator[tuple[str, Message]]:
    """The message and every message that is present within it, each with its path."""
    yield path, message
    for field, value in message.ListFields():
        if _element(field).message_type:
            for inner_path, inner in _items(field, value, _join(path, field.name)):
                yield from walk(inner, inner_path)


def _join(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


def check_request(request: Message) -> None:
    """Raises InvalidInput at the first field that no procedure should see."""
    for path, message in walk(request):
        if len(unknown := UnknownFieldSet(message)):
            raise InvalidInput(
                path or "request",
                f"This server does not know field number {unknown[0].field_number} of {message.DESCRIPTOR.name}, and "
                "will not ignore it: leave it out, or upgrade the server to the client's version.",
            )
        for field in _required(message.DESCRIPTOR):
            if getattr(message, field.name) == 0:
                raise InvalidInput(_join(path, field.name), f"It is missing or zero: give a value {_range(field)}.")
        for field, value in message.ListFields():
            _check_field(field, value, _join(path, field.name))


def _check_field(field: Any, value: Any, path: str) -> None:
    element = _element(field)
    if field.is_repeated and len(value) > MOST_VALUES:
        raise InvalidInput(path, f"It holds {len(value):,} values, and the limit is {MOST_VALUES:,}.")
    if _is_map(field) and any(len(str(key)) > MOST_CHARACTERS for key in value):
        raise InvalidInput(path, f"A name is longer than the limit of {MOST_CHARACTERS:,} characters.")
    if _is_number(element):
        allowed = _range(field)
        if outlier := _outlier(field, value, path, allowed):
            where, number = outlier
            if not math.isfinite(number):
                raise InvalidInput(where, f"It is {'NaN' if math.isnan(number) else 'infinite'}: give a finite number.")
            hint = f" Check that it is in {allowed.unit}." if allowed.unit and number > 0 else ""
            raise InvalidInput(where, f"{allowed.text(number)} is out of range: give a value {allowed}.{hint}")
    elif element.enum_type:
        for where, number in _items(field, value, path):
            if number not in element.enum_type.values_by_number:
                names = ", ".join(known.name for known in element.enum_type.values if known.number)
                raise InvalidInput(where, f"This server knows no value {number} here: give one of {names}.")
    elif element.cpp_type == element.CPPTYPE_STRING:
        for where, text in _items(field, value, path):
            if len(text) > MOST_CHARACTERS:
                raise InvalidInput(where, f"It is longer than the limit of {MOST_CHARACTERS:,} characters.")


@cache
def _holds_reals(field: Any) -> bool:
    return _element(field).cpp_type in (field.CPPTYPE_DOUBLE, field.CPPTYPE_FLOAT)


def _is_finite(message: Message) -> bool:
    """A quick look, since every run of an IDA gets one. A sum that overflows only leads to the full search."""
    for field, value in message.ListFields():
        if type(value) is float:
            is_finite = math.isfinite(value)
        elif isinstance(value, Message):
            is_finite = _is_finite(value)
        elif not field.is_repeated:
            continue
        else:
            values = value.values() if _is_map(field) else value
            if _holds_reals(field):
                is_finite = math.isfinite(sum(values))
            else:
                is_finite = not _element(field).message_type or all(map(_is_finite, values))
        if not is_finite:
            return False
    return True


def first_non_finite(response: Message) -> str | None:
    """The path of the first NaN or infinity in a response, if there is one."""
    for path, message in () if _is_finite(response) else walk(response):
        for field, value in message.ListFields():
            if _is_number(_element(field)) and (outlier := _outlier(field, value, _join(path, field.name), _ANY)):
                return outlier[0]
    return None
