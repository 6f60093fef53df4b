"""Each limit, just past its edge, on a real server whose memory is capped."""

import sys

import grpc
import numpy as np
import psutil
import pytest

import sidesway
from sidesway.v1.history_pb2 import RunTimeHistoryRequest
from sidesway.v1.ida_pb2 import RunIdaRequest
from sidesway_server.faults import InvalidInput
from sidesway_server.service.intake.census import take_census
from sidesway_server.service.limits import check_histories, check_limits
from sidesway_server.service.settings import MIB, Settings
from sidesway_server.service.validation import check_request
from tests.support.jobs import frame_of, records_of, shaking, small_frame, suite
from tests.support.processes import Server, wait_until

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
        take_census(request.SerializeToString(), request.DESCRIPTOR)
        check_limits(request, Settings())
        check_request(request)
        assert request.ByteSize() < 128 * MIB


@pytest.mark.parametrize("method", ["modes", "stiffness", "pushover", "behaviour_factor", "size"])
def test_storeys_and_bays(capped, method):
    call = getattr(capped, method)
    assert "201 storeys, and the limit is 200 (--max-storeys)" in refusal(call, frame_of(201, 1))
    assert "51 bays, and the limit is 50 (--max-bays)" in refusal(call, frame_of(2, 51))


def test_histories_that_cannot_fit_in_a_message_are_refused_from_the_request_alone(capped):
    def check(points, **settings):
        asked = {"frame": small_frame(), "record": records_of(points)[0], "settings": settings}
        check_histories(RunTimeHistoryRequest(histories=True, **asked), Settings(max_message_mib=1))

    # Two storeys have eight lists, or six without accelerations.
    check(MIB // 64)
    check(MIB // 96, time_step_s=0.0025, floor_accelerations=False)
    check(MIB // 8, floor_accelerations=False)
    with pytest.raises(InvalidInput, match="limit is 1 MiB"):
        check(MIB // 64 + 1)
    said = refusal(capped.history, small_frame(), *records_of(50_000), histories=True, settings={"time_step_s": 1e-4})
    assert said.startswith("histories: The response would take about 152.6 MiB") and "peaks alone" in said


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
        wait_until(lambda: any("--max-message-mib" in entry.get("error", "") for entry in server.log("call")))
        with pytest.raises(grpc.RpcError, match="--max-message-mib"):
            announced = [("sidesway-request-bytes", str(128 * MIB + 1))]
            channel.unary_unary("/sidesway.v1.SideswayService/RunPsda")(b"", metadata=announced)
        assert "134,217,729 bytes" in server.wait_for("call", method="RunPsda", code="RESOURCE_EXHAUSTED")["error"]


@pytest.mark.parametrize("method", ["history", "ida", "behaviour_factor"])
def test_steps_in_a_run(capped, method):
    [record] = records_of(100_002)
    records = record if method == "history" else [record]
    said = refusal(getattr(capped, method), small_frame(), records, settings={"time_step_s": 1e-4})
    assert said.startswith("settings.time_step_s: A run of record") and "5,000,050 steps" in said


def test_steps_that_the_frame_s_period_asks_for(capped):
    record = sidesway.record("coarse", 0.2, np.full(500_000, 0.01))
    assert "and the limit is 5,000,000" in refusal(capped.history, small_frame(), record)
    assert refusal(capped.ida, small_frame(), [record]).startswith("records[0].accelerations_g: A run of")


def test_millions_of_empty_records_are_counted_and_never_parsed(server):
    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        call = channel.unary_unary("/sidesway.v1.SideswayService/ComputeSpectra")
        with pytest.raises(grpc.RpcError, match="records: The request holds more than the limit of 500,000 messages"):
            # Parsed, these would take more than the server's cap.
            call(b"\x0a\x00" * (30 * MIB))


def test_the_weight_of_one_call(capped):
    assert "the limit is 512 MiB (--max-queue-mib)" in refusal(capped.uncertainty, frame_of(200, 50), suite(3))


def test_a_record_too_faint_for_arithmetic(capped):
    faint = sidesway.record("faint", 0.01, 1e-160 * np.sin(np.arange(100)))
    assert refusal(capped.spectra, faint).startswith("records[0].accelerations_g: Record 'faint' is too faint")
    faint.accelerations_g[5] = 1e-30
    assert capped.spectra(faint).records[0].significant_duration_s == pytest.approx(0.018)


def test_a_response_that_would_be_too_large(capped):
    too_many = {"records": records_of(*[10] * 1000), "levels_g": np.linspace(0.1, 1, 100)}
    assert "The response would take" in refusal(capped.ida, frame_of(200, 1), **too_many)
    fine_steps = {"settings": {"time_step_s": 1e-4}, "histories": True}
    assert "128 MiB" in refusal(capped.history, small_frame(), *records_of(90_000), **fine_steps)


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


def test_the_client_says_once_that_a_request_is_too_large():
    with Server("--workers=1", "--no-store", "--max-message-mib=1") as small, small.connect() as client:
        said = refusal(client.spectra, records_of(300_000))
    assert said.endswith("bytes pass the limit of 1 MiB (--max-message-mib). Send fewer records at a time.")
    assert said.count("limit") == 1
