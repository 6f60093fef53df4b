"""Work stops when its caller does, and the server stops in good order."""

import asyncio
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import sidesway
from tests.support.jobs import disturbed, endless, small_frame
from tests.support.processes import ROOT, Server, clean_environment, health, is_alive, wait_until

CALLER = """
import sys, sidesway
from tests.support.jobs import endless, small_frame
sidesway.connect(sys.argv[1]).ida(small_frame(), **endless())
"""


@pytest.fixture(scope="module")
def server():
    with Server("--workers=2", "--no-store") as started:
        yield started


def running(server):
    """The two engine processes that are deep in a run. A third is the spare."""
    wait_until(lambda: server.metric("busy_workers") == 2 and server.metric("queue_depth") == 0)
    began = {engine: engine.cpu_times().user for engine in server.engines()}

    def working():
        found = [engine for engine, start in began.items() if engine.cpu_times().user > start + 1.0]
        return found if len(found) == 2 else None

    return wait_until(working)


def assert_freed(server, engines):
    wait_until(lambda: server.metric("busy_workers") == server.metric("calls_in_progress") == 0, 10)
    wait_until(lambda: not any(map(is_alive, engines)), 10)
    assert server.metric("runs_total") == 0
    with server.connect() as client:
        assert client.modes(small_frame()).modes


def test_cancelling_frees_the_workers(server):
    async def scenario():
        async with sidesway.connect_async(server.address) as client:
            call = asyncio.create_task(client.ida(small_frame(), **endless()))
            engines = await asyncio.to_thread(running, server)
            call.cancel()
            await asyncio.wait([call])
            assert call.cancelled()
            await asyncio.to_thread(assert_freed, server, engines)

    asyncio.run(scenario())
    server.wait_for("call", method="RunIda", code="CANCELLED")


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT], ids=["dropped connection", "Ctrl-C"])
def test_the_end_of_the_caller_frees_the_workers(server, ending):
    command = [sys.executable, "-c", "import signal; signal.signal(2, signal.default_int_handler)" + CALLER]
    with subprocess.Popen([*command, server.address], cwd=ROOT, env=clean_environment()) as caller:
        try:
            engines = running(server)
            caller.send_signal(ending)
            assert_freed(server, engines)
        finally:
            caller.kill()


def test_a_deadline_stops_a_stream_and_a_single_call(server):
    work = endless()
    with server.connect() as client:
        with pytest.raises(sidesway.DeadlineError, match="1 s"):
            client.ida(small_frame(), **work, timeout=1)
        with pytest.raises(sidesway.DeadlineError):
            client.history(
                small_frame(), work["records"][0], scale=0.01, settings=work["settings"], engine="opensees", timeout=1
            )
    assert_freed(server, [])
    for method in ("RunIda", "RunTimeHistory"):
        server.wait_for("call", method=method, code="DEADLINE_EXCEEDED")


def test_sigterm_turns_health_off_drains_and_leaves_no_process(records, undisturbed):
    with Server("--workers=1", "--no-store", "--health-port=0", "--drain-s=200") as server, server.connect() as client:
        probes, engines, probed = f"127.0.0.1:{server.ports['health_port']}", server.engines(), []
        assert health(probes) == "SERVING"

        def stop():
            # Held still, so that the IDA outlasts the checks.
            engines[0].suspend()
            server.process.terminate()
            assert server.wait_for("draining")["stream"] == 1
            probed.extend([health(probes), health(probes, "liveness")])
            with server.connect(patience_s=0) as latecomer, pytest.raises(sidesway.ServerUnavailableError):
                latecomer.modes(small_frame())
            engines[0].resume()

        assert disturbed(client, records, {2: stop}) == undisturbed
        assert probed == ["NOT_SERVING", "SERVING"]
        assert server.process.wait(30) == 0
        assert not any(map(is_alive, engines))
        assert server.wait_for("stopped") and {entry["level"] for entry in server.log()} == {"info"}


@pytest.mark.parametrize(("drain_s", "signals"), [(0.2, 1), (200, 2)], ids=["time is up", "second SIGTERM"])
def test_work_that_outlasts_the_drain_is_cut_off(drain_s, signals):
    with (
        ThreadPoolExecutor(1) as thread,
        Server("--workers=2", "--no-store", f"--drain-s={drain_s}") as server,
        server.connect(patience_s=0.3) as client,
    ):
        call = thread.submit(client.ida, small_frame(), **endless())
        engines = running(server)
        for _ in range(signals):
            server.process.terminate()
            server.wait_for("draining")
        assert server.process.wait(30) == 0
        assert not any(map(is_alive, engines))
        with pytest.raises(sidesway.ServerUnavailableError, match="went away"):
            call.result(30)
