"""The log: one JSON object a line on standard error, with the id of the request that it concerns."""

import json
import logging
import sys
from contextvars import ContextVar
from datetime import UTC, datetime

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime"}


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        head = {"time": moment, "level": record.levelname.lower(), "event": record.getMessage()}
        details = {key: value for key, value in vars(record).items() if key not in _STANDARD}
        if request := request_id.get():
            details["request_id"] = request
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
