from math import pi

import numpy as np
import pytest

from tests.support.portals import HEIGHT, MODULUS, G, portal, section


def periods(client, frame):
    return [mode.period_s for mode in client.modes(frame).modes]


def test_published_seven_storey_periods(client, frame):
    """Published: the verification frame of the SAP2000 manual."""
    published = [1.2732, 0.4313, 0.2420, 0.1602, 0.1190, 0.0951, 0.0795]
    assert periods(client, frame("seven-storey-elastic")) == pytest.approx(published, abs=6e-5)


def test_published_two_storey_periods(client, frame):
    """Published to two digits with Eads's OpenSees example. Ours are 0.834 and 0.213 s."""
    assert periods(client, frame("two-storey-hinges")) == pytest.approx([0.83, 0.22], abs=0.008)


@pytest.mark.parametrize(
    ("name", "computed"),
    [("three-storey-elastic", [0.40463, 0.12224, 0.06800]), ("seven-storey-hinges", [1.419, 0.492, 0.278])],
)
def test_periods_computed_by_separate_scripts(client, frame, name, computed):
    assert periods(client, frame(name))[:3] == pytest.approx(computed, rel=1e-3)


@pytest.mark.parametrize("storeys", [1, 2, 9])
@pytest.mark.parametrize("rigid_floors", [True, False])
def test_shear_building_in_closed_form(client, storeys, rigid_floors):
    """A uniform chain has ω = 2 √(k/m) sin((2j - 1)π / (4n + 2)), and its modes hold all the mass."""
    frame = portal(beam=section(100, area=100), storeys=storeys, modelling={"rigid_floors": rigid_floors})
    order = 2 * np.arange(1, storeys + 1) - 1
    frequencies = 2 * (24 * MODULUS * 1e-4 / HEIGHT**3 / (5e5 / G)) ** 0.5 * np.sin(order * pi / (4 * storeys + 2))
    modes = client.modes(frame).modes
    assert [mode.period_s for mode in modes] == pytest.approx(2 * pi / frequencies, rel=1e-4)
    assert sum(mode.mass_ratio for mode in modes) == pytest.approx(1, rel=1e-4)
    first = np.sin(np.arange(1, storeys + 1) * pi / (2 * storeys + 1))
    assert modes[0].shape == pytest.approx(first / first[-1], abs=1e-4)


@pytest.mark.parametrize(("base", "factor"), [("BASE_FIXED", 24), ("BASE_PINNED", 6)])
@pytest.mark.parametrize("column", [section(1e-4, area=100), section(1e-4, 1e6, area=100)], ids=["elastic", "hinged"])
def test_gravity_lengthens_the_period_by_p_over_h(client, column, base, factor):
    frame = portal(column, base=base, gravity={"joint_loads_n": [1e6], "leaning_loads_n": [4e6]}, modelling={})
    stiffness = factor * MODULUS * 1e-4 / HEIGHT**3 - 6e6 / HEIGHT
    assert periods(client, frame) == pytest.approx([2 * pi * (5e5 / G / stiffness) ** 0.5], rel=1e-4)


def test_beam_loads_leave_the_period_of_hinged_members_alone(client, frame):
    """Below yield, and without P-Delta, gravity changes no stiffness."""
    loaded, unloaded = frame("seven-storey-hinges"), frame("seven-storey-hinges")
    for each in (loaded, unloaded):
        each.modelling.p_delta = False
    loaded.gravity.beam_loads_n_per_m.append(4e4)
    assert periods(client, loaded) == pytest.approx(periods(client, unloaded), rel=1e-6)
