"""The estimates, on capacities that are drawn from known distributions."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from sidesway_server.procedures.uncertainty.parameters import deal_records, draw_scores
from sidesway_server.procedures.uncertainty.statistics import Sample

RECORD, INTERACTION, STRENGTH, DAMPING = 0.35, 0.15, 0.24, 0.1


def simulated(seed, samples=100, records=44, fallen=0, world=None):
    """ln capacity is the sum of a record's term, two parameters' and noise. `world` seeds the records alone."""
    generator, scores = np.random.default_rng(seed), draw_scores(samples, seed)
    of_records, own_noise = np.random.default_rng([world or seed, 7]).normal(size=(2, records))
    hands = deal_records(samples, records, 3, seed)[: samples - fallen]
    models, dealt = np.array([(number, index) for number, hand in enumerate(hands) for index in hand]).T
    of_models = STRENGTH * scores["beams.strength"] - DAMPING * scores["damping"]
    logs = RECORD * of_records[dealt] + of_models[models] + generator.normal(0, INTERACTION, len(models))
    nominal = RECORD * of_records + INTERACTION * own_noise
    return Sample(nominal, models, dealt, logs, 1.0 * (np.arange(samples) >= samples - fallen)), scores


def plainly(estimator, sample):
    found = estimator(np.ones((1, len(sample.fallen))), np.ones((1, len(sample.nominal))))
    return {name: value for name, [value] in found.items()}


@given(st.integers(2, 150), st.integers(1, 50), st.integers(2, 6), st.integers(0, 2**32 - 1))
def test_every_record_is_dealt_equally_often_and_never_twice_to_a_model(samples, records, each, seed):
    hands = deal_records(samples, records, each, seed)
    counts = Counter(index for hand in hands for index in hand)
    assert len(hands) == samples and set(counts) == set(range(records)) and len(set(counts.values())) == 1
    assert all(len(set(hand)) == len(hand) >= min(each, records) for hand in hands)


def test_each_parameter_has_one_model_in_each_stratum():
    for scores in draw_scores(20, 5).values():
        assert np.sort(norm.cdf(scores)) == pytest.approx((np.arange(20) + 0.5) / 20)


@pytest.mark.parametrize("records", [3, 44])
def test_the_variances_are_unbiased(records):
    samples = [simulated(seed, records=records)[0] for seed in range(1, 151)]
    found = [plainly(sample.capacity, sample) for sample in samples]
    truths = {"model_dispersion": STRENGTH**2 + DAMPING**2, "record_dispersion": RECORD**2 + INTERACTION**2}
    for name, truth in truths.items():
        variances = np.square([each[name] for each in found])
        assert variances.mean() == pytest.approx(truth, abs=3 * variances.std() / len(found) ** 0.5 + 0.01 * truth)


def test_the_stated_errors_cover_the_scatter_between_seeds_and_between_sets_of_records():
    stated = (sample := simulated(1, world=1)[0]).with_errors(sample.capacity)
    for place, world in ((1, None), (2, 1)):
        samples = [simulated(seed, world=world)[0] for seed in range(2, 62)]
        for name in ("median_sa_g", "record_dispersion", "model_dispersion", "total_dispersion"):
            values = np.array([plainly(each.capacity, each)[name] for each in samples])
            # A Latin hypercube does better than the random sample that resampling supposes, for the median most.
            least = 1 / 4 if world else 1 / 2.5
            assert least < values.std() / values.mean() / (stated[name][place] / stated[name][0]) < 1.3, (name, world)


def test_the_rate_under_a_power_law_grows_as_the_closed_form_says():
    sample, _ = simulated(3, samples=3000, records=1000)
    rates = plainly(sample.risk(lambda sa: 1e-4 * sa**-2.0, nominal_rate=1e-4), sample)
    assert rates["nominal_annual_rate"] == pytest.approx(1e-4)
    assert rates["annual_rate"] / 1e-4 == pytest.approx(np.exp(2 * (STRENGTH**2 + DAMPING**2)), rel=0.03)
    assert rates["probability_in_50_years"] == pytest.approx(50 * rates["annual_rate"], rel=0.01)


def test_the_effects_are_the_true_slopes():
    sample, scores = simulated(4)
    slopes, errors, together = sample.effects(
        np.column_stack([scores[n] for n in ("beams.strength", "damping", "masonry.strength")])
    )
    assert together and (errors < 0.02).all()
    assert (np.abs(slopes - [STRENGTH, -DAMPING, 0]) < 3 * errors).all()


def test_models_that_fall_lower_the_median_and_fail_for_certain():
    sample, _ = simulated(5, samples=3000, records=1000, fallen=600)
    capacities = np.concatenate([np.exp(sample.logs), np.zeros(len(sample.logs) // 4)])
    assert plainly(sample.capacity, sample)["median_sa_g"] == pytest.approx(np.median(capacities), rel=0.02)
    chance = plainly(sample.risk(lambda sa: 1e-9 / sa, 1e-9), sample)["probability_in_50_years"]
    assert chance == pytest.approx(0.2, abs=1e-6)
