"""An elastic-plastic oscillator that falls by P-Δ. Scaling its strength and the motion alike scales its whole response,
so its collapse capacity is proportional to its strength, and the model's dispersion is that of the strength."""

import numpy as np
import pytest

from tests.support.engines import on_one_engine
from tests.support.portals import portal, section, shaking

# The stability coefficient is 0.19, so that it has lost all its strength at a drift of 2 %, well before runs end.
OSCILLATOR = portal(section(1e-4, 5e4, area=100), gravity={"leaning_loads_n": [1e7]}, modelling={"p_delta": True})
RECORDS = [shaking(seed, duration=4, dt=0.02) for seed in range(1, 5)]
STRENGTH = 0.25


def estimated(client, **fields):
    hunt = {"max_runs": 14, "resolution": 0.02}
    return client.uncertainty(OSCILLATOR, RECORDS, records_per_sample=2, hunt_and_fill=hunt, check_runs=0, **fields)


@on_one_engine
def test_the_dispersion_of_the_model_is_that_of_the_strength(client):
    result = estimated(client, samples=16, dispersions={"all": 0, "strength": STRENGTH})
    collapse, nominal = result.limit_states[-1], [each.sa_g[-1] for each in result.nominal]
    ratios = [pair.sa_g[-1] / nominal[pair.record] / m.factors[0] for m in result.models for pair in m.capacities]
    assert ratios == pytest.approx(np.ones(32), rel=0.025)
    assert collapse.model_dispersion.value == pytest.approx(STRENGTH, abs=0.01)
    assert collapse.model_dispersion.standard_error > abs(collapse.model_dispersion.value - STRENGTH)
    assert collapse.median_sa_g.value == pytest.approx(collapse.nominal_median_sa_g.value, rel=0.01)
    assert result.parameters[0].effect == pytest.approx(STRENGTH, abs=0.01)


@on_one_engine
def test_strength_ranks_first_among_all_the_parameters(client):
    first, *others = estimated(client, samples=24, dispersions={"strength": STRENGTH}).parameters
    assert first.name == "columns.strength" and first.effect == pytest.approx(STRENGTH, abs=3 * first.effect_error)
    assert len(others) == 5 and first.share > 0.8
