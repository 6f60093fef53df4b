"""Which engines a worker loads, and when."""

import asyncio
import os

import pytest

from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, RunSettings
from sidesway_server.engine import compiled
from sidesway_server.engine.choice import Engine
from sidesway_server.model.motion import resolve_motion
from sidesway_server.workers.jobs import EngineMissing
from tests.support import tasks
from tests.support.jobs import shaking
from tests.support.pools import local_pool, model

MOTION = resolve_motion(shaking(0, 50), "record")


def test_an_engine_is_loaded_only_for_a_job_that_names_it_and_never_if_it_is_turned_off():
    async def scenario():
        async with local_pool(engine=Engine.COMPILED) as pool:
            workers = pool.for_caller()
            assert await workers.call(tasks.loaded_solvers) == []
            assert "turned off" in await workers.opensees_trouble()
            for job in (workers.call(str, Engine.OPENSEES), workers.run(model(), MOTION, 1, RunSettings())):
                with pytest.raises(EngineMissing, match="turned off"):
                    await job
            assert await workers.call(tasks.loaded_solvers, {"deep": [Engine.COMPILED]}) == ["numba"]
            assert (await workers.run(model(), MOTION, 1, RunSettings(), Engine.COMPILED)).outcome == OUTCOME_COMPLETED
            assert await workers.call(tasks.loaded_solvers) == ["numba"]

    asyncio.run(scenario())


@pytest.mark.parametrize(
    ("program", "words"), [("raise ImportError('no libfoo')", "no libfoo"), ("import os; os._exit(4)", "status 4")]
)
def test_workers_work_and_say_why_where_openseespy_does_not_load(tmp_path, monkeypatch, program, words):
    (tmp_path / "openseespy.py").write_text(program)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)

    async def scenario():
        async with local_pool(head_start=[Engine.OPENSEES]) as pool:
            assert words in await pool.for_caller().opensees_trouble()
            restarts = pool.tally.restarts.copy()
            assert words in await pool.for_caller().opensees_trouble()
            assert await pool.for_caller().call(abs, -1) == 1
            assert pool.tally.restarts == restarts

    asyncio.run(scenario())


def test_compiling_holds_no_worker_has_no_time_limit_and_outlives_a_cancelled_job(tmp_path, monkeypatch):
    """In these workers, compiling lasts until the test opens a gate."""
    gate, loads = tmp_path / "gate", tmp_path / "loads"
    (tmp_path / "sitecustomize.py").write_text(
        "import os, time\n"
        "from sidesway_server.engine import compiled\n"
        "def load():\n"
        f"    with open({str(loads)!r}, 'a') as file: print(os.getpid(), file=file)\n"
        f"    for _ in range(3000): os.path.exists({str(gate)!r}) or time.sleep(0.02)\n"
        "compiled.load = load\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(compiled, "is_compiled", gate.exists)

    async def scenario():
        async with local_pool(time_limit=0.5) as pool:
            workers = pool.for_caller()
            assert await workers.is_compiling()
            first, second = (asyncio.create_task(workers.call(str, Engine.COMPILED)) for _ in range(2))
            pid = await workers.call(os.getpid)
            while not loads.exists():
                await asyncio.sleep(0.02)
            first.cancel()
            await asyncio.sleep(1)
            assert pool.busy == 0 and not second.done()
            gate.touch()
            assert await second == "compiled"
            assert not await workers.is_compiling() and not any(pool.tally.restarts.values())
            compiler, worker = map(int, loads.read_text().split())
            assert compiler != worker == pid

    asyncio.run(scenario())


def test_with_no_cache_the_engine_is_compiled_once_in_the_worker_that_uses_it(tmp_path, monkeypatch, caplog):
    loads = tmp_path / "loads"
    (tmp_path / "sitecustomize.py").write_text(
        "import os\n"
        "from sidesway_server.engine import compiled\n"
        f"compiled.load = lambda: print(os.getpid(), file=open({str(loads)!r}, 'a'), flush=True)\n"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(compiled, "code_folder", lambda: None)
    monkeypatch.setattr("sidesway_server.workers.local.code_folder", lambda: None)

    async def scenario():
        async with local_pool() as pool:
            workers = pool.for_caller()
            assert await workers.is_compiling()
            assert await workers.call(str, Engine.COMPILED) == "compiled"
            assert loads.read_text().split() == [str(await workers.call(os.getpid))]

    asyncio.run(scenario())
    assert "SIDESWAY_ENGINE_CACHE" in caplog.text
