"""Scaled models, held to what the scaling must do to their pushover curves and periods."""

from dataclasses import replace

import numpy as np
import pytest

import sidesway
from sidesway.examples import example_text
from sidesway_server.engine.modes import find_modes
from sidesway_server.engine.pushover import push_over
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.procedures.uncertainty.parameters import PARAMETERS, resolve_dispersions
from sidesway_server.procedures.uncertainty.perturbation import perturbed
from tests.support.steel import steel_portal


def model_of(frame):
    return resolve_frame(frame, Notes(), nonlinear=True)


def example(name):
    return model_of(sidesway.parse_frame(example_text(name)))


def on_every_part(name, factor):
    return {parameter: factor for parameter in PARAMETERS if parameter.endswith(f".{name}")}


@pytest.fixture(params=["two-storey-hinges", "concrete-portal", "infills", "panel zones", "steel fibres"])
def weightless(request, frame):
    steel = {"panel zones": {"panel_zones": True}, "steel fibres": {"steel_columns": "PLASTICITY_FIBRES"}}
    if request.param in steel:
        given = steel_portal(modelling=steel[request.param])
    elif request.param == "infills":
        given, infilled = frame("concrete-portal"), frame("six-storey-infilled")
        given.masonry.MergeFrom(infilled.masonry)
        given.masonry["brick"].thickness_m = 0.3
        given.infills.add(masonry="brick")
    else:
        given = frame(request.param)
    model = model_of(given)
    return replace(
        model,
        p_delta=False,
        joints=tuple(replace(joint, load=0.0) for joint in model.joints),
        members=tuple(replace(member, load=0.0) for member in model.members),
    )


def test_scaling_all_strength_and_stiffness_scales_every_force_and_no_sway(weightless):
    """A part whose strength or stiffness was missed would change the curve's shape."""
    scaled = perturbed(weightless, on_every_part("strength", 1.5) | on_every_part("stiffness", 1.5), refit=False)
    pushes = [
        push_over(model, [1.0] * model.storeys, 1, 0.012 * model.floor_heights[-1], 0.0)
        for model in (weightless, scaled)
    ]
    sways = np.linspace(0.1, 1, 10) * min(push.sways[-1][-1] for push in pushes)
    before, after = (np.interp(sways, np.array(push.sways)[:, -1], push.shears) for push in pushes)
    assert after == pytest.approx(1.5 * before, rel=2e-3)


def test_stiffness_alone_sets_the_period(weightless):
    period = find_modes(weightless, 1).periods[0]
    changed = (perturbed(weightless, on_every_part(name, 4.0), refit=False) for name in ("stiffness", "strength"))
    assert [find_modes(model, 1).periods[0] for model in changed] == pytest.approx([period / 2, period], rel=1e-3)


@pytest.mark.parametrize("name", ["steel-4", "side-plate-3", "concrete-6-infilled"])
def test_factors_of_one_give_the_same_model_and_so_the_same_stored_runs(name):
    model = example(name)
    assert repr(perturbed(model, dict.fromkeys(PARAMETERS, 1.0), refit=True)) == repr(model)


def test_a_side_plate_deteriorates_by_its_own_law_and_is_fitted_anew():
    model = example("side-plate-3")
    before, after = (
        next(
            end.hinge.side_plate
            for member in each.members
            for end in member.properties.ends
            if end.hinge and end.hinge.side_plate
        )
        for each in (model, perturbed(model, {"beams.deterioration": 0.5}, refit=True))
    )
    assert after.law.capacity == before.law.capacity / 2
    assert after.yield_energy != before.yield_energy


def test_the_most_particular_dispersion_wins_and_only_parts_that_are_there_are_drawn():
    notes = Notes()
    given = {"all": 0, "beams": 0.1, "strength": 0.2, "columns.strength": 0.3, "stiffness": 0, "masonry": 0.4}
    assert resolve_dispersions(given, example("steel-4"), notes) == {
        "beams.strength": 0.2,
        "beams.plastic_rotation": 0.1,
        "beams.post_peak_rotation": 0.1,
        "beams.deterioration": 0.1,
        "columns.strength": 0.3,
    }
    assert notes.warnings == ["The frame has nothing that the dispersion of masonry applies to."]
    usual = resolve_dispersions({}, example("concrete-6-infilled"), notes)
    assert (usual["columns.stiffness"], usual["masonry.strength"], usual["damping"]) == (0.36, 0.3, 0.6)
    assert "unconfirmed" in notes.assumptions[0]
