"""One call across its attempts: what a failure means, whether to try again, and which events are new.

Every RPC is a pure function of its request, so any attempt may be repeated on any replica. Nothing is sent or received
here, so that the two clients behave alike.
"""

import logging
import random
import re
import secrets
import time
from collections.abc import Callable, Iterable
from typing import Any

from google.protobuf.message import DecodeError, Message
from google.rpc import error_details_pb2, status_pb2

from sidesway import errors
from sidesway.endpoint import MOST_MESSAGE_BYTES, Endpoint

_FIRST_DELAY_S, _LONGEST_DELAY_S = 0.1, 2.0
# How long to wait for a server that has never answered: most likely there is none.
_STRANGER_S = 0.5
# An attempt that lasts this long and brings nothing new is costly, and is made only so many times in a row.
_COSTLY_S, _MOST_COSTLY = 10.0, 5
# What a dying server or a proxy makes of a broken call. From the server itself they come with a RequestInfo.
_BROKEN = ("UNAVAILABLE", "CANCELLED", "INTERNAL", "UNKNOWN")
# gRPC tells a call that was never sent only by its words. A failed handshake has the first.
_NEVER_CONNECTED = ("all backends failing", "failed to connect", "resolv", "resolution", "empty address list")

_log = logging.getLogger("sidesway")

Callback = Callable[[Any], object]
Trailers = Iterable[tuple[str, Any]] | None


