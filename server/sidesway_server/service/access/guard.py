"""The guard that asks for a token on every RPC but health."""

from collections.abc import Awaitable, Callable
from typing import Any

import grpc

from sidesway_server.service.access.callers import presented
from sidesway_server.service.access.tokens import Tokens, Unauthenticated
from sidesway_server.service.servicer import Servicer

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
                self._tokens.check(presented(call.invocation_metadata))
            except Unauthenticated as error:
                return self._servicer.refusing(call.method, error)
        return await continuation(call)
