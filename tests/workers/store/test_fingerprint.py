import os
import subprocess
import sys
from dataclasses import fields, is_dataclass
from enum import Enum
from pathlib import Path

import numpy as np
import pytest

import sidesway
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.workers.store.fingerprint import model_digest, source_digest
from tests.support.processes import ROOT

FRAMES = sorted([*(ROOT / "tests/frames").glob("*.yaml"), *Path(sidesway.__file__).parent.glob("examples/*.yaml")])


def leaves(value):
    if is_dataclass(value):
        assert all(field.repr for field in fields(value)), f"{type(value)} hides a field from repr"
        for field in fields(value):
            yield from leaves(getattr(value, field.name))
    elif isinstance(value, tuple):
        for item in value:
            yield from leaves(item)
    else:
        yield value


@pytest.fixture(scope="module")
def models():
    frames = {path: sidesway.load_frame(path) for path in FRAMES}
    return {path: resolve_frame(frame, Notes(), nonlinear=True) for path, frame in frames.items() if frame.sections}


def test_a_model_holds_only_values_whose_repr_is_exact(models):
    """An array's repr is rounded and cut short, and a set's is in no fixed order: either would mix up stored runs."""
    kinds = {type(leaf) for model in models.values() for leaf in leaves(model)}
    exact = {float, np.float64, int, bool, str, bytes, type(None)}
    assert {kind for kind in kinds if not issubclass(kind, Enum)} <= exact


def test_digests_are_the_same_in_another_process_and_differ_between_frames(models):
    program = """
import sys, sidesway
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.workers.store.fingerprint import model_digest
for path in sys.argv[1:]:
    print(model_digest(resolve_frame(sidesway.load_frame(path), Notes(), nonlinear=True)))
"""
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    theirs = subprocess.check_output([sys.executable, "-c", program, *models], env=environment, text=True).split()
    assert theirs == [model_digest(model) for model in models.values()]
    assert len(set(theirs)) == len(set(models.values()))


@pytest.mark.parametrize("package", ["engine", "model", "formulas"])
def test_any_change_of_source_is_another_engine(tmp_path, package):
    (tmp_path / package).mkdir()
    (tmp_path / package / "a.py").write_text("TOLERANCE = 1e-6")
    before = source_digest(tmp_path)
    (tmp_path / package / "a.py").write_text("TOLERANCE = 1e-5")
    assert source_digest(tmp_path) != before
