import os
from pathlib import Path

import pytest
from hypothesis import settings

import sidesway
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.compiled.code_cache import code_folder

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")

TESTS = Path(__file__).parent


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keeps the tests' runs out of the user's store. The engine's machine code stays where it is."""
    with pytest.MonkeyPatch.context() as patch:
        if folder := code_folder():
            patch.setenv("SIDESWAY_ENGINE_CACHE", str(folder.parent))
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        patch.delenv("SIDESWAY_SERVER", raising=False)
        yield


@pytest.fixture(scope="session")
def data():
    """Real records, spectra and hazard curves. They belong to their agencies, so they lie outside the repository."""
    folder = TESTS.parent.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the folder of real data, ../shared/data, is absent")
    return folder


@pytest.fixture(scope="session")
def frame():
    """Loads a frame of tests/frames by name."""
    return lambda name: sidesway.load_frame(TESTS / "frames" / f"{name}.yaml")


@pytest.fixture(scope="session", params=list(Engine))
def engine(request):
    return request.param


@pytest.fixture(scope="session")
def client(private_cache):
    with sidesway.connect(workers=2, store=False) as connected:
        yield connected


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every system program, so a test that it skips for want of one has failed."""
    report = yield
    if report.skipped and os.environ.get("REQUIRE_SYSTEM_PROGRAMS") and "system program" in str(report.longrepr):
        report.outcome = "failed"
    return report
