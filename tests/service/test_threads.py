import asyncio
import sys
import threading
import time

import pytest

from sidesway_server.faults import EngineFailure
from sidesway_server.service.settings import MIB
from sidesway_server.service.threads import Threads, call_began, call_weight


def spin(began):
    began.set()
    for _ in range(6000):
        time.sleep(0.01)
    raise AssertionError("It was never stopped.")


async def job(weight, function, *args):
    call_weight.set(weight)
    return await asyncio.to_thread(function, *args)


def run(scenario, time_limit=600.0):
    async def main():
        asyncio.get_running_loop().set_default_executor(threads := Threads(time_limit))
        await scenario(threads)

    before = set(threading.enumerate())
    asyncio.run(main())
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
        assert not thread.is_alive()


# An interrupted thread ends by SystemExit, of which Python says nothing, but pytest does.
pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")


def test_light_jobs_pass_heavy_ones_and_cancelled_jobs_end():
    async def scenario(threads):
        began = threading.Event()
        heavy = [asyncio.create_task(job(100 * MIB, spin, began)) for _ in range(10)]
        assert await job(0, began.wait, 30)
        assert (threads.busy, threads.waiting) == (1, 9)
        for task in heavy:
            task.cancel()
        async with asyncio.timeout(30):
            assert await job(100 * MIB, sum, [1, 2]) == 3

    run(scenario)


def test_the_oldest_call_s_job_goes_first():
    async def scenario(threads):
        async def of_call(began):
            call_began.set(began)
            await job(100 * MIB, order.append, began)

        began, order = threading.Event(), []
        first = asyncio.create_task(job(100 * MIB, spin, began))
        await job(0, began.wait, 30)
        calls = [asyncio.create_task(of_call(began)) for began in (3, 1, 2)]
        while threads.waiting < 3:
            await asyncio.sleep(0.01)
        first.cancel()
        await asyncio.gather(*calls)
        assert order == [1, 2, 3]

    run(scenario)


def test_errors_pass_through_and_a_heavy_job_has_the_time_limit():
    async def scenario(_):
        with pytest.raises(ValueError, match="literal"):
            await job(0, int, "x")
        with pytest.raises(EngineFailure, match=r"time limit of 0\.1 s"):
            await job(2 * MIB, spin, threading.Event())

    run(scenario, time_limit=0.1)


def test_an_import_is_not_cut_short(tmp_path, monkeypatch):
    (tmp_path / "slow_to_import.py").write_text("import time\nfor _ in range(40): time.sleep(0.01)\nwhole = True")
    monkeypatch.syspath_prepend(tmp_path)

    async def scenario(_):
        with pytest.raises(EngineFailure):
            await job(2 * MIB, lambda: (__import__("slow_to_import"), spin(threading.Event())))

    run(scenario, time_limit=0.1)
    assert sys.modules.pop("slow_to_import").whole
