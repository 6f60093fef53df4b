"""Records in JSON: each long list of numbers is a series, titled by its key and headed by the values beside it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sidesway.files import words
from sidesway.files.problems import OtherContent, quoted
from sidesway.files.records import plain
from sidesway.files.records.channel import LEAST_POINTS, Channel
from sidesway.files.tables import Row, row_of, turned

_DEEPEST = 6
_OTHER_SERIES = ("velocity", "displacement", "spectrum")
_Keys = tuple[str, ...]


def read(content: Any) -> list[Channel]:
    channels: list[Channel] = []
    others = []
    for name, keys, rows in _tables({"values": content} if _is_series(content) else content, "", (), []):
        # The keys that lead to a series say what it is, as its own does: `{"UD": {"data": [...]}}`.
        if other := next((key for key in keys if words.means(words.unbracketed(key), *_OTHER_SERIES)), None):
            others.append(f"left out {quoted(other)}, which holds no accelerations.")
            continue
        vertical = any(words.means(words.unbracketed(key), "vertical", "vertical letter") for key in keys)
        try:
            found = [replace(one, vertical=one.vertical or vertical) for one in plain.read(rows)]
        except OtherContent as problem:
            others.append(f"left out {name or 'its other lists'}: {problem}")
        else:
            channels += [replace(one, label=f"{name} {one.label * bool(found[1:])}".strip()) for one in found]
    if not channels:
        raise OtherContent("its JSON holds no list of accelerations.")
    return [replace(channel, warnings=(*channel.warnings, *others)) for channel in channels]


def _is_series(value: Any) -> bool:
    return isinstance(value, list) and len(value) >= LEAST_POINTS and isinstance(value[0], int | float)


def _samples(values: list[Any]) -> list[Row]:
    """From a long list of `[time, value]`, or of `{"t": time, "a": value}`."""
    if len(values) < LEAST_POINTS or not all(isinstance(one, dict | list) and 0 < len(one) < 8 for one in values):
        return []
    titles = list(values[0]) if isinstance(values[0], dict) else []
    rows = [[one.get(title, "") for title in titles] if isinstance(one, dict) else one for one in values]
    if not all(isinstance(cell, int | float) for cell in rows[0]):
        return []
    return [row_of([str(cell)[:60] for cell in row], 0) for row in [titles, *rows] if row]


def _tables(node: Any, name: str, keys: _Keys, heading: list[Row]) -> Iterator[tuple[str, _Keys, list[Row]]]:
    if len(keys) > _DEEPEST or not isinstance(node, dict | list):
        return
    if isinstance(node, list) and (rows := _samples(node)):
        yield name, keys, heading + rows
        return
    items = list(node.items()) if isinstance(node, dict) else [(f"row {n}", one) for n, one in enumerate(node, 1)]
    facts = [(key, value) for key, value in items if isinstance(value, str | int | float) and isinstance(node, dict)]
    heading = heading + [row_of([f"{key}: {value}"], 0) for key, value in facts]
    name = next((str(value) for key, value in facts if words.means(key, "name")), name)
    if series := [row_of([key, *map(str, value)], 0) for key, value in items if _is_series(value)]:
        yield name, keys, heading + turned(series)
    for key, value in items:
        if not _is_series(value):
            yield from _tables(value, key, (*keys, key), heading)
