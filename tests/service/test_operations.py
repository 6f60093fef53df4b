"""What an operator sees: health, reflection, heartbeats, metrics and the log."""

import json
import re
from collections import Counter

import grpc
import pytest
from google.protobuf.descriptor_pool import DescriptorPool
from google.protobuf.message_factory import GetMessageClass
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from prometheus_client.parser import text_string_to_metric_families

import sidesway
from sidesway import endpoint
from sidesway.v1.modes_pb2 import AnalyzeModesRequest
from sidesway.v1.service_pb2_grpc import SideswayServiceStub
from sidesway_server.service import listening
from sidesway_server.service.settings import MIB, Settings
from tests.support.jobs import disturbed, endless, small_frame, suite
from tests.support.processes import ROOT, Server, health, wait_until


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server("--workers=1", f"--store={tmp_path_factory.mktemp('store')}", "--heartbeat-s=0.05") as started:
        yield started


@pytest.fixture(scope="module")
def channel(server):
    with grpc.insecure_channel(server.address) as opened:
        yield opened


def test_the_metrics_count_what_happened(server):
    with server.connect() as client:
        ida, again = (client.ida(small_frame(), suite(2), levels_g=[0.1, 0.2, 30], check_runs=0) for _ in range(2))
        with pytest.raises(sidesway.InvalidInputError):
            client.ida(small_frame(), [])
    server.wait_for("call", code="INVALID_ARGUMENT")
    outcomes = Counter(sidesway.columns(run for curve in ida.curves for run in curve.runs)["result.outcome"].tolist())
    assert again == ida and len(outcomes) > 1
    assert {outcome: server.metric("runs_total", outcome=outcome) for outcome in outcomes} == outcomes
    assert [server.metric("store_lookups_total", result=result) for result in ("hit", "miss")] == [6, 6]
    assert [server.metric("calls_total", method="RunIda", code=code) for code in ("OK", "INVALID_ARGUMENT")] == [2, 1]
    assert server.metric("call_duration_seconds_count", method="RunIda") == 3
    assert 0 < server.metric("run_seconds_total") < server.metric("call_duration_seconds_sum", method="RunIda")
    assert [server.metric(name) for name in ("ready", "workers", "busy_workers", "queue_depth")] == [1, 1, 0, 0]


def test_the_manual_lists_every_metric_and_no_caller_adds_a_label(server, channel):
    before = set(re.findall(r"^sidesway_\S+", server.metrics_text(), re.M))
    with pytest.raises(grpc.RpcError):
        channel.unary_unary("/sidesway.v1.SideswayService/Invented")(b"")
    assert set(re.findall(r"^sidesway_\S+", server.metrics_text(), re.M)) == before
    families = [each for each in text_string_to_metric_families(server.metrics_text()) if "sidesway" in each.name]
    listed = re.findall(r"^\| `(sidesway_\w+)`", (ROOT / "docs/reference/server.md").read_text("utf-8"), re.M)
    assert sorted(each.name + "_total" * (each.type == "counter") for each in families) == sorted(listed)


def test_a_silent_stream_has_heartbeats_and_its_queue_shows(server):
    class Enough(Exception):
        pass

    kinds, depths = [], []

    def on_event(event):
        kinds.append(event.WhichOneof("event"))
        if "start" in kinds and kinds[-4:] == ["heartbeat"] * 4:
            depths.extend([server.metric("busy_workers"), server.metric("queue_depth", kind="run")])
            raise Enough

    with server.connect() as client, pytest.raises(Enough):
        client.ida(small_frame(), **endless(), on_event=on_event, timeout=60)
    assert depths == [1, 1]
    wait_until(lambda: server.metric("busy_workers") == 0)


@pytest.mark.parametrize(("given", "is_kept"), [("job-17.a", True), ('"} forged', False)])
def test_the_log_is_json_with_the_request_s_id(server, channel, given, is_kept):
    modes = SideswayServiceStub(channel).AnalyzeModes
    _, call = modes.with_call(AnalyzeModesRequest(frame=small_frame()), metadata=[("x-request-id", given)])
    request_id = dict(call.trailing_metadata())["x-request-id"]
    assert (request_id == given) == is_kept
    server.wait_for("call", request_id=request_id, method="AnalyzeModes", code="OK")
    assert all({"time", "level", "event"} <= json.loads(line).keys() for line in list(server.lines))


def test_an_error_s_id_finds_it_in_the_log(server):
    with server.connect() as client, pytest.raises(sidesway.InvalidInputError) as error:
        client.modes(small_frame(), count=-1)
    assert server.wait_for("call", request_id=error.value.request_id)["error"] == str(error.value)


def test_a_caller_with_no_stubs_can_work_by_reflection(channel):
    database = ProtoReflectionDescriptorDatabase(channel)
    assert {"sidesway.v1.SideswayService", "grpc.health.v1.Health"} <= set(database.get_services())
    method = DescriptorPool(database).FindServiceByName("sidesway.v1.SideswayService").methods_by_name["ComputeSpectra"]
    request, response = GetMessageClass(method.input_type), GetMessageClass(method.output_type)
    call = channel.unary_unary(
        f"/{method.containing_service.full_name}/{method.name}", request.SerializeToString, response.FromString
    )
    assert call(request(records=[{"dt_s": 0.01, "accelerations_g": [0, 0.25, 0]}])).records[0].pga_g == 0.25


def test_a_server_is_ready_only_once_a_worker_has_loaded_the_engine(tmp_path):
    gate = tmp_path / "gate"
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys, time\n"
        "for _ in range(3000 * ('sidesway_server.workers.child' in sys.orig_argv)):\n"
        f"    if os.path.exists({str(gate)!r}): break\n"
        "    time.sleep(0.02)\n"
    )
    with Server("--workers=1", "--no-store", ready=False, PYTHONPATH=str(tmp_path)) as server:
        assert [health(server.address), health(server.address, "liveness")] == ["NOT_SERVING", "SERVING"]
        assert server.metric("ready") == 0
        gate.touch()
        server.wait_for("ready")
        assert health(server.address) == health(server.address, "sidesway.v1.SideswayService") == "SERVING"


def test_a_stream_outlives_the_age_of_its_connection(records, undisturbed):
    with Server("--workers=1", "--no-store", "--max-connection-age-s=0.1") as server, server.connect() as client:
        assert disturbed(client, records, {}) == undisturbed
        client.modes(small_frame())
        first, second = (server.wait_for("call", method=method) for method in ("RunIda", "AnalyzeModes"))
        assert len(server.log("stream started")) == 1
        assert first["peer"] != second["peer"]


def test_both_ends_agree_on_keepalive_and_message_size():
    assert listening.LEAST_PING_INTERVAL_MS < endpoint.KEEPALIVE_MS < 60_000
    assert Settings().heartbeat_s < 60
    assert Settings().max_message_mib * MIB == endpoint.MOST_MESSAGE_BYTES
