"""The weight of a call, in bytes: about a third of the memory that it takes in the server while it is in progress."""

from google.protobuf.message import Message

from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.uncertainty_pb2 import EstimateUncertaintyRequest
from sidesway_server.service.intake.census import Census

_MESSAGE_BYTES = 100
_FIELD_BYTES = 16
# In the model, its pickle and its description.
_MEMBER_BYTES = 2048
# A model drawn for `uncertainty` shares much with the nominal one, and only so many are held at once.
_DRAWN_MEMBER_BYTES, _MOST_DRAWN = 300, 100


def parsed_weight(size: int, census: Census) -> int:
    """Of a request that took `size` bytes on the wire."""
    return size + _MESSAGE_BYTES * census.messages + _FIELD_BYTES * census.fields


def model_weight(request: Message) -> int:
    """Of the models of a request's frames, as if every column and beam were there, and a brace or panel in each bay."""
    frames = [value for field, value in request.ListFields() if field.message_type is Frame.DESCRIPTOR]
    drawn = min(request.samples or _MOST_DRAWN, _MOST_DRAWN) if isinstance(request, EstimateUncertaintyRequest) else 0
    return (_MEMBER_BYTES + drawn * _DRAWN_MEMBER_BYTES) * sum(map(_members, frames))


def _members(frame: Frame) -> int:
    in_a_bay = 2 + 2 * bool(frame.braces) + bool(frame.infills)
    return len(frame.storey_heights_m) * (in_a_bay * len(frame.bay_widths_m) + 1)
