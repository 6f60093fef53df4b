"""The whole procedure, on runs that follow a formula. The real ones are in tests/validation."""

import gc
import threading

import numpy as np
import pytest

import sidesway
from sidesway.v1.ida_pb2 import RunIdaRequest
from sidesway.v1.uncertainty_pb2 import EstimateUncertaintyRequest
from sidesway_server.faults import InvalidInput
from sidesway_server.model.structure import Model
from sidesway_server.procedures.ida import run_ida
from sidesway_server.procedures.uncertainty import drawn, estimate_uncertainty
from sidesway_server.procedures.uncertainty.perturbation import perturbed
from tests.support.portals import portal, section, shaking
from tests.support.scripted import ScriptedWorkers, collapsed, completed, events_of, failed

STRENGTH = 1e5
FRAME = portal(section(1e-4, STRENGTH, area=100))
CAPACITIES = {300: 0.5, 301: 0.9, 302: 1.4, 303: 0.7}
RECORDS = [sidesway.record(f"n{size}", 0.01, shaking(duration=4).accelerations_g[:size]) for size in CAPACITIES]
SHARED = {"records": RECORDS, "intensity_measure": "pga", "engine": "opensees"}


def respond(model, motion, scale):
    capacity = CAPACITIES[len(motion.accelerations)] * model.members[0].properties.strengths[0] / STRENGTH
    share = scale * np.abs(motion.accelerations).max() / capacity
    return completed(0.05 * share) if share <= 1 else collapsed()


def estimated(respond=respond, size=1, **fields):
    request = sidesway.build(EstimateUncertaintyRequest, **{"frame": FRAME, "samples": 6} | SHARED | fields)
    return events_of(estimate_uncertainty(request, ScriptedWorkers(respond, size, seed=size)))


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def test_with_every_dispersion_zero_it_is_the_plain_ida():
    result = estimated(dispersions={"all": 0})[-1].result
    ida = events_of(run_ida(sidesway.build(RunIdaRequest, frame=FRAME, **SHARED), ScriptedWorkers(respond)))[-1].result
    plain = np.array([[each.sa_g for each in curve.capacities] for curve in ida.curves])
    pairs = [pair for model in result.models for pair in model.capacities]
    assert len(pairs) == 20 and all(list(pair.sa_g) == plain[pair.record].tolist() for pair in pairs)
    for state, logs in zip(result.limit_states, np.log(plain).T, strict=True):
        assert state.median_sa_g.value == pytest.approx(np.exp(logs.mean()))
        assert state.record_dispersion.value == state.total_dispersion.value == pytest.approx(logs.std(ddof=1))
        assert state.model_dispersion.value == 0
    assert not result.parameters


def test_the_seed_alone_sets_the_result_and_each_run_is_sent_once():
    one, many, other = estimated(seed=1), estimated(size=16, seed=1), estimated(seed=2)
    assert one[-1] == many[-1] and one[-1].result.models != other[-1].result.models
    ids = [event.run.id for event in many if event.HasField("run")]
    assert len(set(ids)) == len(ids) == many[-1].result.runs == many[0].start.runs


def test_each_model_is_made_once_for_its_runs_and_off_the_event_loop(monkeypatch):
    def watched(model, factors, *, refit):
        # Only the models that OpenSees will shake are refitted.
        threads.extend([threading.current_thread()] * refit)
        return perturbed(model, factors, refit=refit)

    threads = []
    monkeypatch.setattr(drawn, "perturbed", watched)
    estimated(size=4)
    assert len(threads) == 6 and threading.current_thread() not in threads


def test_only_the_models_in_progress_are_in_memory():
    def models():
        return [each for each in gc.get_objects() if isinstance(each, Model) and each.damping_ratio != 0.02]

    def counting(model, motion, scale):
        if not len(seen) % 400:
            most.append(len(models()) - len(of_other_tests))
        seen.append(scale)
        return respond(model, motion, scale)

    seen, most, of_other_tests = [], [], models()
    estimated(counting, samples=40, dispersions={"all": 0, "damping": 0.3})
    assert len(most) > 3 and 0 < max(most) < 10


def test_a_model_that_falls_under_gravity_is_counted():
    frame = portal(section(1e-5, STRENGTH, area=100), gravity={"leaning_loads_n": [7e5]}, modelling={})
    fields = {"frame": frame, "samples": 10, "dispersions": {"all": 0, "columns.stiffness": 1.5}}
    result = estimated(hazard=sidesway.power_law(1e-6, -2), **fields)[-1].result
    # The storey's stiffness is 24EI/h³, and P/h takes it away.
    share = 7e5 / 3 / (24 * 2e11 * 1e-5 / 27)
    assert [bool(model.fall) for model in result.models] == [model.factors[0] < share for model in result.models]
    assert result.fallen_models == 1 and warned(result, "1 of 10 drawn models fall under gravity")
    assert result.limit_states[2].probability_in_50_years.value == pytest.approx(0.1, abs=1e-3)


def test_failed_runs_and_capacities_that_were_not_found_are_said():
    def failing(model, motion, scale):
        return failed() if len(motion.accelerations) == 300 else respond(model, motion, scale)

    result = estimated(failing)[-1].result
    assert result.failed_runs == 6 * 3 and len(result.nominal) == 3 and warned(result, "of all models together")
    standing = estimated(lambda *_: completed(0.001))[-1].result
    assert not standing.limit_states[2].HasField("median_sa_g") and warned(standing, "has no estimates")
    assert not estimated(lambda *_: failed(), hazard=sidesway.power_law(1e-4, -2))[-1].result.nominal


def test_one_record_gives_the_dispersion_of_the_model_alone():
    collapse = estimated(records=RECORDS[:1], samples=20, dispersions={"strength": 0.4})[-1].result.limit_states[2]
    assert not collapse.HasField("record_dispersion")
    assert collapse.model_dispersion.value == collapse.total_dispersion.value == pytest.approx(0.4, rel=0.1)


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"dispersions": {"beams.strenght": 0.1}}, "dispersions", "beams.strength?"),
        ({"dispersions": {"damping": 60}}, "dispersions", "from 0 to 1.5"),
        ({"dispersions": {"damping": -0.1}}, "dispersions", "from 0 to 1.5"),
        ({"records": []}, "records", "at least one"),
        ({"samples": 10_000, "records": RECORDS * 2, "records_per_sample": 8}, "samples", "50,000"),
        ({"hazard": sidesway.power_law(1e-4, -2, period_s=1.0)}, "hazard.power_law.period_s", "peak ground"),
    ],
)
def test_bad_input_is_refused_before_any_run(fields, field, words):
    with pytest.raises(InvalidInput) as refusal:
        estimated(None, **fields)
    assert refusal.value.field == field and words in refusal.value.message
