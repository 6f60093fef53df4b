"""The two engines on seeded random frames that between them use every part."""

import numpy as np
import pytest

from sidesway.v1.history_pb2 import OUTCOME_COLLAPSED, OUTCOME_COMPLETED, RunSettings
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.history import run_history, trace_history
from sidesway_server.engine.mesh import build_mesh, elements, laws
from sidesway_server.engine.modes import find_modes
from sidesway_server.engine.pushover import push_over
from sidesway_server.engine.statics import floor_influence, gravity_forces
from sidesway_server.model.motion import resolve_motion
from tests.support.concrete_frames import model_of
from tests.support.every_part import random_frame
from tests.support.portals import shaking

SEEDS = range(24)
ENGINES = (Engine.OPENSEES, Engine.COMPILED)


@pytest.fixture(scope="module", params=SEEDS)
def model(request):
    return model_of(random_frame(request.param)).with_fitted_springs()


def test_the_frames_use_every_element_law_and_switch():
    models = [model_of(random_frame(seed)) for seed in SEEDS]
    built = [element for model in models for element in build_mesh(model).elements]
    used = [law for e in built for law in (*getattr(e, "springs", ()), getattr(e, "law", None))]
    used += [part for law in used for part in getattr(law, "parts", ())]
    assert set(map(type, built)) == set(elements.Element.__args__)
    assert set(map(type, used)) >= set(laws.Law.__args__)
    for switch in ("pinned_base", "rigid_floors", "p_delta"):
        assert {getattr(model, switch) for model in models} == {False, True}


def test_periods_and_shapes(model):
    theirs, ours = (find_modes(model, 3, engine) for engine in ENGINES)
    assert ours.periods == pytest.approx(theirs.periods, rel=1e-3)
    assert np.array(ours.shapes) == pytest.approx(np.array(theirs.shapes), abs=2e-3)


def test_load_cases(model):
    theirs, ours = (floor_influence(model, engine) for engine in ENGINES)
    assert ours.sways == pytest.approx(theirs.sways, rel=1e-6)
    assert ours.forces == pytest.approx(theirs.forces, abs=1e-5)
    theirs, ours = (gravity_forces(model, engine) for engine in ENGINES)
    assert ours == pytest.approx(theirs, abs=1e-5 * np.abs(theirs).max())


def test_pushover(model):
    """Where a wall's concrete crushes, the shear drops within one step, and either engine may take that step first."""
    shares, target = np.array(model.floor_heights) / sum(model.floor_heights), 0.04 * model.floor_heights[-1]
    theirs, ours = (push_over(model, shares, 1, target, 0.5, engine) for engine in ENGINES)
    at, our_sways = (np.array(push.sways)[:, -1] for push in (theirs, ours))
    near = [np.interp(at + shift * np.gradient(at), our_sways, ours.shears) for shift in (-1, 0, 1)]
    misses = np.abs(near - np.array(theirs.shears)) / max(theirs.shears)
    assert ours.stop_reason == theirs.stop_reason
    assert misses.min(axis=0).max() < 0.01 and (misses[1] > 0.01).sum() <= 2
    assert max(ours.shears) == pytest.approx(max(theirs.shears), rel=1e-3)


def scale_that_yields(model, motion):
    scale = 0.5
    while run_history(model, motion, 1.25 * scale, RunSettings(), Engine.COMPILED).peak_drift_ratio < 0.035:
        scale *= 1.25
    return scale


def test_time_history_with_members_hinges_and_accelerations(model):
    motion = resolve_motion(shaking(len(model.members), duration=3), "record")
    scale, settings = scale_that_yields(model, motion), RunSettings(track_members=True, floor_accelerations=True)
    theirs, ours = (trace_history(model, motion, scale, settings, engine, hinges=True) for engine in ENGINES)
    assert ours.result.outcome == theirs.result.outcome == OUTCOME_COMPLETED
    assert 0.008 < theirs.result.peak_drift_ratio < 0.05
    for peaks in ("peak_drift_ratios", "peak_floor_accelerations_g", "peak_base_shear_n", "ultimate_ratio"):
        assert getattr(ours.result, peaks) == pytest.approx(getattr(theirs.result, peaks), rel=0.03), peaks
    assert ours.result.first_yield.base_shear_n == pytest.approx(theirs.result.first_yield.base_shear_n, rel=0.03)
    for (hinge, *our_loop), (_, *their_loop) in zip(ours.hinges, theirs.hinges, strict=True):
        rotation, moment = np.abs(our_loop).max(axis=1) - np.abs(their_loop).max(axis=1)
        assert abs(rotation) < 1e-3 and abs(moment) < 0.05 * hinge.hinge.yield_moment


def test_the_compiled_engine_follows_a_frame_until_it_falls(model):
    motion = resolve_motion(shaking(7, duration=4), "record")
    outcomes = {run_history(model, motion, scale, RunSettings(), Engine.COMPILED).outcome for scale in (1, 4, 16, 100)}
    assert OUTCOME_COLLAPSED in outcomes <= {OUTCOME_COMPLETED, OUTCOME_COLLAPSED}
