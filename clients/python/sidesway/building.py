"""Messages from Python values: NumPy arrays, dicts, and enum values by their short names."""

import difflib
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from google.protobuf.message import Message

from sidesway.errors import InvalidInputError
from sidesway.v1.psda_pb2 import Hazard
from sidesway.v1.record_pb2 import Record

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

M = TypeVar("M", bound=Message)
_LOADERS = {"Frame": "load_frame", "Record": "load_records", "Hazard": "load_hazard", "IdaResult": "load_ida"}


def build(message_type: type[M], /, **fields: Any) -> M:
    """A message, such as a Frame, from the values of its fields. None leaves a field unset."""
    message = message_type()
    _fill(message, fields, "")
    return message


def record(
    name: str, dt_s: float, accelerations_g: "ArrayLike", *, normalisation_factor: float | None = None
) -> Record:
    """A ground motion from its samples in g, the first at time zero."""
    fields = {"dt_s": dt_s, "accelerations_g": accelerations_g, "normalisation_factor": normalisation_factor}
    return build(Record, name=name, **fields)


def power_law(k: float, t: float, *, period_s: float | None = None) -> Hazard:
    """The hazard whose annual rate of exceeding Sa, in g, is k·Sa^t. `t` is negative."""
    return build(Hazard, power_law={"k": k, "t": t, "period_s": period_s})


def enum_names(enum: Any) -> dict[int, str]:
    """The short name of each value: `uniform` for `LOAD_PATTERN_UNIFORM`."""
    prefix = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", enum.name).upper() + "_"
    return {value.number: value.name.removeprefix(prefix).lower() for value in enum.values}


def _fill(message: Message, values: Mapping[str, Any], path: str) -> None:
    known = message.DESCRIPTOR.fields_by_name
    for name, value in values.items():
        where = f"{path}.{name}" if path else name
        if name not in known:
            close = difflib.get_close_matches(str(name), list(known), 1, 0.5)
            cure = f"did you mean {close[0]}?" if close else f"it has {', '.join(known)}."
            raise InvalidInputError(where, f"{message.DESCRIPTOR.name} has no such field: {cure}")
        if value is None:
            continue
        oneof = known[name].containing_oneof
        if oneof and (other := message.WhichOneof(oneof.name)):
            raise InvalidInputError(where, f"Give this or {other}, not both.")
        try:
            _set(message, known[name], value, where)
        except (TypeError, ValueError, OverflowError) as error:
            raise InvalidInputError(where, f"It cannot take this {type(value).__name__} ({error}).") from None


def _set(message: Message, field: Any, value: Any, path: str) -> None:
    if field.message_type and field.message_type.GetOptions().map_entry:
        entries, element = getattr(message, field.name), field.message_type.fields_by_name["value"]
        for key, item in dict(value).items():
            if element.message_type:
                _merge(entries[key], item, f'{path}["{key}"]')
            else:
                entries[key] = _scalar(element, item, f'{path}["{key}"]')
    elif field.is_repeated:
        _extend(getattr(message, field.name), field, value, path)
    elif field.message_type:
        _merge(getattr(message, field.name), value, path)
    else:
        setattr(message, field.name, _scalar(field, value, path))


def _extend(container: Any, field: Any, values: Any, path: str) -> None:
    if hasattr(values, "ndim") and hasattr(values, "tolist"):
        if values.ndim > 1:
            raise InvalidInputError(path, f"Give an array of one dimension, not of shape {values.shape}.")
        values = values.tolist()
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        values = [values]
    if field.message_type:
        for index, value in enumerate(values):
            _merge(container.add(), value, f"{path}[{index}]")
    elif field.cpp_type == field.CPPTYPE_DOUBLE:
        container.extend(values)
    else:
        container.extend(_scalar(field, value, f"{path}[{index}]") for index, value in enumerate(values))


def _merge(message: Message, value: Any, path: str) -> None:
    message.SetInParent()
    if isinstance(value, type(message)):
        message.CopyFrom(value)
    elif isinstance(value, Mapping):
        _fill(message, value, path)
    else:
        name = message.DESCRIPTOR.name
        hint = f" sidesway.{_LOADERS[name]} reads a file." if name in _LOADERS and not isinstance(value, list) else ""
        raise InvalidInputError(path, f"Give one {name}, or a dict of its fields, not a {type(value).__name__}.{hint}")


def _scalar(field: Any, value: Any, path: str) -> Any:
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if not (field.enum_type and isinstance(value, str)):
        return value
    names = enum_names(field.enum_type)
    spelt = value.strip().lower().replace("-", "_")
    for number, name in names.items():
        if spelt in (name, field.enum_type.values_by_number[number].name.lower()):
            return number
    if field.enum_type.name == "IrregularityCode":
        from sidesway.codes import irregularity_code

        return irregularity_code(value, path)
    choices = ", ".join(name for number, name in names.items() if number)
    raise InvalidInputError(path, f"There is no {value!r}: give one of {choices}.")
