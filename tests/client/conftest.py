"""`anywhere` is each kind of client on each kind of server, so that one set of tests holds for all six."""

import asyncio
import inspect
from contextlib import contextmanager

import pytest

import sidesway
from tests.support.processes import Cluster, Server


class Awaited:
    """An AsyncClient whose calls are run to their end, as a Client's are."""

    def __init__(self, client, runner):
        self._client, self._runner = client, runner

    def __getattr__(self, name):
        def call(*arguments, **options):
            result = getattr(self._client, name)(*arguments, **options)
            return self._runner.run(result) if inspect.iscoroutine(result) else result

        return call


@contextmanager
def connected(flavour, *arguments, **options):
    if flavour == "sync":
        with sidesway.connect(*arguments, **options) as client:
            yield client
        return
    with asyncio.Runner() as runner:
        client = Awaited(sidesway.connect_async(*arguments, **options), runner)
        try:
            yield client
        finally:
            client.close()


@pytest.fixture(params=["sync", "async"])
def connect(request):
    return lambda *arguments, **options: connected(request.param, *arguments, **options)


@pytest.fixture(scope="module", params=["embedded", "remote", "dask"])
def place(request):
    """The keywords that connect to it."""
    if request.param == "embedded":
        yield {"workers": 1, "store": False}
    elif request.param == "remote":
        with Server("--workers=1", "--no-store") as server:
            yield {"address": server.address}
    else:
        with Cluster(1) as cluster, Server(f"--dask={cluster.address}", "--no-store") as server:
            yield {"address": server.address}


@pytest.fixture(scope="module", params=["sync", "async"])
def anywhere(request, place):
    with connected(request.param, **place) as client:
        yield client
