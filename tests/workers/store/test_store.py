import asyncio
import hashlib
import random
import shutil
import sqlite3
from contextlib import closing

import pytest
import redis

from sidesway.v1.history_pb2 import OUTCOME_COMPLETED, OUTCOME_FAILED, RunResult
from sidesway_server.workers import store as store_module
from sidesway_server.workers.store import Store, open_shelf
from sidesway_server.workers.store.sqlite_shelf import FILE_NAME
from sidesway_server.workers.tally import Tally
from tests.support.processes import free_port, redis_server


def key(number):
    return hashlib.sha256(str(number).encode()).digest()


def result(number):
    return RunResult(outcome=OUTCOME_COMPLETED, peak_drift_ratios=[number + 0.5] * 100)


def with_store(place, scenario, most_bytes=10**7):
    async def run():
        tally = Tally()
        store = Store(open_shelf(str(place), most_bytes), tally)
        try:
            return await scenario(store), tally
        finally:
            await store.close()

    return asyncio.run(run())


def fill(place, numbers, **options):
    async def scenario(store):
        for number in numbers:
            await store.put(key(number), result(number))

    return with_store(place, scenario, **options)[1]


async def found_in(store, numbers):
    """The runs that are there. Each must be right."""
    stored = {number: await store.get(key(number)) for number in numbers}
    assert all(value in (None, result(number)) for number, value in stored.items())
    return [number for number, value in stored.items() if value is not None]


def found(place, numbers):
    return with_store(place, lambda store: found_in(store, numbers))[0]


@pytest.fixture(params=["sqlite", "redis"])
def place(request, tmp_path):
    if request.param == "sqlite":
        yield tmp_path / "new folder"
    else:
        with redis_server("--requirepass", "secret") as (port, _):
            yield f"redis://:secret@127.0.0.1:{port}"


@pytest.fixture
def no_rest(monkeypatch):
    monkeypatch.setattr(store_module, "_REST_S", 0.0)


def test_runs_outlive_the_store_that_kept_them_but_failed_ones_are_not_kept(place):
    fill(place, range(3))
    with_store(place, lambda store: store.put(key(3), RunResult(outcome=OUTCOME_FAILED)))
    assert found(place, range(5)) == [0, 1, 2]


def test_runs_that_come_together_are_read_and_written_together(place):
    journeys = []

    def counted(method):
        return lambda items: journeys.append(len(items)) or method(items)

    async def scenario(store):
        shelf = store._shelf
        shelf.get, shelf.put = counted(shelf.get), counted(shelf.put)
        await asyncio.gather(*(store.put(key(number), result(number)) for number in range(0, 300, 2)))
        return await asyncio.gather(*(store.get(key(number)) for number in range(300)))

    assert with_store(place, scenario)[0] == [None if number % 2 else result(number) for number in range(300)]
    assert journeys == [150, 256, 44]


def test_a_full_store_drops_its_oldest_runs(place):
    assert fill(place, range(600), most_bytes=200_000).store_errors == 0
    kept = found(place, range(600))
    assert kept == list(range(kept[0], 600))
    assert 100_000 < len(kept) * result(0).ByteSize() < 200_000
    if not isinstance(place, str):
        assert (place / FILE_NAME).stat().st_size < 220_000


@pytest.mark.parametrize("size", [0, 50, 4096, 30_000, -100])
def test_a_file_cut_short_loses_runs_and_then_works_again(tmp_path, size, no_rest):
    fill(tmp_path, range(100))
    (tmp_path / FILE_NAME).write_bytes((tmp_path / FILE_NAME).read_bytes()[:size])
    assert len(found(tmp_path, range(100))) < 100
    fill(tmp_path, range(100))
    assert len(found(tmp_path, range(100))) == 100


@pytest.mark.parametrize("seed", range(12))
def test_changed_bytes_never_give_a_wrong_run(tmp_path, seed, no_rest):
    fill(tmp_path, range(50))
    content, chance = bytearray((tmp_path / FILE_NAME).read_bytes()), random.Random(seed)
    for _ in range(40):
        content[chance.randrange(len(content))] ^= 1 << chance.randrange(8)
    (tmp_path / FILE_NAME).write_bytes(content)
    assert len(found(tmp_path, range(50))) < 50


def test_a_value_under_another_key_is_not_believed(tmp_path):
    fill(tmp_path, [1])
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as database, database:
        database.execute("UPDATE runs SET key = ?", (key(2),))
    assert found(tmp_path, [1, 2]) == []


def test_the_cache_may_be_emptied_while_in_use(tmp_path):
    async def scenario(store):
        await store.put(key(1), result(1))
        shutil.rmtree(tmp_path / "cache")
        await store.put(key(2), result(2))

    assert with_store(tmp_path / "cache", scenario)[1].store_errors == 0
    assert found(tmp_path / "cache", [1, 2]) == [2]


def test_a_store_that_cannot_be_opened_is_tried_once_not_for_every_run(tmp_path):
    (tmp_path / "a file").touch()
    for place in (tmp_path / "a file" / "folder", f"redis://127.0.0.1:{free_port()}"):
        assert 1 <= fill(place, range(50)).store_errors <= 2
        assert found(place, range(3)) == []


def test_redis_is_used_again_when_it_comes_back(no_rest):
    port = free_port()

    async def scenario(store):
        for number in (1, 2):
            with redis_server(port=port):
                await store.put(key(number), result(number))
                assert await found_in(store, [1, 2]) == [number]
            assert await found_in(store, [1, 2]) == []

    assert with_store(f"redis://127.0.0.1:{port}", scenario)[1].store_errors > 0


def test_everything_in_redis_expires():
    with redis_server() as (port, _), redis.Redis("127.0.0.1", port) as direct:
        fill(f"redis://127.0.0.1:{port}", range(3))
        lifetimes = [direct.ttl(name) for name in direct.scan_iter()]
    assert len(lifetimes) == 5
    assert min(lifetimes) > 0
