from math import inf

import numpy as np
import pytest

import sidesway
from sidesway.errors import InvalidInputError, UnstableFrameError
from sidesway.v1 import behaviour_factor_pb2 as pb
from sidesway_server.procedures.behaviour_factor import compute_behaviour_factor
from tests.support.portals import HEIGHT, portal, section, shaking
from tests.support.scripted import ScriptedWorkers, collapsed, completed, events_of, failed, stalled

COLUMN = section(1e-4, 1e5, area=100)
STRENGTH, YIELD_SWAY = 4e5 / HEIGHT, 0.0075
FAILURE = {"drift_ratio": 4 * YIELD_SWAY / HEIGHT}


def equal_displacements(ductility, linear):
    sway = ductility * YIELD_SWAY
    shear = STRENGTH * (ductility if linear else min(ductility, 1))
    result = completed(sway / HEIGHT, peak_roof_displacement_m=sway, peak_base_shear_n=shear)
    if ductility >= 1 and not linear:
        result.first_yield.base_shear_n, result.first_yield.roof_displacement_m = STRENGTH, YIELD_SWAY
    return result


def scripted(instead=lambda ductility: None, size=1, **fields):
    """The events for a frame that sways as its elastic twin does, so that R = μ = 4, but where `instead` says."""

    def respond(model, motion, scale):
        ductility = 10 * scale * np.abs(motion.accelerations).max()
        return (not model.is_linear and instead(ductility)) or equal_displacements(ductility, model.is_linear)

    fields = {"frame": portal(COLUMN), "records": [shaking(1, 3), shaking(2, 3)], "failure": FAILURE} | fields
    request = sidesway.build(pb.ComputeBehaviourFactorRequest, **fields)
    return events_of(compute_behaviour_factor(request, ScriptedWorkers(respond, size, seed=size)))


def test_the_stream_holds_each_run_once_whatever_the_workers():
    start, *runs, last = scripted()
    assert start.start.records == 2
    kept = [run.id for entry in last.result.records for run in entry.runs]
    assert sorted(event.run.id for event in runs) == sorted(set(kept))
    assert last.result.factors[-1].behaviour_factor == pytest.approx(4)
    assert last.result.warnings == start.start.warnings
    assert scripted(size=7)[-1] == last


@pytest.mark.parametrize(
    ("ending", "cause", "resting"),
    [(collapsed(), pb.FAILURE_CAUSE_DRIFT, 0), (stalled(0.005), pb.FAILURE_CAUSE_NOT_CONVERGED, 2)],
)
def test_a_run_that_ends_early_leaves_the_last_that_held(ending, cause, resting):
    result = scripted(lambda ductility: ductility > 3 and ending)[-1].result
    assert 3 / 1.05 <= result.factors[-1].behaviour_factor <= 3
    assert (result.factors[-1].cause, result.resting_on_non_convergence) == (cause, resting)
    assert any("non-convergence" in warning for warning in result.warnings) == bool(resting)


def test_failed_runs_are_no_failure_of_the_frame():
    result = scripted(lambda ductility: ductility > 2 and failed())[-1].result
    assert [factor.route for factor in result.factors] == [pb.ROUTE_PUSHOVER]
    assert {entry.cause for entry in result.records} == {pb.FAILURE_CAUSE_NOT_REACHED}
    assert result.failed_runs == 6
    assert not result.HasField("spread")
    assert any("failure was not found" in warning for warning in result.warnings)


def test_a_frame_that_sways_far_more_than_its_elastic_twin_is_warned_of():
    result = scripted(lambda ductility: equal_displacements(5 * ductility, linear=False))[-1].result
    assert result.factors[-1].ductility_factor == pytest.approx(0.8)
    assert any("Rμ is below 1" in warning for warning in result.warnings)


def test_redundancy_and_damping_multiply_each_route():
    plain, raised = scripted()[-1].result, scripted(redundancy_factor=0.8, damping_factor=1.5)[-1].result
    for before, after in zip(plain.factors, raised.factors, strict=True):
        assert after.behaviour_factor == pytest.approx(1.2 * before.behaviour_factor)
        assert after.elastic_base_shear_n == before.elastic_base_shear_n


def test_a_lower_collapse_drift_lowers_the_default_failure_drift():
    result = scripted(failure=None, settings={"collapse_drift_ratio": 0.05})[-1].result
    assert result.failure.drift_ratio == 0.05
    assert [factor.ultimate_displacement_m for factor in result.factors] == pytest.approx([0.05 * HEIGHT] * 2)


