import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sidesway_server.formulas.cyclic_protocols import aisc_341, fema_461
from sidesway_server.formulas.damage_indices import Loop
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.reference_spring import Backbone, ReferenceSpring, respond
from tests.support.steel import through

BACKBONE = Backbone(1e4, 100.0, 1.1, 0.03, 0.11, 0.4, 0.2)
LEVEL = Backbone(1e4, 100.0, 1.0, 1.0, 1.0, 0.4, 2.0)
histories = st.lists(st.integers(-90, 90).map(lambda size: size / 1000), min_size=1, max_size=12)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("capacity", [0.01, 0.2])
def test_a_monotonic_push_follows_the_backbone_whatever_the_damage(sign, capacity):
    rotations = np.linspace(0, 0.199, 500)
    moments = respond(ReferenceSpring(BACKBONE, DamageLaw(capacity)), sign * rotations)
    assert sign * moments == pytest.approx(np.interp(rotations, [0, 0.01, 0.04, 0.11], [0, 100, 110, 40]))


def test_strength_falls_by_the_index_when_the_moment_crosses_zero():
    spring = ReferenceSpring(LEVEL, DamageLaw(capacity=0.05))
    assert spring.move_to(0.02) == pytest.approx(100)
    # Unloading short of zero changes nothing.
    assert (spring.move_to(0.011), spring.move_to(0.03)) == pytest.approx((10, 100))
    # A plastic rotation of 0.02 gives D = 0.4, which takes that share of the 60 above the residual strength.
    assert spring.move_to(-0.02) == pytest.approx(-76)


def test_a_spent_spring_keeps_its_residual_strength():
    assert respond(ReferenceSpring(LEVEL, DamageLaw(capacity=0.02)), np.array([0.05, -0.05, 0.05]))[
        1:
    ] == pytest.approx([-40, 40])


def test_it_breaks_for_good_at_the_ultimate_rotation():
    assert respond(ReferenceSpring(BACKBONE, DamageLaw()), np.array([0.19, 0.2, 0.0])).tolist() == [40, 0, 0]


@given(histories)
def test_the_size_of_the_steps_does_not_matter(targets):
    coarse, fine = (respond(ReferenceSpring(BACKBONE, DamageLaw()), through(targets, steps)) for steps in (1, 20))
    assert fine[::20] == pytest.approx(coarse, abs=0.1)


@given(histories)
def test_it_stays_within_its_peak_and_gives_out_no_energy(targets):
    rotations = through(targets)
    moments = respond(ReferenceSpring(BACKBONE, DamageLaw()), rotations)
    assert np.abs(moments).max() <= 110 + 1e-9
    assert Loop(rotations, moments, BACKBONE.stiffness).works.min() > -1e-9


def test_the_aisc_341_protocol():
    amplitudes, counts = np.unique(aisc_341(0.05)[::2], return_counts=True)
    assert 100 * amplitudes == pytest.approx([0.375, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5])
    assert counts.tolist() == [6, 6, 6, 4, 2, 2, 2, 2, 2]
    assert aisc_341(0.035)[-6:] == [0.03, -0.03, 0.035, -0.035, 0.035, -0.035]
    assert aisc_341(0.07).count(0.07) == 2


def test_the_fema_461_protocol():
    drifts = np.array(fema_461(0.04))
    assert (len(drifts), drifts[-1], drifts.sum()) == pytest.approx((40, -0.04, 0))
    assert drifts[4:] / drifts[:-4] == pytest.approx(1.4)
