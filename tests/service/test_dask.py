"""A server on a cluster of the stock `dask scheduler` and `dask worker`."""

import asyncio
import os
import shutil
from contextlib import AsyncExitStack
from pathlib import Path

import numpy as np
import pytest
from distributed import Client

import sidesway
import sidesway_server
from sidesway.v1.history_pb2 import OUTCOME_FAILED
from sidesway_server.workers.cluster import ClusterBackend
from sidesway_server.workers.jobs import Limits, batch_of_one, unpack_answer
from sidesway_server.workers.tally import Tally
from tests.support.jobs import disturbed, endless, shaking, small_frame
from tests.support.processes import Cluster, Server, engines_under, health, is_alive, wait_until


@pytest.fixture(scope="module")
def cluster():
    with Cluster(2) as started:
        yield started


@pytest.fixture(scope="module")
def server(cluster):
    with Server(f"--dask={cluster.address}", "--no-store") as started:
        started.wait_for("ready", workers=2)
        yield started


@pytest.fixture
def remote(server):
    with server.connect() as client:
        yield client


def engines(cluster):
    return [engine for worker in cluster.workers if worker.poll() is None for engine in engines_under(worker.pid)]


def copy_of_the_server(folder):
    # Other processes may be writing bytecode, under names that vanish.
    passing = shutil.ignore_patterns("*.pyc.*")
    return shutil.copytree(Path(sidesway_server.__file__).parent, folder / "sidesway_server", ignore=passing)


@pytest.mark.parametrize("options", [{}, {"levels_g": np.linspace(0.1, 1, 12)}], ids=["hunt", "stripes"])
def test_a_record_travels_once_to_each_worker(server, remote, options):
    fresh, before = [shaking(seed, 300 + len(options)) for seed in range(4)], server.metric("records_sent_total")
    runs = sum(remote.ida(small_frame(), fresh, check_runs=0, **options).runs for _ in range(2))
    sent = server.metric("records_sent_total") - before
    print(f"{sent:.0f} records were sent for {runs} runs of {len(fresh)} records on 2 workers")
    # Dask may move a job that carries a record to an idle worker, which has it already.
    assert len(fresh) <= sent <= 2 * len(fresh) + 2


def test_spare_workers_run_ahead_without_changing_the_curve(server, remote, records, undisturbed):
    busy, actions = [], {}
    for count in range(1, 12):
        actions[count] = lambda: busy.append(server.metric("busy_workers"))
    assert disturbed(remote, records[:1], actions).curves[0] == undisturbed.curves[0]
    assert max(busy) == 2


def test_engine_processes_are_killed(cluster, server, remote, records, undisturbed):
    assert disturbed(remote, records, {5: lambda: [engine.kill() for engine in engines(cluster)]}) == undisturbed
    assert server.metric("worker_restarts_total", reason="died") >= 1


def test_cancelling_kills_the_engine_processes(cluster, server):
    async def scenario():
        async with sidesway.connect_async(server.address) as client:
            began = {engine: engine.cpu_times().user for engine in engines(cluster)}
            call = asyncio.create_task(client.ida(small_frame(), **endless(2)))
            await asyncio.to_thread(wait_until, lambda: all(e.cpu_times().user > began[e] + 0.6 for e in began))
            call.cancel()
            await asyncio.to_thread(wait_until, lambda: not any(map(is_alive, began)), 10)
            assert len(began) == 2 and (await client.modes(small_frame(), timeout=30)).modes

    asyncio.run(scenario())


def test_a_batch_cancelled_while_its_result_is_fetched_takes_no_other_with_it(cluster, server):
    async def scenario():
        backend = ClusterBackend(cluster.address, Limits(60, 1024), Tally())
        serving = asyncio.create_task(backend.serve(lambda: None))
        try:
            await asyncio.to_thread(wait_until, lambda: backend.ready)
            dask = await backend._roster.connected()
            async with AsyncExitStack() as slow_fetches:
                # Dask fetches only a few results at once, and those from a dead worker take long.
                while not dask._gather_semaphore.locked():
                    await slow_fetches.enter_async_context(dask._gather_semaphore)
                cancelled = asyncio.create_task(backend.execute(batch_of_one(str, 1), urgent=True))
                await asyncio.to_thread(wait_until, lambda: dask._gather_future)
                cancelled.cancel()
                await asyncio.wait([cancelled])
            (answer,) = await backend.execute(batch_of_one(str, 2), urgent=True)
            assert unpack_answer(answer.content) == "2"
        finally:
            serving.cancel()
            await asyncio.wait([serving])

    asyncio.run(scenario())


def test_a_second_server_has_its_own_time_limit(cluster):
    with Server(f"--dask={cluster.address}", "--no-store", "--run-time-limit-s=1") as hasty, hasty.connect() as client:
        work = endless()
        run = client.history(
            small_frame(), work["records"][0], scale=0.01, settings=work["settings"], engine="opensees"
        ).result
        assert run.outcome == OUTCOME_FAILED and "time limit of 1 s" in run.reason
        assert hasty.metric("worker_restarts_total", reason="timed_out") >= 2


def test_workers_with_another_engine_are_not_used(cluster, tmp_path):
    ours = copy_of_the_server(tmp_path)
    (ours / "engine" / "newer.py").touch()
    with Server(f"--dask={cluster.address}", "--no-store", ready=False, PYTHONPATH=str(tmp_path)) as newer:
        assert "another version" in newer.wait_for("Dask worker unusable")["error"]
        assert health(newer.address) == "NOT_SERVING"


def test_the_scheduler_does_not_grow_with_the_calls(cluster, remote):
    def groups(dask_scheduler):
        return sum(len(computation.groups) for computation in dask_scheduler.computations)

    with Client(cluster.address, set_as_default=False) as dask:
        remote.modes(small_frame())
        before = dask.run_on_scheduler(groups)
        for _ in range(12):
            remote.modes(small_frame())
        assert dask.run_on_scheduler(groups) <= before


def test_workers_die_and_roll_with_two_versions_present(cluster, server, remote, records, undisturbed, tmp_path):
    newer = copy_of_the_server(tmp_path)
    with (newer / "procedures" / "__init__.py").open("a") as source:
        source.write("# Another version.\n")
    cluster.add_worker(PYTHONPATH=os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", str(tmp_path))]))
    assert "another version" in server.wait_for("Dask worker unusable")["error"]
    streams = len(server.log("stream started"))

    def roll():
        cluster.kill(cluster.workers[0])
        # The one usable worker is held still, with batches that may run only on it.
        for engine in engines_under(cluster.workers[1].pid):
            engine.suspend()
        wait_until(lambda: server.metric("workers") == 1)
        cluster.add_worker()
        wait_until(lambda: server.metric("workers") == 2)
        cluster.workers[1].terminate()

    assert disturbed(remote, records, {1: roll}) == undisturbed
    assert len(server.log("stream started")) == streams + 1
    assert server.metric("runs_total", outcome="failed") == 0


def test_the_cluster_is_replaced(cluster, server, remote, records, undisturbed):
    def replace():
        for process in [cluster.scheduler, *cluster.workers]:
            cluster.kill(process)
        wait_until(lambda: server.metric("ready") == 0)
        assert health(server.address) == "SERVING"
        cluster.start_scheduler()
        cluster.add_worker("--nthreads=2")

    assert disturbed(remote, records, {5: replace}) == undisturbed
    assert health(server.address) == "SERVING"
    assert server.metric("workers") == len(engines(cluster)) == 2
