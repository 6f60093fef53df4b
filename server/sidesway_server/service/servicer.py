"""The way of every call: admit it, read and check its request, run its procedure, check and send what comes back."""

import asyncio
import logging
import platform
import re
import secrets
import time
from collections.abc import AsyncGenerator, Awaitable, Callable
from contextlib import aclosing, suppress
from functools import partial
from importlib import metadata
from typing import Any

import grpc
from google.protobuf.message import Message

from sidesway_server.engine import opensees
from sidesway_server.faults import InvalidInput
from sidesway_server.procedures.engines import tell_caller
from sidesway_server.service.access.admission import Admission, Place
from sidesway_server.service.access.callers import caller_name
from sidesway_server.service.access.tokens import Tokens
from sidesway_server.service.intake.reading import SMALL_BYTES, CallerGone, Context, header, read_request
from sidesway_server.service.monitoring import logs
from sidesway_server.service.rpcs import RPCS, SERVICE, Rpc
from sidesway_server.service.settings import MIB, Settings
from sidesway_server.service.statuses import UnsoundResult, refusal
from sidesway_server.service.threads import call_began, call_weight
from sidesway_server.service.validation import first_non_finite
from sidesway_server.workers.pool import Pool

_log = logging.getLogger(__name__)
_REQUEST_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)

# Told of each call that ends: its method, its status code, its seconds, its caller and the runs that it executed.
Observer = Callable[[str, str, float, str | None, int], None]


