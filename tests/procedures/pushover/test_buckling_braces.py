"""Braces that buckle one storey after another take strength away suddenly."""

import re

import numpy as np
import pytest

from sidesway.v1.frame_pb2 import BRACE_LAYOUT_V
from sidesway_server.procedures.behaviour_factor.uang import strength_loss_sway

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")


@pytest.fixture
def response(client, frame):
    return client.pushover(frame("single-diagonals"), roof_drift_ratio=0.01)


def test_a_push_does_not_leap_to_the_equilibrium_of_a_fallen_frame(response):
    assert max(point.roof_displacement_m for point in response.points) < 0.011 * 10.2
    assert min(point.base_shear_n for point in response.points) >= 0


def first_dip(response):
    """The roof's sways at the steps on either side of the first loss of a fifth of the strength so far."""
    roof, shears = np.transpose([(point.roof_displacement_m, point.base_shear_n) for point in response.points])
    past = int(np.argmax(shears < 0.8 * np.maximum.accumulate(shears)))
    return roof[past - 1], roof[past]


def test_strength_that_is_regained_after_the_peak_adds_no_ductility(response):
    before, after = first_dip(response)
    assert before < response.ultimate_displacement_m < after
    later = (point.base_shear_n for point in response.points if point.roof_displacement_m > after)
    assert max(later) > 0.8 * response.peak_base_shear_n


def test_nor_does_it_add_to_the_behaviour_factor(response):
    assert strength_loss_sway(response, 0.2) == pytest.approx(response.ultimate_displacement_m)


def test_a_dip_before_the_peak_is_warned_of(client, frame):
    braced = frame("single-diagonals")
    braced.braces[0].layout = BRACE_LAYOUT_V
    braced.sections["x"].steel.shape = "HSS5x5x3/8"
    response = client.pushover(braced, roof_drift_ratio=0.016, engine="compiled")
    [warning] = [each for each in response.warnings if "past a dip" in each]
    ductility = float(re.findall(r"ductility is ([\d.]+)\.", warning)[0])
    before, after = first_dip(response)
    assert ductility * response.effective_yield_displacement_m == pytest.approx(after, abs=after - before + 2e-4)
    assert ductility < response.ductility / 2
