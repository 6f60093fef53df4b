"""One real server for all the commands, and a folder to run them in."""

import pytest

from tests.support.commands import FRAMES, serving, write_motions


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory, private_cache):
    folder = tmp_path_factory.mktemp("server")
    with serving(folder, "--workers=2", f"--store={folder}") as address:
        yield address


@pytest.fixture(scope="session")
def motions(tmp_path_factory):
    return write_motions(tmp_path_factory.mktemp("records") / "motions", ["a.AT2", "b.AT2", "c.AT2"])


@pytest.fixture
def here(shared_server, tmp_path, monkeypatch):
    """An empty working folder but for frame.yaml, with the shared server named in the environment."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SIDESWAY_SERVER", shared_server)
    (tmp_path / "frame.yaml").write_bytes((FRAMES / "two-storey-hinges.yaml").read_bytes())
    return tmp_path
