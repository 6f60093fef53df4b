"""TLS, with certificates that are read again when their files change."""

import logging
import ssl
from contextlib import suppress
from pathlib import Path

import grpc

from sidesway_server.service.settings import BadSettings, Settings, flag

_log = logging.getLogger(__name__)

# The certificate chain, its key, and the clients' authority if there is one.
_Pems = tuple[bytes, bytes, bytes | None]


def tls_credentials(settings: Settings) -> grpc.ServerCredentials | None:
    if not settings.tls_cert:
        return None
    seen: _Pems | None = _read(settings)

    def renewed() -> grpc.ServerCertificateConfiguration | None:
        """gRPC asks before each handshake, and keeps what it has if the answer is None."""
        nonlocal seen
        before, seen = seen, None
        with suppress(BadSettings):
            seen = _read(settings)
        if seen == before:
            return None
        try:
            configuration = _checked(seen or _read(settings), settings)
        except BadSettings as error:
            # As when the certificate has been replaced, and its key not yet.
            _log.warning("new certificates unusable; keeping the old", extra={"error": str(error)})
            return None
        _log.info("certificates reloaded")
        return configuration

    first = _checked(seen or _read(settings), settings)
    return grpc.dynamic_ssl_server_credentials(first, renewed, bool(settings.tls_client_ca))  # type: ignore[arg-type]


def _read(settings: Settings) -> _Pems:
    def pem(name: str) -> bytes:
        try:
            return Path(getattr(settings, name)).read_bytes()
        except OSError as error:
            raise BadSettings(f"The file of {flag(name)} cannot be read: {error.strerror}.") from None

    return pem("tls_cert"), pem("tls_key"), pem("tls_client_ca") if settings.tls_client_ca else None


def _checked(pems: _Pems, settings: Settings) -> grpc.ServerCertificateConfiguration:
    """Of files that do not fit, gRPC would say only that it cannot bind the port."""
    chain, key, authority = pems
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(settings.tls_cert, settings.tls_key, password=lambda: b"")
    except OSError as error:
        raise BadSettings(
            f"--tls-cert and --tls-key must be a certificate and its own unencrypted key, in PEM ({_reason(error)})."
        ) from None
    if settings.tls_client_ca:
        try:
            context.load_verify_locations(settings.tls_client_ca)
        except OSError as error:
            raise BadSettings(f"--tls-client-ca must hold certificates in PEM ({_reason(error)}).") from None
    return grpc.ssl_server_certificate_configuration([(key, chain)], authority)


def _reason(error: OSError) -> str | None:
    return error.reason if isinstance(error, ssl.SSLError) else error.strerror
