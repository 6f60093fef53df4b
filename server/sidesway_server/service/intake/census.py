"""Counts what a request holds before it is parsed: two bytes on the wire can become a hundred in memory."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from google.protobuf.message import DecodeError

from sidesway_server.faults import InvalidInput

MOST_MESSAGES = 500_000
# A packed list of reals is one field. In a list of whole numbers, which take less on the wire, each byte counts.
MOST_FIELDS = 3_000_000
_MOST_DEPTH = 100
_VARINT, _DELIMITED = 0, 2
_FIXED_BYTES = {1: 8, 5: 4}


@dataclass
class Census:
    messages: int = 0
    fields: int = 0


def take_census(content: bytes, message_type: Any) -> Census:
    """Raises InvalidInput as soon as a count passes its limit, and DecodeError if the bytes are not protobuf."""
    census = Census()
    _count(census, content, 0, len(content), message_type, ())
    return census


def _count(census: Census, content: bytes, start: int, end: int, message_type: Any, path: tuple[str, ...]) -> None:
    inner_types, whole_lists = _layout(message_type)
    census.messages += 1
    if census.messages > MOST_MESSAGES:
        raise _too_many(path, f"{MOST_MESSAGES:,} messages")
    if len(path) > _MOST_DEPTH:
        raise DecodeError
    for number, first, last in _fields(content, start, end):
        census.fields += last - first + 1 if number in whole_lists else 1
        if census.fields > MOST_FIELDS:
            raise _too_many(path, f"{MOST_FIELDS:,} fields")
        if field := inner_types.get(number):
            _count(census, content, first, last, field.message_type, (*path, field.name))


def _too_many(path: tuple[str, ...], limit: str) -> InvalidInput:
    return InvalidInput(".".join(path) or "request", f"The request holds more than the limit of {limit}: split it.")


@cache
def _layout(message_type: Any) -> tuple[dict[int, Any], set[int]]:
    """The fields that hold messages, by number, and the numbers of the lists of whole numbers."""
    fields = message_type.fields
    lists = [field for field in fields if field.is_repeated and not field.message_type]
    whole = {f.number for f in lists if f.cpp_type not in (f.CPPTYPE_DOUBLE, f.CPPTYPE_FLOAT, f.CPPTYPE_STRING)}
    return {field.number: field for field in fields if field.message_type}, whole


def _fields(content: bytes, at: int, end: int) -> Iterator[tuple[int, int, int]]:
    """Each field's number, and where its content starts and ends. A scalar has none."""
    while at < end:
        tag, at = _varint(content, at, end)
        wire_type, length = tag & 7, 0
        if wire_type == _DELIMITED:
            length, at = _varint(content, at, end)
        elif wire_type == _VARINT:
            _, at = _varint(content, at, end)
        elif wire_type in _FIXED_BYTES:
            at += _FIXED_BYTES[wire_type]
        else:
            raise DecodeError
        if at + length > end:
            raise DecodeError
        yield tag >> 3, at, at + length
        at += length


def _varint(content: bytes, at: int, end: int) -> tuple[int, int]:
    """The number, and where it ends."""
    if at < end and content[at] < 0x80:
        return content[at], at + 1
    value = 0
    for index, byte in enumerate(content[at : min(at + 10, end)]):
        value |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            return value, at + index + 1
    raise DecodeError
