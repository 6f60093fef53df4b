"""An IDA gives the same result whatever dies under it. tests/deploy has the replica behind a proxy."""

import os
import signal
from contextlib import ExitStack, suppress

import psutil
import pytest

from sidesway_server.workers.store.sqlite_shelf import FILE_NAME
from tests.support.jobs import disturbed, small_frame
from tests.support.processes import Server, free_port, is_alive, redis_server, wait_until


def test_workers_are_killed(records, undisturbed):
    with Server("--workers=2", "--no-store") as server, server.connect() as client:

        def kill_workers():
            for engine in server.engines():
                with suppress(psutil.NoSuchProcess):
                    engine.kill()

        assert disturbed(client, records, {3: kill_workers, 12: kill_workers}) == undisturbed
        assert server.metric("worker_restarts_total", reason="died") >= 2
        assert server.metric("runs_total", outcome="failed") == 0


def test_a_worker_hangs(records, undisturbed):
    with Server("--workers=1", "--no-store", "--run-time-limit-s=3") as server, server.connect() as client:
        (engine,) = server.engines()
        assert disturbed(client, records, {3: lambda: engine.send_signal(signal.SIGSTOP)}) == undisturbed
        assert server.metric("worker_restarts_total", reason="timed_out") >= 1
        assert not is_alive(engine)


def test_the_server_is_killed_and_restarted_and_repeats_no_finished_run(records, undisturbed, tmp_path):
    options = ("--workers=1", f"--store={tmp_path}", f"--port={free_port()}")
    with ExitStack() as stack:
        servers = [stack.enter_context(Server(*options))]
        (engine,) = servers[0].engines()

        def replace_server():
            servers[0].process.kill()
            wait_until(lambda: not is_alive(engine))
            servers.append(stack.enter_context(Server(*options, ready=False)))

        with servers[0].connect() as client:
            assert disturbed(client, records, {10: replace_server}) == undisturbed
        call = servers[1].wait_for("call", method="RunIda", code="OK")
        assert call["stored_runs"] >= 10
        assert 0 < call["runs"] == undisturbed.runs - call["stored_runs"]
        assert call["request_id"] == servers[0].wait_for("stream started")["request_id"]


def test_redis_goes_away(records, undisturbed):
    with (
        redis_server("--requirepass", "not-for-the-log") as (port, redis),
        Server("--workers=1", SIDESWAY_STORE=f"redis://:not-for-the-log@127.0.0.1:{port}") as server,
        server.connect() as client,
    ):
        client.ida(small_frame(), records[:1], engine="opensees")
        assert server.metric("store_errors_total") == 0
        assert disturbed(client, records, {10: redis.kill}) == undisturbed
        assert server.metric("store_lookups_total", result="hit") > 0
        assert server.metric("store_errors_total") > 0
        assert "not-for-the-log" not in "".join(server.lines)


def test_the_store_file_is_cut_short(records, undisturbed, tmp_path):
    def cut():
        os.truncate(tmp_path / FILE_NAME, (tmp_path / FILE_NAME).stat().st_size // 2)

    with Server("--workers=1", f"--store={tmp_path}") as server, server.connect() as client:
        assert disturbed(client, records, {20: cut}) == undisturbed
        assert client.ida(small_frame(), records, engine="opensees") == undisturbed
        assert server.log("store damaged; starting a new one") or server.metric("store_errors_total")
    cut()
    with Server("--workers=1", f"--store={tmp_path}") as server, server.connect() as client:
        assert client.ida(small_frame(), records, engine="opensees") == undisturbed
        executed = server.metric("runs_total")
        assert client.ida(small_frame(), records, engine="opensees") == undisturbed
        assert server.metric("runs_total") == executed > 0


def test_an_estimate_of_uncertainty_that_was_cancelled_resumes_from_the_store(client, records, tmp_path):
    def estimate(connected, **options):
        return connected.uncertainty(small_frame(), records, samples=4, hunt_and_fill={"max_runs": 6}, **options)

    def stop_among_the_drawn_models(run):
        seen.append(run.id)
        if len(seen) == 30:
            raise InterruptedError

    seen = []
    with Server("--workers=1", f"--store={tmp_path}") as server, server.connect() as remote:
        with pytest.raises(InterruptedError):
            estimate(remote, on_run=stop_among_the_drawn_models, check_runs=0)
        assert estimate(remote, check_runs=0) == estimate(client, check_runs=0)
        assert server.wait_for("call", method="EstimateUncertainty", code="OK")["stored_runs"] >= 30
