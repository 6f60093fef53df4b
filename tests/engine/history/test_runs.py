"""Time histories: their outcomes, fallback steps and early stop."""

import numpy as np
import pytest

from sidesway.v1 import history_pb2
from sidesway.v1.history_pb2 import RunSettings
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.history import run_history, trace_history
from sidesway_server.engine.history.excitation import sample
from sidesway_server.engine.modes import find_modes
from sidesway_server.engine.opensees import stepping
from sidesway_server.model.motion import Motion, resolve_motion
from sidesway_server.model.notes import Notes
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
