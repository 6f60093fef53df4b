"""The log: one JSON object a line on standard error, with the request, caller and trace that it concerns."""

import json
import logging
import re
import sys
from contextvars import ContextVar
from datetime import UTC, datetime

_about_call: ContextVar[dict[str, str]] = ContextVar("about_call")
# W3C Trace Context. Versions after 00 may add fields, and ids of zeros mean none.
_TRACEPARENT = re.compile(
    r"(?!ff|00-.{53})[0-9a-f]{2}-(?!0{32})([0-9a-f]{32})-(?!0{16})([0-9a-f]{16})-[0-9a-f]{2}(-.*)?"
)
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime"}


def note(**facts: str | None) -> None:
    """Adds facts to every later line of the log about the call in progress."""
    _about_call.set(_about_call.get({}) | {key: value for key, value in facts.items() if value})


def noted(key: str) -> str | None:
    return _about_call.get({}).get(key)


def trace_ids(traceparent: str) -> dict[str, str]:
    match = _TRACEPARENT.fullmatch(traceparent)
    return {"trace_id": match[1], "span_id": match[2]} if match else {}


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        head = {"time": moment, "level": record.levelname.lower(), "event": record.getMessage()}
        details = {key: value for key, value in vars(record).items() if key not in _STANDARD}
        details |= _about_call.get({})
        if not record.name.startswith("sidesway_server"):
            details["logger"] = record.name
        if record.exc_info:
            details["exception"] = self.formatException(record.exc_info)
        if self._as_json:
            return json.dumps(head | details, default=str)
        # Values are quoted as in JSON, so that a caller's text cannot forge a line.
        pairs = (f"{key}={json.dumps(value, default=str)}" for key, value in details.items())
        return " ".join([*head.values(), *pairs])


def start_logging(level: str, form: str) -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Formatter(form == "json"))
    # Libraries log only their warnings: at debug level they print what passes through them, credentials and all.
    logging.basicConfig(level=logging.ERROR if level == "error" else logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("sidesway_server").setLevel(level.upper())
    logging.captureWarnings(True)
