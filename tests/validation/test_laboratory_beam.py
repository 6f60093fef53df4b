"""Specimen DBBW of Engelhardt et al. (2000): a W36x150 with a reduced beam section, tested in the laboratory."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from sidesway.files.frames import load_message
from sidesway.files.loops import load_loop
from sidesway.report.connection_tables import fitted_yaml
from sidesway.v1.connection_test_pb2 import RunConnectionTestRequest
from sidesway_server.engine.lone_hinge import lone_hinge
from tests.support.engines import on_one_engine
from tests.support.steel import resolved, steel_portal, through

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

TEST = load_message(Path(__file__).parents[1] / "connections" / "dbbw.yaml", RunConnectionTestRequest)
# The hinge's rotation at each reversal of the test, two cycles at each amplitude.
AMPLITUDES = (0.007, 0.013, 0.026, 0.04, 0.058)


def excursion_peaks(rotations, moments):
    """The largest moment between the zero crossings of the rotation, which the fit itself does not use."""
    crossings = np.flatnonzero(np.diff(np.array(rotations[1:]) > 0)) + 2
    spells = (slice(*ends) for ends in pairwise([1, *crossings, len(rotations)]))
    return np.array([(np.sign(rotations[at.start]) * np.array(moments[at])).max() for at in spells])


def test_the_default_hinge_against_the_measured_peaks(engine):
    """Published, in kN·m, as means of both signs: 2420 at most, 1900 and 1830 at 0.04 rad, 1710 and 1570 at 0.058."""
    frame = steel_portal(TEST.column, TEST.beam, TEST.connection, bay_widths_m=[TEST.bay_width_m])
    beam = resolved(frame)[1]
    rotations = through([sign * size for size in AMPLITUDES for sign in (1, -1, 1, -1)])
    with lone_hinge(beam.ends[0].hinge, 66 * beam.elastic.modulus * beam.elastic.inertia / 6, engine) as moment_at:
        moments = np.abs([moment_at(rotation) / 1e3 for rotation in rotations])
    at_reversals = moments[25::25]
    ratios = np.array([moments.max(), *at_reversals.reshape(-1, 2).mean(axis=1)[-4:]]) / [2420, 1900, 1830, 1710, 1570]
    assert ratios[:3] == pytest.approx(1, abs=0.15)
    assert (ratios[3:] < 1).all(), "In the last cycles the default must err on the safe side."
    assert (ratios[3:] > 0.7).all()


@on_one_engine
def test_qualification_takes_the_moment_at_the_column_face_over_the_nominal_plastic_moment(client):
    """A W36x150 has Z = 581 in³, of 50 ksi steel; a W14x398 is 18.3 in deep."""
    cyclic = client.connection_test(**{field.name: value for field, value in TEST.ListFields()}).cyclic
    in_cut = min(abs(peak.moment_n_m) for peak in cyclic.peaks[-4:-2])
    to_face = (7.62 - 18.3 * 0.0254) / 2
    by_hand = in_cut * to_face / (to_face - 0.5715) / (581 * 50 * 112.985)
    assert cyclic.strength_ratio_at_4_percent == pytest.approx(by_hand, rel=0.005)


@pytest.mark.parametrize("kind", ["reduced_beam_section", "side_plate"])
@on_one_engine
def test_a_fit_to_its_loop_has_every_peak_within_a_tenth(client, data, kind):
    rotations, moments = load_loop(data / "specimens" / "dbbw-loop.csv")
    measured = {"rotations_rad": rotations, "moments_n_m": moments}
    fit = client.connection_test(measured=measured, connection={kind: {}}).calibration
    peaks = excursion_peaks(rotations, fit.fitted_moments_n_m)
    assert len(peaks) == 20
    assert peaks == pytest.approx(excursion_peaks(rotations, moments), rel=0.1)
    assert fit.peak_moment_error < 0.1
    assert abs(fit.energy_error) < 0.2
    printed = fitted_yaml(fit)
    assert f"{kind}:" in printed
    assert ("side_plate" in printed) == ("deterioration" not in printed) == (kind == "side_plate")