class Attempts:
    def __init__(self, endpoint: Endpoint, request: Message, timeout: float | None) -> None:
        self.content = request.SerializeToString()
        if len(self.content) > MOST_MESSAGE_BYTES:
            raise errors.InvalidInputError(
                "request",
                f"It takes {len(self.content) / 2**20:,.1f} MiB, and the limit is {MOST_MESSAGE_BYTES >> 20} MiB: "
                "send fewer records at a time.",
            )
        if timeout is not None and not 0 < timeout < 1e9:
            raise errors.InvalidInputError("timeout", "Give a positive number of seconds, or None for no limit.")
        self._endpoint = endpoint
        self._timeout = timeout
        self._patience = endpoint.patience
        # The event that holds the result of a stream, once it has come.
        self.last_event: Any = None
        self._request_id = secrets.token_hex(8)
        self._began = time.monotonic()
        self._deadline = None if timeout is None else self._began + timeout
        self._seen: set[tuple[str, str]] = set()
        self._waited, self._failures, self._costly = 0.0, 0, 0

    def begin(self) -> dict[str, Any]:
        """The keywords of the next attempt."""
        self._began = time.monotonic()
        remaining = None if self._deadline is None else max(0.0, self._deadline - self._began)
        about = ("x-request-id", self._request_id), ("sidesway-request-bytes", str(len(self.content)))
        return {"timeout": remaining, "metadata": about + self._endpoint.authorisation()}

    def heed(self, headers: Trailers) -> None:
        """Logs why the server says that the call must wait. Unless logging is set up, that goes to standard error."""
        if (notice := dict(tuple(headers or ())).get("sidesway-notice")) and ("notice", notice) not in self._seen:
            self._seen.add(("notice", notice))
            _log.warning("%s", notice)

    def deliveries(self, event: Any, on_run: Callback | None, on_event: Callback | None) -> list[tuple[Callback, Any]]:
        """The callbacks due for an event. A resumed stream starts again from its beginning, so many are repeats."""
        self._endpoint.has_answered = True
        kind = event.WhichOneof("event")
        name = event.run.id if kind == "run" else event.curve.record if kind == "curve" else ""
        if kind is None or (kind, name) in self._seen:
            return []
        if kind != "heartbeat":
            self._seen.add((kind, name))
            self._waited, self._failures, self._costly = 0.0, 0, 0
        if kind == "result":
            self.last_event = event
        due = [(on_run, event.run)] if on_run is not None and kind == "run" else []
        return due if on_event is None else [*due, (on_event, event)]

    def succeeded(self, trailers: Trailers) -> None:
        self._endpoint.has_answered = True
        if versions := dict(tuple(trailers or ())).get("sidesway-versions"):
            self._endpoint.versions = dict(pair.partition("=")[::2] for pair in versions.split(","))

    def delay_after(self, failure: Any | None) -> float:
        """The seconds to wait before the next attempt. Raises the error for the caller if there is to be none.

        `failure` is gRPC's error, or None if the call ended with neither an error nor a result.
        """
        self._endpoint.check_open()
        if failure is None:
            return self._delay("UNAVAILABLE", "the call ended before its result", {})
        return self._delay(failure.code().name, failure.details() or "", _details(failure.trailing_metadata()))

    def _delay(self, code: str, text: str, details: dict[str, Any]) -> float:
        endpoint, is_ours = self._endpoint, "RequestInfo" in details
        endpoint.has_answered |= is_ours
        backoff = min(_LONGEST_DELAY_S, _FIRST_DELAY_S * 2 ** min(self._failures, 10))
        if "RetryInfo" in details:
            # Never sooner than asked, and spread out, so that callers turned away together do not return together.
            asked = details["RetryInfo"].retry_delay.ToTimedelta().total_seconds()
            delay, patience = max(asked, 0.01) * random.uniform(1.0, 1.3), self._patience
            kind = errors.ServerBusyError if code == "RESOURCE_EXHAUSTED" else errors.ServerUnavailableError
            error: errors.SideswayError = kind(f"{text} Try again later.")
        elif code in _BROKEN and not is_ours:
            if endpoint.embedded and endpoint.embedded.has_ended():
                raise errors.ServerUnavailableError(f"The embedded server has ended: {endpoint.embedded.last_words()}")
            is_stranger = not endpoint.has_answered and any(sign in text.lower() for sign in _NEVER_CONNECTED)
            endpoint.has_answered |= not is_stranger
            delay = backoff * random.uniform(0.8, 1.2)
            patience = min(self._patience, _STRANGER_S) if is_stranger else self._patience
            error = errors.ServerUnavailableError(self._absence(text, is_stranger))
        else:
            raise self._named(self._final(code, text, details))
        self._failures += 1
        self._waited += delay
        self._costly += time.monotonic() - self._began > _COSTLY_S
        if self._waited > patience or self._costly >= _MOST_COSTLY:
            raise self._named(error)
        if self._deadline is not None and time.monotonic() + delay >= self._deadline:
            raise self._named(
                errors.DeadlineError(f"The timeout of {self._timeout:g} s leaves no time to retry. {error}")
            )
        return delay

    def _absence(self, text: str, is_stranger: bool) -> str:
        target, why = self._endpoint.target(), re.sub(r"^.*last error: ([A-Z]+: )?", "", text)[:300]
        if not is_stranger:
            return f"The server at {target} went away and did not come back ({why})."
        if "refused" in why or "resol" in text:
            cure = "check the address, and that `sidesway serve` is running there"
        elif self._endpoint.uses_tls:
            cure = "check the address, that the server uses TLS, and the certificates on both sides"
        else:
            cure = "check the address, and whether the server needs TLS"
        return f"No server answers at {target}: {cure} ({why})."

    def _final(self, code: str, text: str, details: dict[str, Any]) -> errors.SideswayError:
        if "BadRequest" in details and (violations := details["BadRequest"].field_violations):
            return errors.InvalidInputError(violations[0].field, violations[0].description)
        if code == "INVALID_ARGUMENT":
            return errors.InvalidInputError("", text)
        if code == "FAILED_PRECONDITION":
            return errors.UnstableFrameError(text)
        if code in ("UNAUTHENTICATED", "PERMISSION_DENIED"):
            return errors.AuthenticationError(f"{text} The client takes its token from `token=` or SIDESWAY_TOKEN.")
        if code == "DEADLINE_EXCEEDED":
            limit = f"its timeout of {self._timeout:g} s" if self._timeout else "a proxy's time limit"
            return errors.DeadlineError(f"The call passed {limit}, and was stopped.")
        if code == "RESOURCE_EXHAUSTED" and "larger than max" in text:
            # Sidesway's own refusal names the size and the limit. That of gRPC, or of a proxy, does not name the flag.
            own = text.partition("Message larger than max: ")[2] if "--max-message-mib" in text else ""
            said = f"Its {own}" if own else f"{text.rstrip('.')}. The server's limit is set by --max-message-mib."
            return errors.InvalidInputError("request", f"{said} Send fewer records at a time.")
        if code == "RESOURCE_EXHAUSTED":
            return errors.ServerBusyError(text)
        if code == "UNIMPLEMENTED":
            return errors.ServerError(
                f"The server at {self._endpoint.target()} is not Sidesway, or is too old for this."
            )
        return errors.ServerError(text if self._endpoint.embedded else f"{text} (Request {self._request_id}.)")

    def _named(self, error: errors.SideswayError) -> errors.SideswayError:
        error.request_id = self._request_id
        return error


def _details(trailers: Trailers) -> dict[str, Any]:
    """The details of a status that we understand, by the name of their type."""
    found = {}
    try:
        status = status_pb2.Status.FromString(dict(tuple(trailers or ())).get("grpc-status-details-bin", b""))
        for packed in status.details:
            for kind in (error_details_pb2.BadRequest, error_details_pb2.RetryInfo, error_details_pb2.RequestInfo):
                if packed.Is(kind.DESCRIPTOR):
                    found[kind.DESCRIPTOR.name] = kind.FromString(packed.value)
    except DecodeError:
        return {}
    return found
