from math import exp, log

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import sidesway
from sidesway.v1 import psda_pb2 as pb
from tests.support.engines import on_one_engine
from tests.support.ida_results import straight, stripes, table

K, T = 5.356e-5, -2.021
HAZARD = sidesway.power_law(K, T)
# The data of Baker (2015). The fits that they are held to were computed by a separate script, not published.
CAPACITIES = np.array(
    [
        *(0.49, 0.62, 0.63, 0.63, 0.65, 0.70, 0.71, 0.72, 0.77, 0.79, 0.80, 0.84, 0.91, 0.92, 0.93, 0.97, 1.04, 1.04),
        *(
            1.05,
            1.08,
            1.08,
            1.09,
            1.12,
            1.13,
            1.22,
            1.32,
            1.33,
            1.34,
            1.40,
            1.40,
            1.47,
            1.72,
            1.76,
            2.15,
            2.31,
            2.42,
            2.50,
        ),
    ]
)
LEVELS, COLLAPSES = (0.2, 0.3, 0.4, 0.6, 0.7, 0.8, 0.9, 1.0), (0, 0, 0, 4, 6, 13, 12, 16)


@pytest.mark.parametrize(
    ("ida", "fit", "computed"),
    [
        (table(map(straight, CAPACITIES)), pb.FRAGILITY_FIT_MOMENTS, (1.06923, 0.40807)),
        (table(straight(each, stop=1.3) for each in CAPACITIES), pb.FRAGILITY_FIT_CENSORED, (1.05822, 0.38214)),
        (stripes(LEVELS, COLLAPSES, 40), pb.FRAGILITY_FIT_STRIPES, (1.07612, 0.42924)),
    ],
    ids=["moments", "censored", "stripes"],
)
@on_one_engine
def test_computed_fragility_fits(client, ida, fit, computed):
    collapse = client.psda(ida, HAZARD).limit_states[2]
    assert collapse.fit == fit
    assert (collapse.median_sa_g, collapse.dispersion) == pytest.approx(computed, abs=1e-5)


def lognormal_capacities(count, median=0.8, dispersion=0.4):
    return median * np.exp(dispersion * norm.ppf((np.arange(count) + 0.5) / count))


def closed_form(median, dispersion=0.4):
    return K * median**T * exp((T * dispersion) ** 2 / 2)


@on_one_engine
def test_the_rate_of_a_lognormal_capacity_under_a_power_law(client):
    """It is k θ^t exp(t²β²/2). On straight curves, the capacity at any drift is lognormal too."""
    response = client.psda(table(map(straight, lognormal_capacities(500))), HAZARD, drift_ratios=[0.004, 0.04, 0.09])
    for risk, median in zip(response.limit_states, (0.2, 0.8, 0.8), strict=True):
        rates = risk.annual_rate, risk.annual_rate_lognormal, risk.annual_rate_closed_form
        assert rates == pytest.approx([closed_form(median)] * 3, rel=3e-3)
        assert risk.annual_rate_lognormal == pytest.approx(closed_form(risk.median_sa_g, risk.dispersion), rel=1e-9)
        assert risk.return_period_years == pytest.approx(1 / risk.annual_rate)
        assert risk.probability_in_50_years == pytest.approx(1 - exp(-50 * risk.annual_rate))
    assert response.demand_hazard.annual_rates == pytest.approx(list(map(closed_form, (0.04, 0.4, 0.8))), rel=3e-3)


@on_one_engine
def test_close_stripes_give_the_same_rate(client):
    levels = np.geomspace(0.15, 4, 40)
    counts = (lognormal_capacities(200)[:, None] < levels).sum(axis=0)
    collapse = client.psda(stripes(levels, counts, 200), HAZARD).limit_states[2]
    assert (collapse.annual_rate, collapse.annual_rate_lognormal) == pytest.approx([closed_form(0.8)] * 2, rel=0.01)


@on_one_engine
def test_the_interval_is_that_of_a_mean(client):
    """The rate is a mean over the records, so with many its 90 % interval is ±1.645 standard errors."""
    capacities = lognormal_capacities(300)
    collapse = client.psda(table(map(straight, capacities)), HAZARD).limit_states[2]
    interval, error = collapse.annual_rate_interval, (K * capacities**T).std() / 300**0.5
    assert interval.low < collapse.annual_rate < interval.high
    assert interval.high - interval.low == pytest.approx(2 * 1.645 * error, rel=0.06)


@on_one_engine
def test_a_curved_hazard_against_quadrature(client):
    """The integral of F |dλ| as it stands, for a hazard that is a parabola in log-log."""

    def rate(x):
        return 1e-4 * np.exp(-2.5 * x - 0.2 * x**2)

    logs = np.linspace(-5, 3, 200)
    hazard = {"curves": [{"sa_g": np.exp(logs), "probabilities": -np.expm1(-rate(logs)), "time_span_years": 1}]}
    collapse = client.psda(table(map(straight, CAPACITIES)), hazard).limit_states[2]
    exact, _ = quad(lambda x: norm.cdf(x, log(1.06923), 0.40807) * rate(x) * (2.5 + 0.4 * x), -5, 5)
    assert collapse.annual_rate_lognormal == pytest.approx(exact, rel=1e-3)
    assert collapse.annual_rate_closed_form == pytest.approx(exact, rel=0.05)
    assert collapse.annual_rate == pytest.approx(rate(np.log(CAPACITIES)).mean(), rel=1e-3)
