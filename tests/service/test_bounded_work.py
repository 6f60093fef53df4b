"""No work outlives its call."""

import grpc
import numpy as np
import pytest

from sidesway_server.formulas.spectra import oscillator_peaks
from tests.support.heavy_calls import channel_to, heavy_requests, start
from tests.support.jobs import small_frame, suite
from tests.support.processes import Server, health, wait_until


@pytest.fixture(scope="module")
def server():
    # The burst outweighs the default queue, which turns calls away if they are all weighed before their deadline.
    with Server("--workers=1", "--no-store", "--drain-s=0.5", "--max-queue-mib=4096") as started:
        yield started


def test_spectra_that_are_spread_over_the_workers_come_back_in_order(client):
    records, periods = [*suite(5, 30_000), *suite(8)[5:]], np.geomspace(0.1, 3, 20)
    for record, spectrum in zip(records, client.spectra(records, periods_s=periods).records, strict=True):
        assert spectrum.record == record.name
        assert spectrum.sa_g[7] == oscillator_peaks(np.array(record.accelerations_g), 0.01, periods[7])[0]


def test_a_burst_of_heavy_calls_leaves_nothing_behind_when_it_expires_or_the_server_stops(server):
    def at_work():
        return sum(server.metric(name) for name in ("calls_in_progress", "busy_threads", "busy_workers", "queue_depth"))

    requests = heavy_requests()
    with channel_to(server) as channel, server.connect() as client:
        # Once each has been refused, its procedure is loaded.
        assert {start(channel, name, b"", 60).code() for name in requests} == {grpc.StatusCode.INVALID_ARGUMENT}
        calls = [(name, start(channel, name, content, 2.0)) for name, content in requests.items() for _ in range(2)]
        assert health(server.address) == "SERVING"
        ends = {(name, call.code(), call.details()) for name, call in calls}
        assert {code for _, code, _ in ends} == {grpc.StatusCode.DEADLINE_EXCEEDED}, ends
        # The work that was asked for would take many times as long as these limits.
        wait_until(lambda: not at_work(), limit=15)
        assert client.modes(small_frame(), timeout=15).modes

        calls = [start(channel, name, content, 600) for name, content in requests.items()]
        wait_until(lambda: server.metric("calls_in_progress") == len(calls))
        wait_until(lambda: server.metric("busy_workers") and server.metric("busy_threads"))
        server.process.terminate()
        assert server.process.wait(15) == 0
    assert not any("Traceback" in line for line in server.lines), server.lines
