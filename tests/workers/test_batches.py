"""Runs in batches, with real engine processes and jobs that misbehave at will."""

import asyncio
import os
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sidesway_server.engine.choice import Engine
from sidesway_server.faults import EngineFailure
from sidesway_server.workers.batches import MOST_TRIES, RunQueue
from sidesway_server.workers.jobs import Job, Shared, pack, pack_call, unpack_answer
from sidesway_server.workers.kept import Kept
from sidesway_server.workers.pace import Pace
from sidesway_server.workers.process import MOST_KEPT_BYTES
from tests.support import tasks
from tests.support.pools import local_pool


class Runs:
    """A queue that expects runs of a millisecond, and so makes long batches."""

    def __init__(self, pool, caller="a caller"):
        self.queue = RunQueue(pool, caller, Engine.OPENSEES)
        self.queue.pace.note(1e-3)

    async def one(self, function, *args, shared=()):
        return unpack_answer(await self.queue.execute(Job(pack_call(function, *args), shared)))

    def all(self, calls):
        return asyncio.gather(*(self.one(*call) for call in calls), return_exceptions=True)


def note_batches(pool):
    sizes, execute = [], pool.backend.execute

    def noting(batch, *, urgent):
        sizes.append(len(batch.jobs))
        return execute(batch, urgent=urgent)

    pool.backend.execute = noting
    return sizes


def test_a_crash_in_a_batch_fails_only_its_own_run():
    async def scenario():
        async with local_pool() as pool:
            sizes, calls = note_batches(pool), [(abs, -number) for number in range(60)]
            calls[7] = (os._exit, 3)
            answers = await Runs(pool).all(calls)
        assert sizes[:31] == [30] + [1] * 30 and len(sizes) < 50
        assert f"tried {MOST_TRIES} times" in str(answers.pop(7))
        assert answers == [number for number in range(60) if number != 7]
        assert pool.tally.restarts["died"] == MOST_TRIES

    asyncio.run(scenario())


def test_the_time_limit_is_for_each_run_and_a_slow_batch_is_cut_short():
    async def scenario():
        async with local_pool(time_limit=0.6) as pool:
            sizes = note_batches(pool)
            # The first two are in one batch, and pass the limit together.
            *pids, late = await Runs(pool).all([(tasks.nap, seconds) for seconds in (0.3, 0.35, 0, 0, 0, 0, 0, 5)])
        assert len(set(pids)) == 1 and isinstance(pids[0], int)
        assert "time limit of 0.6 s" in str(late)
        assert sizes[0] == 4 and sum(sizes) >= 8 + 2 + 1
        assert pool.tally.restarts["timed_out"] == 2

    asyncio.run(scenario())


def test_running_out_of_memory_fails_one_run():
    async def scenario():
        async with local_pool(memory_mib=150) as pool:
            answers = await Runs(pool).all([(abs, -1), (tasks.swell,), (bytearray, 2**60), (abs, -2)])
        assert answers[::3] == [1, 2]
        assert all(isinstance(answer, EngineFailure) for answer in answers[1:3])
        assert "150 MiB of memory (--worker-memory-mib)" in str(answers[1]) and "out of memory" in str(answers[2])
        assert pool.tally.restarts["out_of_memory"] == 4

    asyncio.run(scenario())


def test_one_worker_keeps_shared_arguments_outlives_a_cancelled_batch_and_lets_a_call_pass_a_long_run(tmp_path):
    sent = Counter()

    def shared(name):
        return (Shared(name, MOST_KEPT_BYTES // 3, lambda: sent.update(name) or pack([])),)

    async def scenario():
        async with local_pool() as pool:
            runs = Runs(pool)
            seen = [await runs.one(tasks.sightings, shared=shared(name)) for name in "aabcadab"]
            assert seen == [1, 2, 1, 1, 3, 1, 4, 1]
            assert sent == {"a": 1, "b": 2, "c": 1, "d": 1}

            pid, many = await runs.one(os.getpid), runs.all([(tasks.nap, 0.05)] * 500)
            await asyncio.sleep(0.1)
            many.cancel()
            with pytest.raises(asyncio.CancelledError):
                await many
            assert await asyncio.wait_for(runs.one(os.getpid), 10) == pid
            assert not pool.queues and not any(pool.tally.restarts.values())

            long = asyncio.create_task(runs.one(tasks.hang, tmp_path / "hung"))
            while not (tmp_path / "hung").exists():
                await asyncio.sleep(0.01)
            assert await asyncio.wait_for(pool.for_caller().call(os.getpid), 30) != pid
            assert not long.done()
            long.cancel()

    asyncio.run(scenario())


def test_no_run_waits_behind_a_long_one_while_another_worker_is_free(tmp_path):
    async def scenario():
        async with local_pool(2) as pool:
            long = asyncio.create_task(Runs(pool).one(tasks.hang, tmp_path / "hung"))
            assert await asyncio.wait_for(Runs(pool).all([(abs, -1)] * 200), 30) == [1] * 200
            assert not long.done()
            long.cancel()

    asyncio.run(scenario())


@given(st.floats(1e-4, 100), st.integers(1, 5000), st.integers(1, 1000), st.booleans())
def test_a_batch_is_one_run_or_lasts_under_half_a_second(seconds, asked, workers, remote):
    size = Pace(remote, 1, seconds).batch(asked, workers)
    assert size == 1 or 0 < size * seconds < 0.5
    if not remote:
        assert size <= -(-asked // workers)


@given(st.lists(st.sets(st.integers(1, 9), min_size=1, max_size=3)))
def test_what_is_kept_is_bounded_and_includes_what_is_in_use(uses):
    kept, held = Kept(15), set()
    for use in uses:
        held = (held | use) - set(map(int, kept.use({str(weight): weight for weight in use})))
        assert use <= held == {weight for weight in range(10) if str(weight) in kept}
        assert sum(held) <= 15 or held == use
