"""The indices of an elastic-perfectly-plastic hinge of unit strength, whose energy is its plastic travel."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sidesway_server.formulas import damage_indices as indices
from sidesway_server.formulas.damage_indices import Loop
from sidesway_server.formulas.mehanny_deierlein import DamageLaw, half_cycles
from tests.support.steel import through

STIFFNESS = 500.0
HAND_CASE, HAND_LAW = (0.01, -0.01, 0.02, 0.0), DamageLaw(capacity=0.05, alpha=1, beta=1.5, gamma=6)
histories = st.lists(st.floats(-0.08, 0.08), min_size=1, max_size=12)


def plastic_loop(plastic_targets, steps=25):
    plastic = through(plastic_targets, steps)
    moments = np.sign(np.diff(plastic, prepend=0.0))
    return Loop(plastic + moments / STIFFNESS, moments, STIFFNESS)


def test_mehanny_deierlein_by_hand():
    """Computed: P is 0.03 and S is 0.01 upwards, and both are 0.02 downwards."""
    count = half_cycles(HAND_CASE, HAND_LAW)
    assert (count.one_way(1), count.one_way(-1), count.damage) == pytest.approx((0.60784, 0.43212, 0.62027), abs=5e-6)
    assert indices.mehanny_deierlein(plastic_loop(HAND_CASE), HAND_LAW) == pytest.approx(0.62027, abs=5e-6)


def test_a_retreat_within_the_tolerance_ends_no_half_cycle():
    assert half_cycles([0.01, 0.00995, 0.02], HAND_LAW).damage == pytest.approx(0.4)
    assert half_cycles([0.01, 0.009, 0.02], HAND_LAW).one_way(1) == pytest.approx(0.012 / 0.051)


def test_park_ang_by_hand():
    assert indices.park_ang(plastic_loop(HAND_CASE), 1, 0.1, 0.025) == pytest.approx((0.022 + 0.025 * 0.08) / 0.1)


def test_kratzig_by_hand():
    """Upwards, 0.02 of the 0.04 lies beyond earlier extremes; downwards, 0.01 of the 0.04."""
    up, down = 0.04 / (0.1 + 0.02), 0.04 / (0.2 + 0.03)
    assert indices.kratzig(plastic_loop(HAND_CASE, 7), (0.1, 0.2)) == pytest.approx(up + down - up * down)


@pytest.mark.parametrize("exponent", [1, 1.5])
def test_hysteretic_energy_by_hand(exponent):
    shares = np.array([0.01 / 0.49, 0.02 / 0.47, 0.03 / 0.44, 0.02 / 0.42])
    found = indices.hysteretic_energy(plastic_loop(HAND_CASE), 0.5, exponent)
    assert found == pytest.approx(1 - np.prod(1 - shares**exponent))
    assert indices.hysteretic_energy(plastic_loop(HAND_CASE), 0.07, exponent) == 1


def test_a_push_to_the_capacity_is_failure():
    loop = plastic_loop([-0.05])
    assert (indices.mehanny_deierlein(loop, HAND_LAW), indices.kratzig(loop, (1, 0.05))) == pytest.approx((1, 1))


def test_elastic_cycles_do_no_damage():
    rotations = 1e-3 * np.sin(np.linspace(0, 60, 999))
    loop = Loop(rotations, STIFFNESS * rotations, STIFFNESS)
    found = (indices.mehanny_deierlein(loop, HAND_LAW), indices.kratzig(loop, (0.1, 0.1)), loop.energy())
    assert found == pytest.approx((0, 0, 0), abs=1e-12)


def test_the_mismatch_of_a_spring_that_is_weaker_one_way():
    loop = plastic_loop([0.02, -0.02], 400)
    in_peaks, in_energy = indices.spring_mismatch(loop, np.maximum(loop.moments, -0.85), 1e-4)
    assert (in_peaks, in_energy) == pytest.approx((0.15, -0.15 * 2 / 3), abs=0.005)


@given(histories)
def test_the_index_is_the_same_mirrored_and_however_finely_sampled(targets):
    targets = np.round(targets, 3)
    expected = half_cycles(targets.tolist(), HAND_LAW).damage
    assert indices.mehanny_deierlein(plastic_loop(-targets, 9), HAND_LAW) == pytest.approx(expected)


@given(histories)
def test_damage_never_heals_before_failure(targets):
    damage = [half_cycles(targets[:count], DamageLaw()).damage for count in range(len(targets) + 1)]
    assert np.diff(damage).min() > -1e-12
