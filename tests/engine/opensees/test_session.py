"""Loading OpenSeesPy, and its errors."""

import subprocess
import sys

import pytest

from sidesway_server.engine.opensees import ops, session
from sidesway_server.faults import EngineFailure


def test_an_opensees_error_carries_its_log():
    with pytest.raises(EngineFailure, match="NoSuchMaterial"), session():
        ops.uniaxialMaterial("NoSuchMaterial", 1)


def test_a_worker_loads_without_a_library_path_and_prints_nothing():
    script = "from sidesway_server.engine.opensees import load, ops; load(); ops.wipe()"
    ended = subprocess.run([sys.executable, "-c", script], env={}, capture_output=True, check=True)
    assert ended.stdout + ended.stderr == b""
