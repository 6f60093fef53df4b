"""Responses as NumPy arrays."""

import sys
from collections.abc import Iterable, KeysView
from typing import Any

import numpy as np
from google.protobuf.message import Message
from numpy.typing import NDArray

from sidesway.building import enum_names
from sidesway.errors import InvalidInputError


def arrays(message: Message) -> dict[str, NDArray[Any]]:
    """The lists of numbers in a message, by field name: `arrays(history.histories)["times_s"]`."""
    lists = [field for field in message.DESCRIPTOR.fields if field.is_repeated and _dtype(field) is not np.str_]
    return {
        field.name: np.array(getattr(message, field.name), dtype=_dtype(field))
        for field in lists
        if not field.message_type
    }


class _Columns(dict[str, NDArray[Any]]):
    """An ordinary dict to all but pandas, which refuses an array of two dimensions and so is shown its columns.

    pandas reads a dict by `keys`, as users' programs do, and offers no other way in. So `keys` asks who is calling.
    """

    def _flat(self) -> dict[str, NDArray[Any]]:
        flat: dict[str, NDArray[Any]] = {}
        for name, array in self.items():
            flat |= {name: array} if array.ndim == 1 else {f"{name}_{n}": each for n, each in enumerate(array.T, 1)}
        return flat

    def keys(self) -> KeysView[str]:  # type: ignore[override]
        is_pandas = sys._getframe(1).f_globals.get("__name__", "").startswith("pandas.")
        return self._flat().keys() if is_pandas else super().keys()

    def __missing__(self, key: str) -> NDArray[Any]:
        return self._flat()[key]


def columns(rows: Iterable[Message]) -> dict[str, NDArray[Any]]:
    """A list of messages as a table, with an array for each field: `columns(modes.modes)["period_s"]`.

    The fields of an inner message are named `result.outcome`; enum values are their short names; a list of numbers
    gives a column of two dimensions, padded with NaN; a number that is unset is NaN. Inner lists of messages or of text
    are left out. `pandas.DataFrame` takes the result, with a column of two dimensions split into `drift_ratios_1`,
    `drift_ratios_2` and so on.
    """
    present = list(rows)
    if not present:
        return {}
    if not all(isinstance(row, Message) and type(row) is type(present[0]) for row in present):
        raise InvalidInputError("rows", "Give a list of messages of one type, such as response.modes.")
    return _Columns(_columns(present[0].DESCRIPTOR, list(present), ""))


def _columns(message_type: Any, rows: list[Any], prefix: str) -> dict[str, NDArray[Any]]:
    table: dict[str, NDArray[Any]] = {}
    for field in message_type.fields:
        name, dtype = prefix + field.name, _dtype(field)
        values = [
            None if row is None or (field.has_presence and not row.HasField(field.name)) else getattr(row, field.name)
            for row in rows
        ]
        if field.message_type:
            if not field.is_repeated and any(value is not None for value in values):
                table |= _columns(field.message_type, values, f"{name}.")
        elif field.is_repeated:
            if dtype is not np.str_:
                table[name] = _padded([() if value is None else value for value in values], dtype)
        elif dtype is np.str_:
            names = enum_names(field.enum_type) if field.enum_type else {}
            table[name] = np.array(["" if value is None else names.get(value, value) for value in values], dtype=dtype)
        else:
            table[name] = np.array(values, dtype=np.float64 if None in values else dtype)
    return table


def _padded(lists: list[Any], dtype: type) -> NDArray[Any]:
    lengths = {len(values) for values in lists}
    if len(lengths) == 1:
        return np.array([np.asarray(values) for values in lists], dtype=dtype)
    table = np.full((len(lists), max(lengths)), np.nan)
    for row, values in zip(table, lists, strict=True):
        row[: len(values)] = np.asarray(values)
    return table


def _dtype(field: Any) -> type:
    if field.cpp_type in (field.CPPTYPE_DOUBLE, field.CPPTYPE_FLOAT):
        return np.float64
    if field.cpp_type in (field.CPPTYPE_STRING, field.CPPTYPE_ENUM):
        return np.str_
    return np.bool_ if field.cpp_type == field.CPPTYPE_BOOL else np.int64
