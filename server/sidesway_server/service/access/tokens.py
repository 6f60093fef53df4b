"""Bearer tokens. No message here ever holds one."""

import hashlib
import hmac
import logging
import re
import time
from collections.abc import Iterable
from pathlib import Path

from sidesway_server.service.settings import BadSettings

_log = logging.getLogger(__name__)
LEAST_CHARACTERS = 16
_REREAD_S = 1.0
_TOKEN = re.compile(r"[\x21-\x7e]+")


class Unauthenticated(Exception):
    """The call has no token that the server knows."""


class Tokens:
    """The tokens that are accepted: fixed ones, or those of a file, which may change while the server runs."""

    def __init__(self, fixed: Iterable[str] = (), path: Path | None = None) -> None:
        self._path = path
        self._digests = _read(path) if path else [_digest(token) for token in fixed]
        self._read_at = time.monotonic()

    def check(self, headers: list[str]) -> None:
        """`headers` are the values of the call's `authorization` metadata."""
        if not headers:
            raise Unauthenticated("This server needs a token: send `authorization: Bearer TOKEN`.")
        scheme, _, token = headers[0].partition(" ")
        if len(headers) > 1 or scheme.lower() != "bearer" or not _TOKEN.fullmatch(token.strip()):
            raise Unauthenticated("The credentials are malformed: send one `authorization: Bearer TOKEN`.")
        self._refresh()
        offered = _digest(token.strip())
        if not sum(hmac.compare_digest(offered, known) for known in self._digests):
            raise Unauthenticated("This server does not accept the token.")

    def _refresh(self) -> None:
        if self._path and time.monotonic() - self._read_at >= _REREAD_S:
            self._read_at = time.monotonic()
            try:
                self._digests = _read(self._path)
            except BadSettings as error:
                # Emptying the file must revoke its tokens, not keep them.
                if self._digests:
                    _log.error("token file unusable; refusing every call", extra={"error": str(error)})
                self._digests = []


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()


def _read(path: Path) -> list[bytes]:
    try:
        lines = [line.strip() for line in path.read_text("utf-8-sig", errors="replace").splitlines()]
    except OSError as error:
        # The path is left out, in case a token was given in its place.
        raise BadSettings(f"The file of --token-file cannot be read: {error.strerror}.") from None
    tokens = {number: line for number, line in enumerate(lines, 1) if line and not line.startswith("#")}
    for number, token in tokens.items():
        if len(token) < LEAST_CHARACTERS or not _TOKEN.fullmatch(token):
            raise BadSettings(
                f"{path}, line {number}: a token needs at least {LEAST_CHARACTERS} ASCII characters, and no spaces. "
                "`openssl rand -hex 32` makes one."
            )
    if not tokens:
        raise BadSettings(f"{path} holds no token: put one on each line. `openssl rand -hex 32` makes one.")
    return [_digest(token) for token in tokens.values()]
