import csv
from math import exp, pi, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lsim

import sidesway
from sidesway.errors import InvalidInputError
from sidesway_server.formulas.spectra import oscillator_peaks
from tests.support.engines import on_one_engine
from tests.support.portals import G, shaking


@on_one_engine
def test_the_spectra_published_by_peer(client, data):
    """The far-field records at 5 % damping, from the PEER NGA-West2 database."""
    with (data / "spectra" / "p695_psa_5pct.csv").open() as file:
        rows = list(csv.DictReader(file))
    periods = np.array([float(row["period_s"]) for row in rows])
    records = sidesway.load_records(*(data / "records" / "p695" / name for name in list(rows[0])[1:]))
    spectra = client.spectra(records, periods_s=periods).records
    errors = np.abs([np.divide(each.sa_g, [float(row[each.record]) for row in rows]) - 1 for each in spectra])
    assert errors.shape == (42, 111)
    # That one published value is the peak of the lesser sign: SciPy's solution swings to +0.026943 and −0.026006 g.
    assert [(spectra[row].record, periods[column]) for row, column in np.argwhere(errors > 1e-4)] == [
        ("RSN1633_MANJIL_ABBAR--L.AT2", 7.5)
    ]
    assert errors.max() == pytest.approx(0.026943 / 0.026006 - 1, abs=1e-4)


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
@on_one_engine
def test_a_sudden_steady_acceleration(client, damping):
    """The oscillator overshoots its static sway by exp(−πξ/√(1 − ξ²)), and the ground's motion is a t²/2."""
    record = sidesway.record("steady", 0.001, np.full(2001, 0.3))
    [spectrum] = client.spectra([record], periods_s=[0, 1], damping_ratio=damping).records
    assert spectrum.sa_g == pytest.approx([0.3, 0.3 * (1 + exp(-pi * damping / sqrt(1 - damping**2)))], rel=1e-5)
    assert (spectrum.pga_g, spectrum.pgv_m_per_s, spectrum.pgd_m) == pytest.approx((0.3, 0.6 * G, 0.6 * G))
    assert spectrum.arias_intensity_m_per_s == pytest.approx(pi / (2 * G) * (0.3 * G) ** 2 * 2)
    assert (spectrum.duration_s, spectrum.significant_duration_s) == pytest.approx((2, 1.8))


@given(period=st.floats(0.2, 20), damping=st.floats(0, 0.9), seed=st.integers(0, 9))
def test_against_the_exact_solution_by_scipy(period, damping, seed):
    values, omega = np.array(shaking(seed, duration=12, dt=0.02).accelerations_g), 2 * pi / period
    _, exact, _ = lsim(([omega**2], [1, 2 * damping * omega, omega**2]), values, 0.02 * np.arange(len(values)))
    assert oscillator_peaks(values, 0.02, period, damping)[0] == pytest.approx(np.abs(exact).max(), rel=1e-7)


def test_a_short_period_is_read_between_the_samples():
    """Five looks in each step are the samples of the same motion given five times as finely."""
    values = np.array(shaking(duration=4, dt=0.02).accelerations_g) * (-1) ** np.arange(200)
    finer = np.interp(np.arange(996) / 5, np.arange(200), values)
    assert oscillator_peaks(values, 0.02, 0.04)[0] == pytest.approx(oscillator_peaks(finer, 0.004, 0.04)[0])


@on_one_engine
def test_a_record_that_is_cut_short_is_warned_of(client):
    pulse = [0, 1, 1, 0]
    cut, whole = sidesway.record("cut", 0.01, pulse), sidesway.record("whole", 0.01, pulse + [0] * 200)
    response = client.spectra([cut, whole], periods_s=[1], damping_ratio=0)
    [warning] = response.warnings
    assert "cut" in warning and "whole" not in warning
    assert response.records[1].sa_g == pytest.approx([2 * pi * 0.02], rel=2e-3), "an impulse gives ω v"
    assert response.median_sa_g == pytest.approx([sqrt(response.records[0].sa_g[0] * response.records[1].sa_g[0])])


@on_one_engine
def test_no_records_are_refused(client):
    with pytest.raises(InvalidInputError, match="no record"):
        client.spectra([])
