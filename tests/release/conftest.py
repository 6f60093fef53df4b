"""Each folder here was written by `python -m tools.release` at a release, and is never edited."""

from pathlib import Path

import pytest

from tests.cli.conftest import shared_server  # noqa: F401

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/protos.binpb"))
assert RELEASES


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param
