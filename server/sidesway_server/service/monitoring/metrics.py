"""Prometheus metrics. No label takes its value from a request, and the names of callers are bounded in number."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, start_http_server
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.metrics import disable_created_metrics
from prometheus_client.registry import Collector

from sidesway_server.service.access.admission import Admission
from sidesway_server.service.access.tokens import Tokens
from sidesway_server.service.rpcs import RPCS
from sidesway_server.service.settings import BadSettings
from sidesway_server.service.threads import Threads
from sidesway_server.workers.pool import Pool

_BUCKETS_S = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900, 3600, 14400)
# These exist from the start: Prometheus sees no increase in a series whose first sample is already 1.
_WATCHED_CODES = ("OK", "INTERNAL", "RESOURCE_EXHAUSTED", "UNAUTHENTICATED", "UNAVAILABLE")
# Callers after the first so many share a label, which no name can be.
MOST_CALLERS = 100
_OTHERS = "(others)"


class Metrics(Collector):
    def __init__(self, pool: Pool, admission: Admission, threads: Threads, tokens: Tokens | None) -> None:
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self._pool = pool
        self._admission = admission
        self._threads = threads
        self._tokens = tokens or Tokens()
        self._names: set[str] = set()
        self._registry = registry = CollectorRegistry()
        self._calls = Counter("sidesway_calls", "Calls that have ended.", ["method", "code"], registry=registry)
        self._seconds = Histogram(
            "sidesway_call_duration_seconds", "How long calls took.", ["method"], buckets=_BUCKETS_S, registry=registry
        )
        self._by_caller = Counter("sidesway_caller_calls", "Calls by caller.", ["caller", "code"], registry=registry)
        self._runs_by_caller = Counter("sidesway_caller_runs", "Runs of ended streams.", ["caller"], registry=registry)
        for rpc in RPCS:
            self._seconds.labels(rpc.name)
            for code in _WATCHED_CODES:
                self._calls.labels(rpc.name, code)
        ProcessCollector(registry=registry)
        registry.register(self)

    def serve(self, host: str, port: int) -> int:
        """Serves from a thread that ends with the process. Returns the port."""
        try:
            server, _ = start_http_server(port, host.strip("[]"), self._registry)
        except OSError as error:
            raise BadSettings(f"Cannot listen on --metrics-port {port}: {error.strerror}.") from None
        return server.server_port

    def observe(self, method: str, code: str, seconds: float, caller: str | None, runs: int) -> None:
        self._calls.labels(method, code).inc()
        self._seconds.labels(method).observe(seconds)
        if caller:
            self._by_caller.labels(self._label(caller), code).inc()
            self._runs_by_caller.labels(self._label(caller)).inc(runs)

    def _label(self, caller: str) -> str:
        if len(self._names) < MOST_CALLERS:
            self._names.add(caller)
        return caller if caller in self._names else _OTHERS

    def collect(self) -> Iterator[Metric]:
        pool, tally, admission = self._pool, self._pool.tally, self._admission
        waiting = pool.waiting | {"thread": self._threads.waiting}
        streams: defaultdict[str, int] = defaultdict(int)
        for caller, count in admission.streams.items():
            streams[self._label(caller)] += count
        yield _gauges("sidesway_caller_streams", "Streams in progress by caller.", "caller", streams)
        yield GaugeMetricFamily("sidesway_busy_threads", "Threads at work in the server itself.", self._threads.busy)
        yield GaugeMetricFamily("sidesway_tokens", "Tokens that are accepted.", self._tokens.count)
        yield GaugeMetricFamily("sidesway_bad_token_lines", "Lines that are ignored.", len(self._tokens.bad_lines))
        yield GaugeMetricFamily("sidesway_ready", "Whether there is a worker to use.", pool.backend.ready)
        yield GaugeMetricFamily("sidesway_workers", "Jobs that can execute at once.", pool.backend.size)
        yield GaugeMetricFamily("sidesway_busy_workers", "Workers that hold a job of this server's.", pool.busy)
        yield _gauges("sidesway_queue_depth", "Jobs that wait for a worker or thread.", "kind", waiting)
        yield _gauges("sidesway_calls_in_progress", "Calls that were admitted.", "kind", admission.in_progress)
        yield GaugeMetricFamily("sidesway_request_bytes", "The weight of calls in progress.", admission.request_bytes)
        yield _counters("sidesway_runs", "IDA runs that were executed.", "outcome", tally.runs)
        yield CounterMetricFamily("sidesway_run_seconds", "Time that workers spent on them.", tally.run_seconds)
        yield _counters("sidesway_worker_restarts", "Engine processes that were replaced.", "reason", tally.restarts)
        yield _counters("sidesway_store_lookups", "Runs looked for in the store.", "result", tally.store_lookups)
        yield CounterMetricFamily("sidesway_store_errors", "Failures of the store.", tally.store_errors)
        yield CounterMetricFamily("sidesway_records_sent", "Records sent to Dask workers.", tally.records_sent)


def _gauges(name: str, meaning: str, label: str, values: Mapping[str, int]) -> Metric:
    family = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


def _counters(name: str, meaning: str, label: str, values: Mapping[str, int]) -> Metric:
    family = CounterMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family
