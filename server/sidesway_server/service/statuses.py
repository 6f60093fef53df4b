"""Exceptions as gRPC statuses, with the details that a program needs."""

import logging
import traceback
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

import grpc
from google.protobuf.message import Message
from google.rpc import error_details_pb2, status_pb2

from sidesway_server.faults import EngineFailure, InvalidInput, UnstableFrame
from sidesway_server.service.access.admission import Busy
from sidesway_server.service.access.tokens import Unauthenticated
from sidesway_server.service.intake.reading import TooLarge
from sidesway_server.service.settings import Settings
from sidesway_server.workers.jobs import WorkersUnavailable

_log = logging.getLogger(__name__)


class UnsoundResult(Exception):
    """A procedure made a response that must not be sent."""


@dataclass(frozen=True)
class Refusal:
    code: grpc.StatusCode
    message: str
    detail: Message | None = None

    def trailer(self, request_id: str) -> tuple[str, bytes]:
        """Every refusal of ours has a RequestInfo, by which a client tells it from a proxy's or the transport's."""
        status = status_pb2.Status(code=self.code.value[0], message=self.message)
        for detail in (self.detail, error_details_pb2.RequestInfo(request_id=request_id)):
            if detail is not None:
                status.details.add().Pack(detail)
        return "grpc-status-details-bin", status.SerializeToString()


def refusal(error: Exception, settings: Settings) -> Refusal:
    codes = grpc.StatusCode
    if isinstance(error, InvalidInput):
        field, description = _clip(error.field, 200), _clip(error.message, 900)
        detail = error_details_pb2.BadRequest(field_violations=[{"field": field, "description": description}])
        return Refusal(codes.INVALID_ARGUMENT, f"{field}: {description}", detail)
    text = _clip(str(error), 1100)
    if isinstance(error, UnstableFrame):
        return Refusal(codes.FAILED_PRECONDITION, text)
    if isinstance(error, Unauthenticated):
        return Refusal(codes.UNAUTHENTICATED, text)
    if isinstance(error, TooLarge):
        return Refusal(codes.RESOURCE_EXHAUSTED, text)
    if isinstance(error, Busy | WorkersUnavailable):
        retry = error_details_pb2.RetryInfo(retry_delay=timedelta(seconds=settings.retry_delay_s))
        return Refusal(codes.RESOURCE_EXHAUSTED if isinstance(error, Busy) else codes.UNAVAILABLE, text, retry)
    if isinstance(error, EngineFailure | UnsoundResult):
        return Refusal(codes.INTERNAL, text)
    _log.error("fault", exc_info=error)
    # An exception's text can hold paths of this machine, which only its own user may see.
    where = f"{type(error).__name__}: {text[:500]}, at {_origin(error)}" if settings.embedded else "see its log"
    return Refusal(codes.INTERNAL, _clip(f"The server met a fault of its own ({where}). Please report it.", 1100))


def _origin(error: Exception) -> str:
    """Where an exception was raised: in a worker, if it came from one."""
    lines = [line.strip() for note in getattr(error, "__notes__", ()) for line in note.splitlines()]
    if places := [line for line in lines if line.startswith("File ")]:
        return str(places[-1].removeprefix("File "))
    frames = traceback.extract_tb(error.__traceback__)
    ours = [frame for frame in frames if "sidesway_server" in frame.filename] or frames
    return f"{Path(ours[-1].filename).name}:{ours[-1].lineno}" if ours else "an unknown place"


def _clip(text: str, size: int) -> str:
    """gRPC drops a status whose trailers pass 8 KiB, and a message goes in them up to three times, once escaped."""
    encoded = text.encode(errors="replace")
    return encoded.decode() if len(encoded) <= size else encoded[: size - 3].decode(errors="ignore") + "..."
