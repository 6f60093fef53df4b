"""Every case here must hold on both engines, unless it is marked `on_one_engine`."""

import pytest

import sidesway


@pytest.fixture(scope="session")
def clients(private_cache):
    """A server for each engine, started when first asked for."""
    started = {}

    def client_of(engine):
        if engine not in started:
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("SIDESWAY_ENGINE", engine)
                started[engine] = sidesway.connect(workers=2, store=False)
        return started[engine]

    yield client_of
    for client in started.values():
        client.close()


@pytest.fixture(scope="session")
def client(clients, engine):
    return clients(engine)
