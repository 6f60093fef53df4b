"""The open ports: the service with reflection, health and metrics."""

import asyncio
import logging
from typing import Any

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc

from sidesway_server.service.access.admission import Admission
from sidesway_server.service.access.certificates import tls_credentials
from sidesway_server.service.access.guard import TokenGuard
from sidesway_server.service.access.tokens import Tokens
from sidesway_server.service.rpcs import SERVICE
from sidesway_server.service.servicer import Observer, Servicer, versions
from sidesway_server.service.settings import MIB, BadSettings, Settings
from sidesway_server.service.threads import Threads
from sidesway_server.workers.pool import Pool

_log = logging.getLogger(__name__)
# The health service that answers for as long as the event loop turns. The others answer for readiness.
LIVENESS = "liveness"
# The Python client pings as often. A server hangs up on a client that pings more often than it allows.
KEEPALIVE_MS = 30_000
KEEPALIVE_TIMEOUT_MS = 20_000
LEAST_PING_INTERVAL_MS = 10_000


class Listener:
    def __init__(self, settings: Settings, pool: Pool, tokens: Tokens | None, threads: Threads) -> None:
        self._settings = settings
        self._pool = pool
        self._admission = Admission(settings)
        self._health = health.aio.HealthServicer()
        self._draining = self._has_been_ready = False
        self.ports: dict[str, int] = {}

        servicer = Servicer(settings, pool, self._admission, tokens, self._start_metrics(threads, tokens))
        guards = [TokenGuard(tokens, servicer)] if tokens else []
        self._server = grpc.aio.server(handlers=[servicer.handlers()], interceptors=guards, options=_options(settings))
        self._bind(self._server, "port", tls_credentials(settings))
        self._servers = [self._server]
        if settings.health_port is not None:
            # Kubernetes' gRPC probes speak no TLS.
            self._servers.append(grpc.aio.server(options=[("grpc.so_reuseport", 0)]))
            self._bind(self._servers[-1], "health_port", None)
        for server in self._servers:
            health_pb2_grpc.add_HealthServicer_to_server(self._health, server)
        if not settings.embedded:
            from grpc_reflection.v1alpha import reflection

            names = (SERVICE.full_name, health.SERVICE_NAME, reflection.SERVICE_NAME)
            reflection.enable_server_reflection(names, self._server)

    async def start(self) -> None:
        settings = self._settings
        await self._health.set(LIVENESS, health_pb2.HealthCheckResponse.SERVING)
        await self.report_health()
        for server in self._servers:
            await server.start()
        about = {"address": settings.address(self.ports["port"]), "tls": bool(settings.tls_cert)}
        _log.info("listening", extra=about | self.ports | {"versions": versions()})
        if settings.token_file and not (settings.on_loopback or settings.tls_cert):
            _log.warning("tokens cross the network in the clear unless a proxy or mesh adds TLS")

    async def report_health(self) -> None:
        statuses = health_pb2.HealthCheckResponse
        # Replicas share their Dask cluster. If all turned unready with it, the service would vanish from DNS, whereas
        # a replica that stays tells its callers when to come back.
        self._has_been_ready |= self._pool.backend.ready
        status = statuses.SERVING if self._has_been_ready and not self._draining else statuses.NOT_SERVING
        for name in ("", SERVICE.full_name):
            await self._health.set(name, status)

    async def drain(self) -> None:
        """Turn health off, take no more calls, and give those in progress time to end."""
        self._draining = True
        await self.report_health()
        _log.info("draining", extra=dict(self._admission.in_progress))
        await asyncio.sleep(self._settings.drain_delay_s)
        closing = asyncio.ensure_future(self._server.stop(self._settings.drain_s))
        idle = asyncio.ensure_future(self._admission.idle.wait())
        try:
            await asyncio.wait([closing, idle], return_when=asyncio.FIRST_COMPLETED)
        finally:
            idle.cancel()
        # Time for the last responses to leave, but not for health watchers, which never end.
        await asyncio.wait([closing], timeout=1.0)

    async def close(self) -> None:
        # With no grace at all, gRPC ends its connections with an error, which a client that is closing prints.
        await asyncio.gather(*(server.stop(0.2) for server in self._servers))
        await asyncio.wait([asyncio.ensure_future(self._admission.idle.wait())], timeout=2.0)

    def _start_metrics(self, threads: Threads, tokens: Tokens | None) -> Observer:
        if self._settings.metrics_port is None:
            return lambda *call: None
        from sidesway_server.service.monitoring.metrics import Metrics

        metrics = Metrics(self._pool, self._admission, threads, tokens)
        self.ports["metrics_port"] = metrics.serve(self._settings.host, self._settings.metrics_port)
        return metrics.observe

    def _bind(self, server: grpc.aio.Server, name: str, credentials: grpc.ServerCredentials | None) -> None:
        address = self._settings.address(getattr(self._settings, name))
        try:
            port = server.add_secure_port(address, credentials) if credentials else server.add_insecure_port(address)
        except RuntimeError:
            raise BadSettings(
                f"Cannot listen on {address}: the port is taken, or the address is not this machine's. "
                f"Give another --{name.replace('_', '-')} or --host."
            ) from None
        self.ports[name] = port


def _options(settings: Settings) -> list[tuple[str, Any]]:
    options = {
        # By default a second server shares a taken port in silence, and gets half of its calls.
        "grpc.so_reuseport": 0,
        "grpc.max_receive_message_length": settings.max_message_mib * MIB,
        "grpc.max_send_message_length": settings.max_message_mib * MIB,
        "grpc.keepalive_permit_without_calls": 1,
        "grpc.http2.min_ping_interval_without_data_ms": LEAST_PING_INTERVAL_MS,
        "grpc.http2.max_pings_without_data": 0,
    }
    # An embedded server's client may be stopped in a debugger or by Ctrl-Z, and its death is noticed otherwise.
    if not settings.embedded:
        options |= {"grpc.keepalive_time_ms": KEEPALIVE_MS, "grpc.keepalive_timeout_ms": KEEPALIVE_TIMEOUT_MS}
        options["grpc.http2.ping_timeout_ms"] = KEEPALIVE_TIMEOUT_MS
    # With no limit on the grace that follows, streams in progress run on to their end.
    if settings.max_connection_age_s:
        options["grpc.max_connection_age_ms"] = round(1000 * settings.max_connection_age_s)
    return list(options.items())
