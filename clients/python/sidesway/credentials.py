"""How the client proves who it is, and checks who the server is."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from sidesway.errors import AuthenticationError, FileError, InvalidInputError

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Tls:
    """TLS to the server. `Tls()` trusts the public authorities; `cert` and `key` make it mutual. Files are PEM."""

    # The authority that signed the server's certificate.
    ca: PathLike | None = None
    cert: PathLike | None = None
    key: PathLike | None = None
    # The name on the server's certificate, if it is not the host of the address.
    server_name: str | None = None

    def pems(self) -> tuple[bytes | None, bytes | None, bytes | None]:
        """The authority, the key and the certificate."""
        if (self.cert is None) != (self.key is None):
            raise InvalidInputError("tls", "Mutual TLS needs both the client's certificate and its key.")
        return _pem(self.ca, "CERTIFICATE"), _pem(self.key, "PRIVATE KEY"), _pem(self.cert, "CERTIFICATE")


def choose_tls(given: Tls | bool | None) -> Tls | None:
    """What was given, or else what the environment says."""
    if given is not None:
        return given if isinstance(given, Tls) else Tls() if given else None
    names = ("CA_FILE", "CLIENT_CERT", "CLIENT_KEY", "SERVER_NAME")
    values = [os.environ.get(f"SIDESWAY_{name}") or None for name in names]
    switch = os.environ.get("SIDESWAY_TLS", "").strip().lower()
    if switch in ("0", "false", "no", "off"):
        return None
    return Tls(*values) if switch or any(values) else None


def choose_token(given: str | None) -> str | None:
    """What was given, or else SIDESWAY_TOKEN, or else the first token in SIDESWAY_TOKEN_FILE."""
    token = given if given is not None else os.environ.get("SIDESWAY_TOKEN") or None
    if token is None and (path := os.environ.get("SIDESWAY_TOKEN_FILE")):
        try:
            lines = Path(path).read_text("utf-8-sig", errors="replace").splitlines()
        except OSError as error:
            raise FileError(f"The file of SIDESWAY_TOKEN_FILE cannot be read: {error.strerror}.") from None
        token = next((line for line in map(str.strip, lines) if line and not line.startswith("#")), None)
        # A line of the server's file may name its caller.
        token = token and re.sub(r"^[\w.@-]+:[ \t]+", "", token)
    token = (token or "").strip()
    # Checked here because gRPC would quote the token in its own error.
    if token and not re.fullmatch(r"[\x21-\x7e]{1,4000}", token):
        raise AuthenticationError("The token is malformed: it may hold only ASCII characters, and no spaces.")
    return token or None


def _pem(path: PathLike | None, kind: str) -> bytes | None:
    if path is None:
        return None
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise FileError(f"The TLS {kind.lower()} file cannot be read: {error.strerror}.") from None
    if f"{kind}-----".encode() not in content:
        raise FileError(f"{path} holds no {kind.lower()} in PEM form.")
    return content
