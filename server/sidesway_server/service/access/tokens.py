"""Bearer tokens, and the names of those who hold them. No message here ever holds a token."""

import hashlib
import hmac
import logging
import re
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from sidesway_server.service.settings import BadSettings

_log = logging.getLogger(__name__)
LEAST_CHARACTERS = 16
_REREAD_S = 1.0
_TOKEN = re.compile(r"[\x21-\x7e]+")
_LINE = re.compile(rf"(?:([\w.@-]{{1,64}}):[ \t]+)?([\x21-\x7e]{{{LEAST_CHARACTERS},}})", re.ASCII)
# An unnamed token may hold a colon, so this is one token, though a name was probably meant.
_JOINED = re.compile(rf"[\w.@-]{{1,64}}:[\x21-\x7e]{{{LEAST_CHARACTERS},}}", re.ASCII)
_JOINED_CURE = "the whole line is the token: if it starts with a name, put a space after the colon"
_FORM = (
    f"a token needs at least {LEAST_CHARACTERS} ASCII characters, and no spaces. `NAME: ` may come before it, of up to "
    "64 letters, digits and `_.@-`"
)


class Unauthenticated(Exception):
    """The call has no token that the server knows."""


@dataclass(frozen=True)
class Holder:
    """The line of a token in its file, and the name given there, if any."""

    line: int
    name: str | None = None
    seems_named: bool = False


class Tokens:
    """The tokens that are accepted: fixed ones, or those of a file, which may change while the server runs."""

    def __init__(self, fixed: Iterable[str] = (), path: Path | None = None) -> None:
        self._path = path
        self._holders = {_digest(token): Holder(line) for line, token in enumerate(fixed, 1)}
        # What is wrong with the file's lines, by their numbers.
        self.bad_lines: dict[int, str] = {}
        if path:
            self._load(path)
        self._read_at = time.monotonic()

    def check(self, headers: list[str]) -> Holder:
        """`headers` are the values of the call's `authorization` metadata."""
        if not headers:
            raise Unauthenticated("This server needs a token: send `authorization: Bearer TOKEN`.")
        scheme, _, token = headers[0].partition(" ")
        if len(headers) > 1 or scheme.lower() != "bearer" or not _TOKEN.fullmatch(token.strip()):
            raise Unauthenticated("The credentials are malformed: send one `authorization: Bearer TOKEN`.")
        self.refresh()
        offered = _digest(token.strip())
        if not (found := [holder for known, holder in self._holders.items() if hmac.compare_digest(offered, known)]):
            raise Unauthenticated("This server does not accept the token.")
        return found[0]

    def refresh(self) -> None:
        if self._path and time.monotonic() - self._read_at >= _REREAD_S:
            self._read_at = time.monotonic()
            try:
                self._load(self._path)
            except BadSettings as error:
                # Emptying the file must revoke its tokens, not keep them.
                if self._holders:
                    _log.error("token file unusable; refusing every call", extra={"error": str(error)})
                self._holders = {}

    @property
    def count(self) -> int:
        return len(self._holders)

    def _load(self, path: Path) -> None:
        logged, (holders, self.bad_lines) = self.bad_lines, _read(path)
        if not holders:
            line, fault = next(iter(self.bad_lines.items()), (0, ""))
            where = f", line {line}: {fault}" if line else " holds no token: put one on each line"
            raise BadSettings(f"{path}{where}. `openssl rand -hex 32` makes one.")
        for line, fault in sorted(self.bad_lines.items() - logged.items()):
            _log.error("line of the token file ignored", extra={"line": line, "error": fault})
        for digest, holder in holders.items():
            if holder.seems_named and digest not in self._holders:
                _log.warning("token has no name", extra={"line": holder.line, "error": _JOINED_CURE})
        self._holders = holders


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()


def _read(path: Path) -> tuple[dict[bytes, Holder], dict[int, str]]:
    """The holder of each token, by its digest, and the fault of each line that gives none."""
    try:
        lines = [line.strip() for line in path.read_text("utf-8-sig", errors="replace").splitlines()]
    except OSError as error:
        # The path is left out, in case a token was given in its place.
        raise BadSettings(f"The file of --token-file cannot be read: {error.strerror}.") from None
    holders: dict[bytes, Holder] = {}
    faults = {}
    for number, line in enumerate(lines, 1):
        if not line or line.startswith("#"):
            continue
        match = _LINE.fullmatch(line)
        # A name whose token was left out must not become a token that anyone could guess.
        if not match or re.fullmatch(r"[\w.@-]+:", line, re.ASCII):
            faults[number] = _FORM
            continue
        holder = Holder(number, match[1], seems_named=bool(_JOINED.fullmatch(line)))
        if (first := holders.setdefault(_digest(match[2]), holder)).name != holder.name:
            faults[number] = f"line {first.line} has this token already, under another name"
    return holders, faults
