"""TLS, and the guard that asks for a token on every RPC but health."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import grpc

from sidesway_server.service.access.tokens import Tokens, Unauthenticated
from sidesway_server.service.servicer import Servicer
from sidesway_server.service.settings import BadSettings, Settings, flag

_OPEN_TO_ALL = "/grpc.health.v1.Health/"


class TokenGuard(grpc.aio.ServerInterceptor):
    """Refuses a call from its headers, before its request is read."""

    def __init__(self, tokens: Tokens, servicer: Servicer) -> None:
        self._tokens = tokens
        self._servicer = servicer

    async def intercept_service(self, continuation: Callable[[Any], Awaitable[Any]], handler_call_details: Any) -> Any:
        call = handler_call_details
        if not call.method.startswith(_OPEN_TO_ALL):
            try:
                self._tokens.check([value for key, value in call.invocation_metadata or () if key == "authorization"])
            except Unauthenticated as error:
                return self._servicer.refusing(call.method, error)
        return await continuation(call)


def tls_credentials(settings: Settings) -> grpc.ServerCredentials | None:
    if not settings.tls_cert:
        return None
    chain, key = _pem(settings, "tls_cert"), _pem(settings, "tls_key")
    authority = _pem(settings, "tls_client_ca") if settings.tls_client_ca else None
    _check_pems(settings)
    return grpc.ssl_server_credentials([(key, chain)], authority, require_client_auth=authority is not None)


def _pem(settings: Settings, name: str) -> bytes:
    try:
        return Path(getattr(settings, name)).read_bytes()
    except OSError as error:
        raise BadSettings(f"The file of {flag(name)} cannot be read: {error.strerror}.") from None


def _check_pems(settings: Settings) -> None:
    """gRPC would say only that it cannot bind the port."""
    import ssl

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(settings.tls_cert, settings.tls_key, password=lambda: b"")
    except ssl.SSLError as error:
        raise BadSettings(
            f"--tls-cert and --tls-key must be a certificate and its own unencrypted key, in PEM ({error.reason})."
        ) from None
    if settings.tls_client_ca:
        try:
            context.load_verify_locations(settings.tls_client_ca)
        except ssl.SSLError as error:
            raise BadSettings(f"--tls-client-ca must hold certificates in PEM ({error.reason}).") from None
