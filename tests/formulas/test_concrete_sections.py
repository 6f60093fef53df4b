"""The expected values are worked by hand from the published equations, in N and mm."""

from math import pi

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sidesway_server.formulas import concrete_hinges
from sidesway_server.formulas.concrete_strength import flexural_strength, shear_strength, squash_load
from sidesway_server.formulas.confinement import confined, effectiveness, strength_ratio
from tests.support.concrete_frames import bars, reinforced


def test_haseltons_regressions():
    """At v = 0.1 and a tie ratio of 0.0075, q = 0.32: 0.13^0.1 = 0.8154, 0.32^0.65 = 0.4768, 0.57^0.3 = 0.8448."""
    rotation = 0.13 * 0.8154 * 0.4768 * 0.8448
    assert concrete_hinges.plastic_rotation(0.1, 0.0075, 30e6, bar_slip=False) == pytest.approx(rotation, rel=1e-3)
    assert concrete_hinges.plastic_rotation(0.1, 0.0075, 30e6, bar_slip=True) == pytest.approx(0.0662, rel=1e-3)
    assert concrete_hinges.post_peak_rotation(0.1, 0.0075) == 0.1
    assert concrete_hinges.post_peak_rotation(0.5, 0.002) == pytest.approx(0.76 * 0.17607 * 0.0955, rel=1e-3)
    assert concrete_hinges.deterioration(0.5, 0.02) == pytest.approx(0.3286, rel=1e-3)


@pytest.mark.parametrize(("axial", "to_yield", "initial"), [(0, 0.2, 0.35), (0.3, 0.3603, 0.6715), (0.9, 0.6, 0.8)])
def test_haseltons_stiffness(axial, to_yield, initial):
    assert concrete_hinges.yield_stiffness_ratio(axial) == pytest.approx(to_yield, rel=1e-3)
    assert concrete_hinges.initial_stiffness_ratio(axial, 4) == pytest.approx(initial, rel=1e-3)


@pytest.mark.parametrize(("shear_span", "length"), [(3.0, 0.416), (1.0, 0.352)])
def test_plastic_hinge_length(shear_span, length):
    assert concrete_hinges.plastic_hinge_length(shear_span, 0.02, 400e6) == pytest.approx(length)


def test_manders_confinement():
    """The core is 310 square. Eight gaps of 120 between held bars, and 90 between ties."""
    share = (1 - 8 * 120**2 / (6 * 310**2)) * (1 - 90 / 620) ** 2 / (1 - 800 * pi / 310**2)
    tie_ratio = 3 * 25 * pi / (100 * 310)
    core = confined(reinforced())
    assert effectiveness(reinforced()) == pytest.approx(share)
    assert share * tie_ratio * 400 / 30 == pytest.approx(0.06083, rel=1e-3)
    assert core.strength == pytest.approx(1.3692 * 30e6, rel=1e-3)
    assert core.peak_strain == pytest.approx(0.002 * (1 + 5 * 0.3692), rel=1e-3)
    assert core.ultimate_strain == pytest.approx(0.004 + 1.4 * 2 * tie_ratio * 400 * 0.09 / 41.08, rel=1e-3)
    assert strength_ratio(0) == pytest.approx(1)


@pytest.mark.parametrize("ties", [None, {"diameter_m": 0.01, "spacing_m": 0.9}])
def test_no_ties_or_distant_ones_confine_nothing(ties):
    assert confined(reinforced(ties=ties)).strength == 30e6


@given(st.floats(0.03, 0.5), st.floats(1.05, 2))
def test_closer_ties_confine_more(spacing, factor):
    close, wide = (confined(reinforced(ties={"diameter_m": 0.01, "spacing_m": s})) for s in (spacing, factor * spacing))
    assert close.strength > wide.strength >= 30e6


def test_flexural_strength_of_a_beam_by_the_stress_block():
    """Bars of 2 mm on top are as good as none, which leaves As fy (d − a/2)."""
    beam = reinforced(width_m=0.3, depth_m=0.5, top_bars=bars(2, 0.002), bottom_bars=bars(3, 0.02))
    pull = 300 * pi * 400
    sagging, hogging = flexural_strength(beam)
    assert sagging == pytest.approx(pull * (440 - pull / (0.85 * 30 * 300) / 2) / 1e3, rel=2e-3)
    assert hogging < sagging / 5


def test_flexural_strength_of_a_column_at_the_balanced_point():
    """The neutral axis is at 0.6 d = 204, so both layers yield."""
    column, steel = reinforced(strength_pa=28e6, bars=bars(4, 0.02)), 200 * pi
    block = 0.85 * 204
    thrust = 23.8 * 400 * block
    moment = thrust * (200 - block / 2) + steel * (400 + 400 - 23.8) * 140
    assert flexural_strength(column, thrust - 23.8 * steel) == pytest.approx([moment / 1e3] * 2, rel=1e-5)
    assert squash_load(column) == pytest.approx(23.8 * (400**2 - 2 * steel) + 400 * 2 * steel)
    assert flexural_strength(column, squash_load(column)) == (0, 0)


def test_shear_strength():
    in_concrete, in_ties = 0.17 * 30**0.5 * 400 * 340, 3 * 25 * pi * 400 * 340 / 100
    assert shear_strength(reinforced()) == pytest.approx(in_concrete + in_ties)
    assert shear_strength(reinforced(), 7 * 400**2) == pytest.approx(1.5 * in_concrete + in_ties)
    assert shear_strength(reinforced(ties={"diameter_m": 0.01, "spacing_m": 0.35})) == pytest.approx(in_concrete)