class Servicer:
    def __init__(
        self, settings: Settings, pool: Pool, admission: Admission, tokens: Tokens | None, observe: Observer
    ) -> None:
        self._settings = settings
        self._pool = pool
        self._admission = admission
        self._tokens = tokens
        self._observe = observe
        self._versions = versions()

    def handlers(self) -> Any:
        # On the wire a single request is a stream of one. Taking it as a stream lets us turn a call away before its
        # request is read, and taking it as bytes lets us parse a large one off the event loop.
        methods = {rpc.name: self._handler(rpc.name, partial(self._answer, rpc)) for rpc in RPCS}
        return grpc.method_handlers_generic_handler(SERVICE.full_name, methods)

    def refusing(self, path: str, error: Exception) -> Any:
        """A handler that ends a call to `path` with `error`."""

        async def refuse(context: Context, details: dict[str, Any]) -> None:
            raise error

        known = {f"/{SERVICE.full_name}/{rpc.name}": rpc.name for rpc in RPCS}
        return self._handler(known.get(path, "other"), refuse)

    def _handler(self, method: str, answer: Callable[[Context, dict[str, Any]], Awaitable[None]]) -> Any:
        async def handle(_: object, context: Context) -> None:
            began, details = time.monotonic(), dict[str, Any](peer=context.peer())
            call_began.set(began)
            request_id = _request_id(context)
            logs.note(request_id=request_id, **logs.trace_ids(header(context, "traceparent")))
            trailers: list[tuple[str, str | bytes]] = [("x-request-id", request_id)]
            code = grpc.StatusCode.CANCELLED
            try:
                await answer(context, details)
                code = grpc.StatusCode.OK
                context.set_trailing_metadata((*trailers, ("sidesway-versions", self._versions)))
            except CallerGone as gone:
                details["error"] = str(gone)
                context.set_code(code)
            except Exception as error:
                refused = refusal(error, self._settings)
                code, details["error"] = refused.code, refused.message
                context.set_code(code)
                context.set_details(refused.message)
                context.set_trailing_metadata((*trailers, refused.trailer(request_id)))
            finally:
                remaining = context.time_remaining()
                # The client's clock runs a little ahead of ours, so its cancellation often comes first.
                if code is grpc.StatusCode.CANCELLED and remaining is not None and remaining < 0.05:
                    code = grpc.StatusCode.DEADLINE_EXCEEDED
                seconds = time.monotonic() - began
                self._observe(method, code.name, seconds, logs.noted("caller"), details.get("runs", 0))
                level = logging.ERROR if code is grpc.StatusCode.INTERNAL else logging.INFO
                summary = {"method": method, "code": code.name, "seconds": round(seconds, 4)}
                _log.log(level, "call", extra=summary | details)

        return grpc.stream_stream_rpc_method_handler(handle)

    async def _answer(self, rpc: Rpc, context: Context, details: dict[str, Any]) -> None:
        caller = None if self._settings.embedded else caller_name(context, self._tokens)
        logs.note(caller=caller)
        with self._admission.place("stream" if rpc.streams else "call", caller) as place:
            # Shielded, since other calls wait on the same imports.
            procedure = rpc.procedure or await asyncio.shield(asyncio.to_thread(rpc.load))
            request = await read_request(rpc.request_type, context, place, self._settings)
            tell_caller.set(partial(_tell, context))
            workers = self._pool.for_caller(caller)
            if not rpc.streams:
                await self._send(await procedure(request, workers), context, place)
                return
            _log.info("stream started", extra={"method": rpc.name})
            try:
                await self._stream(rpc, procedure(request, workers), context)
            finally:
                details.update(runs=workers.runs, stored_runs=workers.stored_runs)

    async def _stream(self, rpc: Rpc, events: AsyncGenerator[Message, None], context: Context) -> None:
        heartbeat = rpc.response_type(heartbeat={})
        writing, last_sent = asyncio.Lock(), time.monotonic()

        async def send(event: Message) -> None:
            nonlocal last_sent
            async with writing:
                await self._send(event, context)
                last_sent = time.monotonic()

        async def beat() -> None:
            while True:
                await asyncio.sleep(last_sent + self._settings.heartbeat_s - time.monotonic())
                if time.monotonic() >= last_sent + self._settings.heartbeat_s:
                    await send(heartbeat)

        beating = asyncio.create_task(beat())
        beating.add_done_callback(lambda task: task.cancelled() or task.exception())
        try:
            async with aclosing(events):
                async for event in events:
                    if event.HasField("result"):
                        # Nothing may follow the result, and a write must not be cut off midway.
                        async with writing:
                            beating.cancel()
                    await send(event)
        finally:
            beating.cancel()

    async def _send(self, response: Message, context: Context, place: Place | None = None) -> None:
        content = response.SerializeToString()
        limit = self._settings.max_message_mib
        if len(content) > limit * MIB:
            raise InvalidInput(
                "request",
                f"The response takes {len(content) / MIB:,.1f} MiB, and the limit is {limit} MiB (--max-message-mib): "
                "ask for less.",
            )
        is_small = len(content) <= SMALL_BYTES
        if place and len(content) > MIB:
            # A caller that is slow to read keeps its response here. A stream's was weighed beforehand.
            place.weigh(place.weight + len(content))
            call_weight.set(place.weight)
        if path := first_non_finite(response) if is_small else await asyncio.to_thread(first_non_finite, response):
            raise UnsoundResult(f"The analysis gave no finite number for {path}, so its result is withheld.")
        try:
            await context.write(content)
        except (grpc.aio.BaseError, asyncio.InvalidStateError):
            raise CallerGone("The caller left before the response was sent.") from None


async def _tell(context: Context, notice: str) -> None:
    """A notice goes in the headers, which reach the caller before any response does, and can be sent only once."""
    with suppress(grpc.aio.BaseError, asyncio.InvalidStateError):
        await context.send_initial_metadata((("sidesway-notice", notice),))


def _request_id(context: Context) -> str:
    """The caller's or a proxy's, if it is harmless, or else a new one."""
    given = header(context, "x-request-id")
    return given if _REQUEST_ID.fullmatch(given) else secrets.token_hex(8)


def versions() -> str:
    try:
        ours = metadata.version("sidesway")
    except metadata.PackageNotFoundError:
        ours = "unknown"
    return f"sidesway={ours},openseespy={opensees.version()},python={platform.python_version()}"
