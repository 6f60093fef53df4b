"""Reads a call's request. Each step is weighed before it is taken, so a full queue refuses it before it allocates."""

import asyncio
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, nullcontext
from typing import Any

import grpc
from google.protobuf.message import DecodeError, Message

from sidesway_server.faults import InvalidInput
from sidesway_server.service.access.admission import Place
from sidesway_server.service.intake.census import take_census
from sidesway_server.service.intake.weight import model_weight, parsed_weight
from sidesway_server.service.limits import check_histories, check_limits
from sidesway_server.service.settings import MIB, Settings
from sidesway_server.service.threads import call_weight
from sidesway_server.service.validation import check_request

# Messages larger than this are checked in a thread, so that other calls go on meanwhile.
SMALL_BYTES = 16_384
# A caller that never sends its request must not hold its place for ever.
_UPLOAD_LIMIT_S = 600.0

Context = grpc.aio.ServicerContext[bytes, bytes]


class CallerGone(Exception):
    """The call ended before it could be read or answered. The message is for the log."""


class TooLarge(Exception):
    """The request passes the limit on a message."""


def header(context: Context, name: str) -> str:
    return next((str(value) for key, value in context.invocation_metadata() or () if key == name), "")


async def read_request(kind: type[Message], context: Context, place: Place, settings: Settings) -> Message:
    def weigh(weight: int) -> None:
        place.weigh(weight)
        call_weight.set(weight)

    async def step(function: Callable[..., Any], *args: Any) -> Any:
        return function(*args) if len(content) <= SMALL_BYTES else await asyncio.to_thread(function, *args)

    content = await _receive(context, place, settings)
    weigh(len(content))
    try:
        weigh(parsed_weight(len(content), await step(take_census, content, kind.DESCRIPTOR)))
        request: Message = await step(kind.FromString, content)
    except DecodeError:
        raise InvalidInput("request", f"It is not a {kind.DESCRIPTOR.full_name}.") from None
    response_bytes = await step(check_limits, request, settings)
    await step(check_request, request)
    check_histories(request, settings)
    weigh(place.weight + model_weight(request) + response_bytes)
    return request


async def _receive(context: Context, place: Place, settings: Settings) -> bytes:
    limit = f"the limit of {settings.max_message_mib} MiB (--max-message-mib)"
    # A client that says how much it will send can be turned away before it sends it. The others take turns.
    turn: AbstractAsyncContextManager[Any] = nullcontext()
    if (announced := header(context, "sidesway-request-bytes")).isdecimal() and len(announced) < 12:
        if int(announced) > settings.max_message_mib * MIB:
            # Clients know this refusal by gRPC's own words for it.
            raise TooLarge(f"Message larger than max: {int(announced):,} bytes pass {limit}.")
        place.weigh(int(announced))
    else:
        turn = place.blind_uploads
    try:
        async with turn, asyncio.timeout(_UPLOAD_LIMIT_S):
            content = await context.read()
    except TimeoutError:
        raise CallerGone(f"The request did not arrive within {_UPLOAD_LIMIT_S:g} s.") from None
    if not isinstance(content, bytes):
        # gRPC refuses an oversized message by itself, and tells us only that the call has ended.
        raise CallerGone(f"The request never arrived: the caller left, or it passed {limit}.")
    return content
