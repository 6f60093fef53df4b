"""A pool of real engine processes, without a server round it."""

import asyncio
import os
from contextlib import asynccontextmanager

import pytest

from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.workers.local import LocalBackend
from sidesway_server.workers.pool import Pool
from sidesway_server.workers.store import Store, open_shelf
from sidesway_server.workers.tally import Tally
from tests.support.jobs import small_frame
from tests.support.processes import ROOT


@asynccontextmanager
async def local_pool(size=1, time_limit=60.0, folder=None, engine=None, **options):
    """Its workers can import the tests' modules."""
    tally = Tally()
    backend = LocalBackend(size, time_limit, tally.restarted, **({"warm": 1} | options))
    store = Store(open_shelf(str(folder), 10**7), tally) if folder else None
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        serving = asyncio.create_task(backend.serve(lambda: None))
        try:
            yield Pool(backend, store, tally, engine=engine)
        finally:
            serving.cancel()
            await asyncio.wait([serving])
            if store:
                await store.close()


def model():
    return resolve_frame(small_frame(), Notes(), nonlinear=True)
