"""Starting, finding, sharing and losing a server."""

import asyncio
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil
import pytest

import sidesway
from sidesway_server.workers.store.sqlite_shelf import FILE_NAME
from tests.support.jobs import endless, shaking, small_frame, suite
from tests.support.processes import ROOT, Server, clean_environment, free_port, is_alive, wait_until

OWNER = """
import sidesway
from tests.support.jobs import endless, small_frame
sidesway.connect(workers=1, store=False).ida(small_frame(), **endless(), on_event=lambda _: print(flush=True))
"""


@pytest.fixture
def newcomers():
    """Gives the processes that have started under this one since the test began."""
    before = set(psutil.Process().children())
    return lambda: [
        each for child in set(psutil.Process().children()) - before for each in (child, *child.children(recursive=True))
    ]


def test_an_embedded_server_ends_with_its_client_and_keeps_runs_where_it_is_told(connect, newcomers, tmp_path):
    with connect(workers=1, store=tmp_path) as client:
        client.ida(small_frame(), suite(1), levels_g=[0.1])
        processes = newcomers()
        client.close()
        assert len(processes) == 2 and not any(map(is_alive, processes))
        with pytest.raises(sidesway.ServerUnavailableError, match="closed"):
            client.modes(small_frame())
    assert (tmp_path / FILE_NAME).exists()


def test_an_embedded_server_ends_when_its_owner_is_killed():
    command = [sys.executable, "-c", OWNER]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, env=clean_environment()) as owner:
        try:
            owner.stdout.readline()
            processes = psutil.Process(owner.pid).children(recursive=True)
        finally:
            owner.kill()
    assert len(processes) == 2
    wait_until(lambda: not any(map(is_alive, processes)))


def test_the_death_of_an_embedded_server_is_reported_at_once(connect, newcomers):
    with connect(workers=1, store=False) as client, pytest.raises(sidesway.ServerUnavailableError, match="signal 9"):
        client.ida(small_frame(), **endless(), on_event=lambda _: newcomers()[0].kill(), timeout=60)


def test_an_embedded_server_that_cannot_start_says_why(connect, monkeypatch):
    monkeypatch.setenv("SIDESWAY_MAX_RECORDS", "many")
    with connect() as client, pytest.raises(sidesway.ServerUnavailableError, match="SIDESWAY_MAX_RECORDS is 'many'"):
        client.modes(small_frame())


def test_an_address_where_nothing_listens_is_not_waited_for(connect, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("SIDESWAY_SERVER", f"127.0.0.1:{deaf.getsockname()[1]}")
        with connect() as client, pytest.raises(sidesway.ServerUnavailableError, match=r"No server answers.*serve"):
            client.modes(small_frame(), timeout=30)


@pytest.mark.parametrize("address", ["http://localhost:1", "localhost:0", "localhost:70000", "two words"])
def test_a_malformed_address_is_refused(address):
    with pytest.raises(sidesway.InvalidInputError, match="HOST:PORT"):
        sidesway.connect(address)


def test_threads_share_a_client(client):
    def pga(seed):
        return client.spectra(shaking(seed), periods_s=[1]).records[0].pga_g

    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(pga, range(24))) == [max(map(abs, each.accelerations_g)) for each in suite(24)]


def test_asyncio_runs_calls_together_awaits_callbacks_and_resumes_a_broken_stream(client, tmp_path):
    frame, records, seen = small_frame(), suite(1, 3000), []
    options = ("--workers=1", f"--store={tmp_path}", f"--port={free_port()}")

    async def scenario(stack):
        first = stack.enter_context(Server(*options))

        async def on_run(run):
            await asyncio.sleep(0)
            seen.append(run.id)
            if len(seen) == 2:
                first.close()
                stack.enter_context(Server(*options, ready=False))

        async with sidesway.connect_async(first.address) as remote:
            return await asyncio.gather(remote.behaviour_factor(frame, records, on_run=on_run), remote.modes(frame))

    with ExitStack() as stack:
        factor, modes = asyncio.run(scenario(stack))
    expected = []
    assert factor == client.behaviour_factor(frame, records, on_run=lambda run: expected.append(run.id))
    assert sorted(seen) == sorted(expected)
    assert modes == client.modes(frame)


def test_closing_a_client_ends_its_calls_with_an_error_of_ours():
    async def scenario():
        started = asyncio.Event()
        async with sidesway.connect_async(workers=1, store=False) as client:
            call = asyncio.create_task(client.ida(small_frame(), **endless(), on_event=lambda _: started.set()))
            await asyncio.wait_for(started.wait(), 60)
        with pytest.raises(sidesway.ServerUnavailableError, match="closed"):
            await call

    asyncio.run(scenario())
