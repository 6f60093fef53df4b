from dataclasses import astuple

import numpy as np
import pytest

from sidesway_server.formulas.calibration import calibrate
from sidesway_server.formulas.cyclic_protocols import aisc_341
from sidesway_server.formulas.loop_fitting import turning_points
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.reference_spring import Backbone, ReferenceSpring, respond
from tests.support.steel import LONG_PUSH, noisy_loop, through

BACKBONE = Backbone(6e7, 5e5, 1.15, 0.025, 0.15, 0.35, 1)


def fit_to(law, targets):
    rotations, moments = noisy_loop(BACKBONE, law, targets)
    return calibrate(rotations, moments, turning_points(rotations))


def test_noise_makes_no_turning_points():
    rotations = through([0.01, -0.02, 0.03], 2000)
    turns = turning_points(np.random.default_rng(1).normal(rotations, 1e-4))
    assert np.unique(rotations[turns].round(2)).tolist() == [-0.02, 0, 0.01, 0.03]
    assert len(turns) <= 6


@pytest.mark.parametrize("law", [DamageLaw(0.3, 1, 1.5, 6), DamageLaw(0.3, 1.3, 2, 2)])
def test_known_parameters_are_recovered_from_a_noisy_loop(law):
    """Neither the backbone nor the second law is near where the search starts."""
    fit = fit_to(law, LONG_PUSH)
    assert fit.falls
    assert astuple(fit.backbone)[:3] == pytest.approx(astuple(BACKBONE)[:3], rel=0.015)
    assert astuple(fit.backbone)[3:6] == pytest.approx(astuple(BACKBONE)[3:6], rel=0.13)
    assert astuple(fit.law)[:3] == pytest.approx(astuple(law)[:3], rel=0.05)
    assert fit.law.gamma == pytest.approx(law.gamma, rel=0.13)
    # It also foretells a history that it was not fitted to.
    other = through(aisc_341(0.04)[-16:])
    found, true = (respond(ReferenceSpring(*spring), other) for spring in ((fit.backbone, fit.law), (BACKBONE, law)))
    assert np.abs(found - true).max() < 0.02 * BACKBONE.yield_moment


def test_a_loop_that_never_meets_the_falling_branch_claims_no_more_than_the_usual_peak():
    fit = fit_to(DamageLaw(0.15), aisc_341(0.06)[-24:])
    assert not fit.falls
    assert fit.backbone.peak_ratio == pytest.approx(1.1, abs=0.02)
    assert (fit.backbone.peak_ratio - 1) / fit.backbone.plastic_rotation == pytest.approx(0.15 / 0.025, rel=0.05)
    assert fit.backbone.yield_moment == pytest.approx(5e5, rel=0.02)
    assert fit.law.capacity == pytest.approx(0.15, rel=0.15)
