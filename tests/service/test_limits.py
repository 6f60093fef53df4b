"""Each limit, just past its edge, on a real server whose memory is capped."""

import sys

import grpc
import numpy as np
import psutil
import pytest

import sidesway
from sidesway.v1.ida_pb2 import RunIdaRequest
from sidesway_server.service.limits import check_limits
from sidesway_server.service.settings import MIB, Settings
from sidesway_server.service.validation import check_request
from tests.support.jobs import shaking, small_frame, suite
from tests.support.processes import Server

CAP_BYTES = 1500 * MIB


@pytest.fixture(scope="module")
def server():
    if sys.platform != "linux":
        pytest.skip("memory is capped by Linux's prlimit")
    with Server("--workers=1", "--no-store", MALLOC_ARENA_MAX="2") as started:
        for process in [psutil.Process(started.process.pid), *started.engines()]:
            process.rlimit(psutil.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))
        yield started


@pytest.fixture(scope="module")
def capped(server):
    with server.connect() as client:
        yield client
        assert client.modes(small_frame()).modes
        assert server.metric("runs_total") == server.metric("worker_restarts_total") == 0


def frame_of(storeys, bays):
    frame = sidesway.Frame()
    frame.CopyFrom(small_frame())
    frame.storey_heights_m[:], frame.bay_widths_m[:] = [3.0] * storeys, [6.0] * bays
    frame.floor_weights_n[:] = [1e5]
    frame.ClearField("gravity")
    return frame


def records_of(*points):
    made = {count: sidesway.record("", 0.005, np.full(count, 0.01)) for count in set(points)}
    records = [sidesway.Record() for _ in points]
    for number, (record, count) in enumerate(zip(records, points, strict=True)):
        record.CopyFrom(made[count])
        record.name = str(number)
    return records


def refusal(call, *arguments, **options):
    with pytest.raises(sidesway.InvalidInputError) as error:
        call(*arguments, **options)
    return str(error.value)


def test_everything_at_its_edge_passes():
    requests = [
        RunIdaRequest(frame=frame_of(200, 50), records=records_of(*[500_000] * 30), hunt_and_fill={"max_runs": 100}),
        RunIdaRequest(frame=frame_of(20, 5), records=records_of(*[10] * 1000), levels_g=np.linspace(0.1, 1, 100)),
    ]
    for request in requests:
        check_limits(request, Settings())
        check_request(request)
        assert request.ByteSize() < 128 * MIB


@pytest.mark.parametrize("method", ["modes", "stiffness", "pushover", "behaviour_factor", "size"])
def test_storeys_and_bays(capped, method):
    call = getattr(capped, method)
    assert "201 storeys, and the limit is 200 (--max-storeys)" in refusal(call, frame_of(201, 1))
    assert "51 bays, and the limit is 50 (--max-bays)" in refusal(call, frame_of(2, 51))


def test_records(capped):
    many = records_of(*[10] * 1001)
    assert "(--max-records)" in refusal(capped.spectra, many)
    assert "(--max-records)" in refusal(capped.ida, small_frame(), many)
    assert "(--max-records)" in refusal(capped.psda, {"curves": [{}] * 1001}, sidesway.power_law(1e-4, -2))


def test_points_in_a_record(capped):
    assert refusal(capped.spectra, records_of(10, 500_001)).startswith("records[1].accelerations_g: There are 500,001")
    assert "(--max-record-points)" in refusal(capped.history, small_frame(), *records_of(500_001))


def test_points_in_a_request(capped):
    records = records_of(*[500_000] * 30, 1)
    assert "15,000,001 points in all, and the limit is 15,000,000" in refusal(capped.ida, small_frame(), records)
    records.pop()
    records[-1].accelerations_g[-1] = np.nan
    assert refusal(capped.ida, small_frame(), records).startswith("records[29].accelerations_g[499999]: It is NaN")


def test_runs_a_record(capped):
    for options in ({"levels_g": np.linspace(0.1, 1, 101)}, {"hunt_and_fill": {"max_runs": 101}}):
        assert "the limit is 100 (--max-runs-per-record)" in refusal(capped.ida, small_frame(), suite(1), **options)


def test_message_size_at_both_ends(capped, server):
    assert "the limit is 128 MiB" in refusal(capped.spectra, records_of(*[500_000] * 34))
    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        with pytest.raises(grpc.RpcError) as error:
            channel.unary_unary("/sidesway.v1.SideswayService/ComputeSpectra")(bytes(128 * MIB + 1))
        assert error.value.code() is grpc.StatusCode.RESOURCE_EXHAUSTED
        assert str(128 * MIB) in error.value.details()


def test_a_response_that_would_be_too_large(capped):
    too_many = {"records": records_of(*[10] * 1000), "levels_g": np.linspace(0.1, 1, 100)}
    assert "The response would take" in refusal(capped.ida, frame_of(200, 1), **too_many)
    fine_steps = {"settings": {"time_step_s": 1e-4}, "histories": True}
    assert "128 MiB" in refusal(capped.history, small_frame(), *records_of(500_000), **fine_steps)


def test_text_and_lists(capped):
    record = shaking(0)
    record.name = "x" * 501
    assert refusal(capped.spectra, record).startswith("records[0].name: It is longer than the limit of 500")
    frame = frame_of(2, 1)
    frame.name = "é" * 10_001
    assert refusal(capped.modes, frame).startswith("frame.name: It is longer than the limit of 10,000")
    frame.name = "x" * 8 * MIB
    assert "limit of 8 MiB" in refusal(capped.modes, frame)
    assert "limit is 2,000,000" in refusal(capped.spectra, shaking(0), periods_s=np.ones(2_000_001))


def test_a_long_name_in_an_error_does_not_lose_the_error(capped):
    frame = frame_of(2, 1)
    frame.sections["ستون" * 2000].elastic.SetInParent()
    assert refusal(capped.modes, frame).startswith('frame.sections["ستون')
    frame = frame_of(2, 1)
    frame.columns[0].section = "ستون" * 2000
    assert refusal(capped.modes, frame).startswith("frame.columns[0].section")
