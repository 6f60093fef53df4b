"""Turns and the bounded queue, as callers meet them."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from datetime import datetime
from itertools import pairwise

import grpc
import numpy as np
import pytest
from google.rpc import error_details_pb2, status_pb2

import sidesway
from sidesway.v1.ida_pb2 import RunIdaRequest
from sidesway.v1.service_pb2_grpc import SideswayServiceStub
from tests.support.jobs import endless, frame_of, small_frame, suite
from tests.support.processes import Server, wait_until

DELAY_S = 0.3


@pytest.fixture(scope="module")
def server():
    queue = ("--max-streams=2", "--max-queue-mib=3", f"--retry-delay-s={DELAY_S}")
    with Server("--workers=1", "--no-store", *queue) as started:
        yield started


@asynccontextmanager
async def occupied(server, streams, records=1):
    async with sidesway.connect_async(server.address) as client:
        calls = [asyncio.create_task(client.ida(small_frame(), **endless(records))) for _ in range(streams)]
        await asyncio.to_thread(wait_until, lambda: server.metric("calls_in_progress", kind="stream") == streams)
        try:
            yield
        finally:
            for call in calls:
                call.cancel()
            await asyncio.wait(calls)
    await asyncio.to_thread(wait_until, lambda: server.metric("calls_in_progress") == 0)


def test_a_full_queue_gives_a_retry_delay_and_still_admits_single_calls(server):
    async def scenario():
        async with occupied(server, 2):
            with grpc.insecure_channel(server.address) as channel, pytest.raises(grpc.RpcError) as refusal:
                next(SideswayServiceStub(channel).RunIda(RunIdaRequest(frame=small_frame(), records=suite(1))))
            with server.connect(patience_s=0) as hasty:
                assert hasty.spectra(suite(1), periods_s=[1]).records
                with pytest.raises(sidesway.ServerBusyError, match="--max-streams"):
                    hasty.ida(small_frame(), suite(1))
        return refusal.value

    refusal, retry = asyncio.run(scenario()), error_details_pb2.RetryInfo()
    assert refusal.code() == grpc.StatusCode.RESOURCE_EXHAUSTED
    status = status_pb2.Status.FromString(dict(refusal.trailing_metadata())["grpc-status-details-bin"])
    assert status.details[0].Unpack(retry) and retry.retry_delay.ToTimedelta().total_seconds() == DELAY_S


def test_the_client_comes_back_no_sooner_than_it_was_told(server):
    before = len(server.log("call"))

    def refusals():
        return [entry for entry in server.log("call")[before:] if entry["code"] == "RESOURCE_EXHAUSTED"]

    async def scenario():
        async with sidesway.connect_async(server.address) as client:
            async with occupied(server, 2):
                call = asyncio.create_task(client.ida(small_frame(), suite(1), levels_g=[0.1]))
                await asyncio.to_thread(wait_until, lambda: len(refusals()) >= 3)
            return await call

    assert asyncio.run(scenario()).runs == 1
    times = [datetime.fromisoformat(entry["time"]).timestamp() for entry in refusals()]
    # The log is to the millisecond, and is written as the refusal leaves.
    assert all(later - earlier > DELAY_S - 0.002 for earlier, later in pairwise(times))


def test_the_requests_in_progress_are_bounded_in_size(server):
    large = sidesway.record("large", 0.01, np.full(200_000, 0.01))

    async def scenario():
        with server.connect(patience_s=0) as hasty:
            async with occupied(server, 1, records=13):
                await asyncio.to_thread(wait_until, lambda: server.metric("request_bytes") > 2e6)
                with pytest.raises(sidesway.ServerBusyError, match="--max-queue-mib"):
                    hasty.spectra(large, periods_s=[1])
            assert hasty.spectra(large, periods_s=[1]).records

    asyncio.run(scenario())
    assert server.metric("request_bytes") == 0


def test_a_frame_weighs_as_its_members_do(server):
    async def scenario():
        async with occupied(server, 1):
            await asyncio.to_thread(wait_until, lambda: server.metric("request_bytes") > 0)
            with server.connect(patience_s=0) as hasty, pytest.raises(sidesway.ServerBusyError, match="--max-queue"):
                hasty.modes(frame_of(200, 50))

    assert frame_of(200, 50).ByteSize() < 3000
    asyncio.run(scenario())


def test_a_stiffness_call_and_a_second_ida_do_not_wait_for_a_long_ida(server):
    runs = []
    with ThreadPoolExecutor(1) as thread, server.connect() as client:
        client.stiffness(small_frame())
        long = thread.submit(
            client.ida, small_frame(), suite(40, 2000), levels_g=np.linspace(0.1, 1, 100), on_run=runs.append
        )
        wait_until(lambda: runs)
        assert client.stiffness(small_frame()).storeys
        assert client.ida(small_frame(), suite(1), levels_g=[0.1, 0.2, 0.3]).runs == 3
        assert len(runs) < 400 and not long.done()
    assert isinstance(long.exception(), sidesway.ServerUnavailableError)
