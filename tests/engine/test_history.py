"""The engine's own promises, and the ways in which OpenSees goes wrong in silence."""

import subprocess
import sys

import numpy as np
import pytest

from sidesway.v1 import history_pb2
from sidesway.v1.history_pb2 import RunSettings
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.excitation import sample
from sidesway_server.engine.history import run_history, trace_history
from sidesway_server.engine.lone_hinge import lone_hinge
from sidesway_server.engine.modes import find_modes
from sidesway_server.engine.opensees import ops, session, stepping
from sidesway_server.faults import EngineFailure, UnstableFrame
from sidesway_server.model.motion import Motion, resolve_motion
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Hinge
from sidesway_server.model.resolve import resolve_frame
from tests.support.portals import portal, section, shaking

MOTION = resolve_motion(shaking(peak=0.15), "record")


def model_of(frame):
    return resolve_frame(frame, Notes(), nonlinear=True)


@pytest.fixture(scope="module")
def loaded(frame):
    described = frame("two-storey-hinges")
    described.gravity.beam_loads_n_per_m.append(3e4)
    return model_of(described)


def test_a_run_does_not_depend_on_what_the_process_ran_before(loaded, frame, engine):
    first = run_history(loaded, MOTION, 3, RunSettings(), engine)
    find_modes(model_of(frame("seven-storey-hinges")), 5, engine)
    run_history(loaded, MOTION, 40, RunSettings(), engine)
    assert run_history(loaded, MOTION, 3, RunSettings(), engine) == first


def test_collapse_ends_the_run_at_the_limit(loaded, engine):
    result = run_history(loaded, MOTION, 15, RunSettings(collapse_drift_ratio=0.03), engine)
    assert result.outcome == history_pb2.OUTCOME_COLLAPSED
    assert 0.03 <= result.peak_drift_ratio < 0.035
    assert result.end_time_s < 5 and not result.residual_drift_ratios


def test_leading_zeros_only_delay_the_response(loaded, engine):
    padded = Motion(MOTION.dt, np.pad(MOTION.accelerations, (300, 0)))
    plain, late = (trace_history(loaded, motion, 3, RunSettings(), engine, hinges=False) for motion in (MOTION, padded))
    assert late.sways[300:] == pytest.approx(plain.sways, abs=1e-9)


def test_steps_that_need_the_fallback_give_the_same_answer(loaded, monkeypatch):
    """With one iteration allowed, every step in which a hinge turns a corner fails at first."""
    plain = run_history(loaded, MOTION, 3, RunSettings())
    monkeypatch.setattr(stepping, "_ALGORITHMS", ((("Newton",), 1), *stepping._ALGORITHMS[1:]))
    rescued = run_history(loaded, MOTION, 3, RunSettings())
    assert (plain.fallback_steps, rescued.outcome) == (0, history_pb2.OUTCOME_COMPLETED)
    assert rescued.fallback_steps > 10
    assert rescued.peak_drift_ratios == pytest.approx(plain.peak_drift_ratios, rel=0.01)


def test_an_unconverged_step_is_never_accepted(loaded, monkeypatch, engine):
    monkeypatch.setattr("sidesway_server.engine.history._TOLERANCE", 1e-30)
    result = run_history(loaded, MOTION, 1, RunSettings(), engine)
    assert (result.outcome, result.end_time_s) == (history_pb2.OUTCOME_NOT_CONVERGED, 0)


@pytest.mark.parametrize("hysteresis", ["HYSTERESIS_BILINEAR", "HYSTERESIS_PEAK_ORIENTED"])
def test_the_compiled_engine_goes_on_when_hinges_run_out_of_energy(hysteresis):
    """Such a hinge breaks as it turns back, and a joint whose hinges have all broken has no stiffness."""
    outcomes = set()
    for deterioration in np.geomspace(0.02, 0.2, 12):
        hinge = {"peak_ratio": 1.1, "deterioration": deterioration, "hysteresis": hysteresis}
        column, beam = section(4e-4, 3e5, **hinge), section(4e-4, 2e5, **hinge)
        model = model_of(portal(column, beam, storeys=2, gravity={"leaning_loads_n": [5e5]}, modelling={}))
        outcomes |= {run_history(model, MOTION, scale, RunSettings(), Engine.COMPILED).outcome for scale in (2, 6, 10)}
    assert outcomes == {history_pb2.OUTCOME_COMPLETED, history_pb2.OUTCOME_COLLAPSED}


def test_early_stop_waits_for_a_second_shock(loaded, engine):
    twice = Motion(
        MOTION.dt, np.concatenate([MOTION.accelerations, np.zeros(1500), 1.5 * MOTION.accelerations, np.zeros(2000)])
    )
    stopped, whole = (run_history(loaded, twice, 1.2, RunSettings(early_stop=stop), engine) for stop in (True, False))
    assert 25 < stopped.end_time_s < 45 < whole.end_time_s
    assert stopped.peak_drift_ratios == whole.peak_drift_ratios
    assert stopped.residual_drift_ratios == pytest.approx(whole.residual_drift_ratios, abs=2e-4)


def test_thinning_a_record_folds_nothing_back():
    times = np.arange(4000) * 0.001
    slow, fast = np.sin(2 * np.pi * 2 * times), np.sin(2 * np.pi * 99 * times)
    assert sample(Motion(0.001, slow + fast), 0.01)[20:380] == pytest.approx(slow[::10][20:380], abs=2e-3)


@pytest.mark.parametrize("peak_oriented", [False, True])
@pytest.mark.parametrize(("deterioration", "low", "high"), [(0, 0.999, 1.001), (1.0, 0.6, 0.9)])
def test_deterioration_is_in_radians_and_zero_turns_it_off(peak_oriented, deterioration, low, high, engine):
    with lone_hinge(Hinge(1e5, 1e5, 1.0, 0.2, 0.3, 0.1, 0.6, deterioration, peak_oriented), 1e8, engine) as moment_at:
        moments = [moment_at(rotation) for rotation in 0.02 * np.sin(np.linspace(0, 10.5 * np.pi, 2101))]
    assert low < moments[-1] / 1e5 < high


@pytest.mark.parametrize("overload", [1.05, 30])
def test_buckling_under_gravity_names_the_storey(overload, engine):
    """Far past buckling the lowest eigenvalues by size are positive, so they alone would not show it."""
    frame = portal(storeys=3, sections={"slender": section(1e-6, area=100)}, modelling={})
    frame.columns.add(section="slender", storeys=[2])
    frame.gravity.leaning_loads_n.extend([0, overload * 24 * 2e11 * 1e-6 / 9, 0])
    with pytest.raises(UnstableFrame, match="storey 2 buckles"):
        find_modes(model_of(frame), 1, engine)


def test_a_cantilever_that_breaks_under_gravity_is_named(engine):
    frame = portal(beam=section(1e-3, 1e5), bays=2, gravity={"joint_loads_n": [5e4]})
    frame.columns.add(omit=True, lines=[3])
    with pytest.raises(UnstableFrame, match="the beam of storey 1, bay 2"):
        find_modes(model_of(frame), 1, engine)


def test_an_opensees_error_carries_its_log():
    with pytest.raises(EngineFailure, match="NoSuchMaterial"), session():
        ops.uniaxialMaterial("NoSuchMaterial", 1)


def test_a_worker_loads_without_a_library_path_and_prints_nothing():
    script = "from sidesway_server.engine.opensees import load, ops; load(); ops.wipe()"
    ended = subprocess.run([sys.executable, "-c", script], env={}, capture_output=True, check=True)
    assert ended.stdout + ended.stderr == b""