@pytest.mark.parametrize(("material", "drift"), [(None, 0.1), ("MATERIAL_STEEL", 0.1), ("MATERIAL_CONCRETE", 0.04)])
def test_the_default_criteria_are_stated(client, material, drift):
    result = client.behaviour_factor(portal(COLUMN, material=material))
    assert result.failure == pb.FailureCriteria(member_ultimate=True, strength_loss=0.2, drift_ratio=drift)
    assert result.factors[0].relation == pb.DUCTILITY_RELATION_NASSAR_KRAWINKLER
    assert result.factors[0].ultimate_displacement_m == pytest.approx(drift * HEIGHT)


def test_a_frame_with_no_strength_left_has_failed_though_the_criterion_is_off(client):
    frame = portal(COLUMN, modelling={"p_delta": True}, gravity={"leaning_loads_n": [4e6]})
    [factor] = client.behaviour_factor(frame, failure={"strength_loss": 1}).factors
    assert factor.cause == pb.FAILURE_CAUSE_STRENGTH_LOSS
    assert factor.ultimate_displacement_m == pytest.approx(STRENGTH * HEIGHT / 4e6, rel=0.02)


def test_an_infill_that_cracks_is_not_the_first_hinge(client, frame):
    infilled = frame("six-storey-infilled")
    infilled.modelling.concrete_members = "PLASTICITY_HINGES"
    result, push = client.behaviour_factor(infilled), client.pushover(infilled)
    assert push.events[0].base_shear_n < push.first_yield.base_shear_n <= result.factors[0].first_yield_base_shear_n
    assert result.failure.drift_ratio == 0.04
    assert result.regression_estimate == pytest.approx(7.13 - 0.00104 * 19.2 - 1.7176 - 0.30239)


@pytest.mark.parametrize(
    ("storeys", "material", "in_range"),
    [(6, "MATERIAL_CONCRETE", True), (6, "MATERIAL_STEEL", False), (3, "MATERIAL_CONCRETE", False)],
)
def test_setback_indices_and_the_range_of_the_regression(client, storeys, material, in_range):
    """The first of three bays ends at a third of the height: widths go 3, 2 and bay heights 3, 3, 1."""
    setback = {"storeys": range(storeys // 3 + 1, storeys + 1), "bays": [1]}
    result = client.behaviour_factor(
        portal(COLUMN, storeys=storeys, bays=3, setbacks=[setback], material=material), failure=FAILURE
    )
    index = (1.5 + storeys - 2) / (storeys - 1)
    assert (result.storey_setback_index, result.bay_setback_index) == pytest.approx((index, 2))
    assert result.regression_estimate == pytest.approx(5.25 + 0.0029 * storeys * HEIGHT - 0.91 * index - 0.488)
    assert result.regression_in_range == in_range


def test_failure_before_any_hinge_gives_an_r_of_one_and_a_warning(client):
    result = client.behaviour_factor(portal(COLUMN), [shaking(1, 3)], failure={"drift_ratio": 0.002})
    assert [factor.behaviour_factor for factor in result.factors] == pytest.approx([1, 1], rel=0.01)
    assert sum("before any beam or column yields" in warning for warning in result.warnings) == 2


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"frame": portal()}, "frame.sections"),
        ({"records": [shaking(), shaking()]}, "records[1].name"),
        ({"failure": {"drift_ratio": 4}}, "failure.drift_ratio"),
        (
            {"failure": {"drift_ratio": 0.04}, "settings": {"collapse_drift_ratio": 0.03}},
            "settings.collapse_drift_ratio",
        ),
        ({"hardening_ratio": inf}, "hardening_ratio"),
    ],
)
def test_bad_input_is_refused(client, fields, field):
    with pytest.raises(InvalidInputError) as caught:
        client.behaviour_factor(**{"frame": portal(COLUMN)} | fields)
    assert caught.value.field == field


def test_a_frame_that_gravity_yields_has_no_r(client):
    frame = portal(section(1e-2, 1e6), section(1e-4, 5e4), gravity={"beam_loads_n_per_m": [2.1e4]})
    with pytest.raises(UnstableFrameError, match="Gravity alone yields"):
        client.behaviour_factor(frame)
