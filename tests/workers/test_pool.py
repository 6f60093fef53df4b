"""The pool, with real engine processes."""

import asyncio
import gc
import os
import weakref
from contextlib import asynccontextmanager
from dataclasses import replace

import psutil
import pytest

from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, OUTCOME_FAILED, RunSettings
from sidesway_server.engine.history import run_history
from sidesway_server.faults import EngineFailure, InvalidInput
from sidesway_server.model.motion import resolve_motion
from sidesway_server.workers.batches import MOST_TRIES
from sidesway_server.workers.local import LocalBackend
from sidesway_server.workers.pace import Pace
from sidesway_server.workers.pool import Pool
from sidesway_server.workers.tally import Tally
from tests.support import tasks
from tests.support.jobs import shaking
from tests.support.pools import local_pool, model
from tests.support.processes import is_alive, wait_until


@asynccontextmanager
async def one_worker(time_limit=60.0, folder=None):
    async with local_pool(1, time_limit, folder) as pool:
        yield pool.for_caller(), pool.tally


def test_values_and_exceptions_come_back_and_output_does_not(capfd):
    async def scenario():
        async with one_worker() as (workers, _):
            first = await workers.call(os.getpid)
            assert await workers.call(int, "ff", base=16) == 255
            assert await workers.call(tasks.chatter) == "1"
            assert await workers.call(bytes, 5 * 10**6) == bytes(5 * 10**6)
            with pytest.raises(InvalidInput) as refusal:
                await workers.call(tasks.refuse)
            assert refusal.value.field == "frame.name"
            assert await workers.call(os.getpid) == first != os.getpid()
            with pytest.raises(RuntimeError, match="ValueError"):
                await workers.call(tasks.raise_what_cannot_be_pickled)
            # After an error that nobody foresaw, the engine's state is not trusted.
            return first, await workers.call(os.getpid)

    first, second = asyncio.run(scenario())
    assert first != second
    assert not psutil.pid_exists(first) and not psutil.pid_exists(second)
    assert capfd.readouterr() == ("", "")


def test_a_death_costs_one_try_and_a_job_that_always_kills_fails(tmp_path):
    async def scenario():
        async with one_worker() as (workers, tally):
            assert await workers.call(tasks.die_once, tmp_path / "died") == "survived"
            with pytest.raises(EngineFailure, match=f"tried {MOST_TRIES} times.*status 3"):
                await workers.call(os._exit, 3)
            assert tally.restarts["died"] == 1 + MOST_TRIES
            assert await workers.call(abs, -2) == 2

    asyncio.run(scenario())


def test_cancelling_kills_a_hung_worker_and_drops_what_waits(tmp_path):
    async def scenario():
        async with one_worker() as (workers, tally):
            calls = [asyncio.create_task(workers.call(tasks.hang, tmp_path / name)) for name in "ab"]
            pid = await asyncio.to_thread(
                wait_until, lambda: (tmp_path / "a").exists() and (tmp_path / "a").read_text()
            )
            hung = psutil.Process(int(pid))
            for call in calls:
                call.cancel()
            assert await workers.call(os.getpid) != hung.pid
            assert not is_alive(hung)
            assert not (tmp_path / "b").exists()
            assert tally.restarts == {"died": 0, "timed_out": 0, "out_of_memory": 0, "cancelled": 1, "recycled": 0}

    asyncio.run(scenario())


def test_a_worker_that_has_grown_is_replaced():
    async def scenario():
        async with one_worker() as (workers, tally):
            assert await workers.call(tasks.grow, 1) == await workers.call(tasks.grow, 330)
            assert psutil.Process(await workers.call(os.getpid)).memory_info().rss < 200e6
            assert tally.restarts["recycled"] == 1

    asyncio.run(scenario())


def test_a_run_past_the_time_limit_fails_and_is_not_stored(tmp_path):
    async def scenario():
        motion, slow = resolve_motion(shaking(0, 20_000), "record"), RunSettings(time_step_s=1e-4, early_stop=False)
        async with one_worker(0.2, tmp_path) as (workers, tally):
            results = [await workers.run(model(), motion, 0.1, slow) for _ in range(2)]
        assert [result.outcome for result in results] == [OUTCOME_FAILED] * 2
        assert "time limit of 0.2 s" in results[0].reason
        assert tally.restarts["timed_out"] == 4
        assert tally.store_lookups == {"hit": 0, "miss": 2}

    asyncio.run(scenario())


def test_an_ida_of_short_runs_counts_on_only_part_of_a_large_cluster():
    async def scenario():
        tally = Tally()
        backend = LocalBackend(10_000, 60.0, tally.restarted, warm=1)
        serving = asyncio.create_task(backend.serve(lambda: None))
        near, far = (Pool(backend, None, tally, remote=remote).for_caller() for remote in (False, True))
        assert far.size == 100
        for workers in (near, far):
            await workers.run(model(), resolve_motion(shaking(0, 20), "record"), 1.0, RunSettings())
        serving.cancel()
        await asyncio.wait([serving])
        assert near.size == 10_000 > far.size >= 32

    asyncio.run(scenario())
    assert [Pace(runs=2, seconds=seconds).workers() for seconds in (0.02, 2, 60)] == [32, 100, 3000]


def test_a_stored_run_is_the_fresh_one_and_any_change_is_another_run(tmp_path):
    motion, other = (resolve_motion(shaking(seed), "record") for seed in (0, 1))

    async def scenario():
        async with one_worker(folder=tmp_path) as (workers, tally):
            fresh = await workers.run(model(), motion, 2.0, RunSettings())
            assert fresh.outcome == OUTCOME_COMPLETED
            assert await workers.run(model(), motion, 2, RunSettings()) == fresh
            assert (workers.runs, workers.stored_runs) == (1, 1)
            await workers.run(model().linear(), motion, 2.0, RunSettings())
            await workers.run(model(), other, 2.0, RunSettings())
            await workers.run(model(), motion, 2.0000000001, RunSettings())
            await workers.run(model(), motion, 2.0, RunSettings(early_stop=False))
            assert tally.store_lookups == {"hit": 1, "miss": 5}
            # What the worker did before leaves no trace in a run.
            assert await workers.call(run_history, model(), motion, 2.0, RunSettings()) == fresh

    asyncio.run(scenario())


def test_a_call_of_many_models_holds_on_to_only_the_latest(tmp_path):
    first, motion, alive = model(), resolve_motion(shaking(0, 20), "record"), weakref.WeakValueDictionary()

    async def scenario():
        async with one_worker(folder=tmp_path) as (workers, _):
            for number in range(200):
                alive[number] = copy = replace(first)
                await workers.run(copy, motion, 1.0, RunSettings())
            gc.collect()
            assert workers.stored_runs == 199 and len(alive) <= 2 * workers.room + 8 < 200

    asyncio.run(scenario())
