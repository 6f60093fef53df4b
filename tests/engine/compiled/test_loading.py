"""Where the machine code is kept, when it is made again, and that the engine runs without it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sidesway_server
from sidesway.v1.history_pb2 import RunSettings
from sidesway_server.engine import compiled
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.compiled.code_cache import VARIABLE, code_folder
from sidesway_server.engine.history import run_history
from sidesway_server.model.motion import resolve_motion
from tests.support.concrete_frames import model_of
from tests.support.every_part import random_frame
from tests.support.portals import shaking
from tests.support.processes import ROOT

# Only this one entry is compiled, which takes seconds.
STRETCH_A_SPRING = """
from sidesway_server.engine import compiled
from sidesway_server.engine.compiled.structure import law_alone
from sidesway_server.engine.mesh.laws import Linear
print(compiled.is_compiled(), law_alone(Linear(3.0))(1.0))
"""
WHERE = "from sidesway_server.engine.compiled.code_cache import code_folder; print(code_folder())"


def python(program, *first_paths, **variables):
    paths = os.pathsep.join(map(str, filter(None, [*first_paths, ROOT, os.getenv("PYTHONPATH")])))
    environment = os.environ | {"PYTHONPATH": paths} | {name: str(value) for name, value in variables.items()}
    return subprocess.check_output([sys.executable, "-c", program], env=environment, text=True).split()


def test_editing_a_laws_file_makes_the_next_run_use_the_new_code(tmp_path):
    """The entry that is cached lies in another file, so Numba itself would not notice."""
    compiled.load()
    copy = shutil.copytree(Path(sidesway_server.__file__).parent, tmp_path / "sidesway_server")
    shutil.copytree(code_folder(), tmp_path / "cache" / code_folder().name)
    assert python(STRETCH_A_SPRING, tmp_path, **{VARIABLE: tmp_path / "cache"}) == ["True", "3.0"]
    law = copy / "engine/compiled/laws/linear.py"
    law.write_text(law.read_text().replace("return state.stiffness *", "return 2 * state.stiffness *"))
    assert python(STRETCH_A_SPRING, tmp_path, **{VARIABLE: tmp_path / "cache"}) == ["False", "6.0"]


def test_with_no_folder_to_write_to_it_takes_a_private_temporary_one(tmp_path):
    (tmp_path / "file").touch()
    nowhere = {VARIABLE: tmp_path / "file" / "cache", "TMPDIR": tmp_path}
    [folder] = python(WHERE, **nowhere)
    assert Path(folder).parent.parent == tmp_path
    Path(folder).parent.chmod(0o777)
    assert python(WHERE, **nowhere) == ["None"]


def test_asking_whether_it_is_compiled_imports_no_solver():
    program = """
import sys
from sidesway_server.engine import compiled, history, pushover, statics
compiled.is_compiled()
print({"numba", "openseespy"} & set(sys.modules))
"""
    assert python(program) == ["set()"]


def short_run(seed):
    motion = resolve_motion(shaking(duration=0.3, dt=0.02, peak=6), "record")
    settings = RunSettings(time_step_s=0.04, collapse_drift_ratio=0.02)
    return run_history(model_of(random_frame(seed)), motion, 1.0, settings, Engine.COMPILED).peak_drift_ratio


def test_interpreted_it_stays_within_its_arrays_and_gives_the_same_answers():
    """Python checks every index, as machine code does not."""
    seeds = (1, 3, 5, 6, 13)
    program = f"from tests.engine.compiled.test_loading import short_run; print(*map(short_run, {seeds}))"
    interpreted = list(map(float, python(program, NUMBA_DISABLE_JIT=1)))
    assert interpreted == pytest.approx([short_run(seed) for seed in seeds], rel=1e-6)
