from math import log

import numpy as np
import pytest
from google.protobuf.json_format import MessageToJson
from hypothesis import example, given, settings
from hypothesis import strategies as st

import sidesway
from sidesway.errors import InvalidInputError
from sidesway.v1 import ida_pb2
from tests.support.ida_results import straight, stripes, table
from tests.support.scripted import collapsed, failed, stalled

HAZARD = sidesway.power_law(1e-4, -2)
CURVES = [straight(capacity) for capacity in (0.5, 1, 2)]
RATE = 1e-4 * (4 + 1 + 0.25) / 3
SA, PGA, AVERAGE = (f"INTENSITY_MEASURE_{name}" for name in ("SA", "PGA", "AVERAGE_SA"))


def tabulated(k=1e-4, levels=(0.01, 0.3, 10), **fields):
    return {"sa_g": levels, "annual_rates": k / np.array(levels) ** 2, **fields}


def warned(response, words):
    return any(words in warning for warning in response.warnings)


def test_a_foreign_table_needs_no_order_outcome_or_measure(client, tmp_path):
    rows = ["b,1.01,inf", "a,0.505,0.25", "a,0,0", "b,1,0.08", "a,0.5,0.08", "b,0.1,0.008", "a,0.2,0.032", "b,2,0.05"]
    (tmp_path / "ida.csv").write_text("\n".join(["record,sa_g,peak_drift_ratio", *rows]))
    response = client.psda(sidesway.load_ida(tmp_path / "ida.csv"), HAZARD)
    assert response.tracing == ida_pb2.TRACING_HUNT_AND_FILL
    assert [risk.drift_ratio for risk in response.limit_states] == [0.02, 0.1, 0.1]
    assert [risk.annual_rate for risk in response.limit_states] == pytest.approx([40e-4, 2.5e-4, 2.5e-4])
    assert warned(response, "fewer than 7 records")


def test_limit_drifts_come_from_the_request_then_the_ida_then_the_material(client):
    ida = table(CURVES, material="MATERIAL_CONCRETE")
    assert [risk.median_sa_g for risk in client.psda(ida, HAZARD).limit_states] == pytest.approx([0.125, 0.5, 1])
    ida.limit_drifts.io_drift_ratio, ida.limit_drifts.cp_drift_ratio = 0.004, 0.02
    response = client.psda(ida, HAZARD, limit_drifts={"cp_drift_ratio": 0.06})
    assert [risk.median_sa_g for risk in response.limit_states] == pytest.approx([0.05, 0.75, 1])


def test_censored_records_give_bounds_that_hold_the_true_rate(client):
    response = client.psda(table([*CURVES[:2], straight(2, stop=1.25)]), HAZARD)
    io, _, collapse = response.limit_states
    assert (io.censored, io.HasField("annual_rate_lower_bound"), collapse.censored) == (0, False, 1)
    bounds = collapse.annual_rate_lower_bound, collapse.annual_rate_upper_bound
    assert bounds == pytest.approx((5e-4 / 3, 5.64e-4 / 3))
    assert bounds[0] < RATE < bounds[1]
    assert warned(response, "never reached `collapse`")


def test_a_limit_state_that_nothing_reaches_has_bounds_and_no_rate(client):
    response = client.psda(table([straight(2, stop=1), straight(4, stop=2)]), HAZARD, drift_ratios=[0.02, 0.06])
    collapse = response.limit_states[2]
    assert not collapse.HasField("annual_rate") and not collapse.HasField("median_sa_g")
    assert (collapse.annual_rate_lower_bound, collapse.annual_rate_upper_bound) == pytest.approx((0, 0.625e-4))
    assert response.demand_hazard.drift_ratios == [0.02]


def test_the_demand_hazard_leaves_out_where_a_curve_weaves_back(client):
    ida = table([{0.1: 0.005, 0.4: 0.03, 0.6: 0.01, 0.8: 0.05, 0.85: 0.1}])
    response = client.psda(ida, HAZARD, drift_ratios=[0.02])
    assert response.demand_hazard.annual_rates == pytest.approx([1e-4 * (0.28**-2 - 0.5**-2 + 0.65**-2)])
    assert response.limit_states[0].annual_rate == pytest.approx(1e-4 * 0.28**-2)
    assert not response.limit_states[0].HasField("dispersion")


def test_stripes_integrate_their_fractions(client):
    """Half collapse at 1 g and none at 0.5 g: the rate is half the mean hazard between them, in ln Sa."""
    response = client.psda(stripes([0.5, 1], [0, 2], 4), HAZARD)
    collapse, by_hand = response.limit_states[2], 0.5 * 1e-4 * (4 - 1) / (2 * log(2))
    assert response.tracing == ida_pb2.TRACING_STRIPES
    assert collapse.empirical.probabilities == [0, 0.5]
    assert (collapse.annual_rate, collapse.annual_rate_upper_bound) == pytest.approx((by_hand, by_hand + 0.5e-4), 1e-4)
    assert warned(response, "add higher stripes") and warned(response, "no lognormal fit")


def test_stripes_that_start_too_high_have_no_upper_bound(client):
    response = client.psda(stripes([0.5, 1], [1, 3], 4), HAZARD)
    assert not response.limit_states[2].HasField("annual_rate_upper_bound")
    assert warned(response, "add lower stripes")


def test_stripes_may_each_have_records_of_their_own(client):
    response = client.psda(table([{0.5: 0.01}, {0.5: 0.1}, {0.5: 0.01}, {1: 0.1}, {1: 0.05}]), HAZARD)
    assert response.limit_states[2].empirical.probabilities == pytest.approx([1 / 3, 1 / 2])


def test_failed_runs_leave_a_stripe_and_non_convergence_counts_in_it(client):
    response = client.psda(table([{0.5: 0.01, 1: last} for last in (failed(), stalled(0.03), 0.05)]), HAZARD)
    collapse = response.limit_states[2]
    assert (collapse.empirical.probabilities, collapse.resting_on_non_convergence) == ([0, 0.5], 1)
    assert warned(response, "1 of 6 runs failed")


def test_the_interval_is_seeded(client):
    ida = table(map(straight, np.linspace(0.5, 2, 12)))
    first, again, other = (client.psda(ida, HAZARD, seed=seed).limit_states[2] for seed in (1, 1, 2))
    assert first == again
    assert first.annual_rate_interval != other.annual_rate_interval
    narrow = client.psda(ida, HAZARD, seed=1, confidence=0.5).limit_states[2].annual_rate_interval
    assert first.annual_rate_interval.low < narrow.low < narrow.high < first.annual_rate_interval.high


@pytest.mark.parametrize(("levels", "covers"), [((0.001, 0.3, 10), True), ((0.01, 0.3, 0.7), False)])
def test_a_table_is_extended_along_its_ends_with_a_warning(client, levels, covers):
    response = client.psda(table(CURVES), {"curves": [tabulated(levels=levels)]})
    assert response.limit_states[2].annual_rate == pytest.approx(RATE)
    assert warned(response, "leaves out 2 of the 3 `collapse` capacities") != covers


def test_probabilities_become_rates_and_their_ones_and_zeros_are_dropped(client):
    curve = {"sa_g": [0.001, 0.1, 3, 9], "probabilities": [1, *-np.expm1([-0.5, -5e-3 / 9]), 0], "time_span_years": 50}
    assert client.psda(table(CURVES), {"curves": [curve]}).limit_states[2].annual_rate == pytest.approx(RATE)


def test_the_curve_of_the_idas_measure_is_picked_or_interpolated(client):
    hazard = {"curves": [tabulated(9e-4, period_s=0), tabulated(4e-4, period_s=0.5), tabulated(1e-4, period_s=2)]}
    for fields, times in [({"intensity_measure": PGA}, 9), ({"period_s": 2}, 1), ({"period_s": 1}, 2)]:
        assert client.psda(table(CURVES, **fields), hazard).limit_states[2].annual_rate == pytest.approx(times * RATE)


@pytest.mark.parametrize(
    ("ida", "words"),
    [({"period_s": 1.2}, "too high"), ({"period_s": 0.8}, "too low"), ({}, "does not state its intensity measure")],
)
def test_a_doubtful_period_is_warned_of(client, ida, words):
    assert warned(client.psda(table(CURVES, **ida), sidesway.power_law(1e-4, -2, period_s=1)), words)


@pytest.mark.parametrize(
    ("hazard", "field", "words"),
    [
        ({}, "hazard", "either"),
        ({"power_law": {"k": 1e-4, "t": 2}}, "hazard.power_law.t", "-0.1"),
        ({"power_law": {"k": 1e-4, "t": -2, "period_s": 0.2}}, "hazard.power_law.period_s", "Sa(0.2 s)"),
        ({"curves": [{"sa_g": [0.1, 1, 2], "annual_rates": [0.1, 0.01, 0.02]}]}, "annual_rates[2]", "rises"),
        ({"curves": [{"sa_g": [1, 0.1], "annual_rates": [0.01, 0.001]}]}, "sa_g[1]", "rising order"),
        ({"curves": [{"sa_g": [0.1, 1], "annual_rates": [0.1]}]}, "annual_rates", "one each"),
        ({"curves": [{"sa_g": [0.1, 1], "annual_rates": [0.1, 0]}]}, "annual_rates", "two different"),
        ({"curves": [{"sa_g": [0.1, 1], "probabilities": [0.1, 0.01]}]}, "time_span_years", "time span"),
        ({"curves": [tabulated(intensity_measure=PGA)]}, "curves[0]", "peak ground acceleration"),
        ({"curves": [tabulated(intensity_measure=AVERAGE, period_s=1)]}, "curves[0]", "average Sa"),
        ({"curves": [tabulated(period_s=0.2), tabulated(period_s=0.5)]}, "curves[1]", "Sa(0.5 s)"),
        ({"curves": [tabulated(), tabulated()]}, "hazard.curves", "does not pick"),
    ],
)
def test_a_wrong_hazard_is_refused(client, hazard, field, words):
    with pytest.raises(InvalidInputError) as caught:
        client.psda(table(CURVES, intensity_measure=SA, period_s=1), hazard)
    assert caught.value.field.endswith(field)
    assert words in caught.value.message


@pytest.mark.parametrize("curves", [[], [{0: 0}], [{1: -0.01}], [{1: float("nan")}], [{1: failed()}]])
def test_an_ida_that_says_nothing_is_refused(client, curves):
    with pytest.raises(InvalidInputError) as caught:
        client.psda(table(curves), HAZARD)
    assert caught.value.field.startswith("ida.curves")


@pytest.mark.parametrize(
    "ida",
    [
        table(CURVES, intensity_measure=PGA),
        table([straight(2, stop=1), straight(3, stop=2), straight(0.5)], period_s=1),
    ],
    ids=["another measure", "too few collapses"],
)
def test_there_is_no_p695_verdict_that_the_runs_do_not_support(client, ida):
    response = client.psda(ida, HAZARD, p695={"ductility": 4, "period_s": 1})
    assert not response.HasField("p695")
    assert warned(response, "no FEMA P695 verdict")


LEVELS = st.sampled_from([1e-4, 0.1, 0.5, 1.0, 1000.0]) | st.floats(1e-6, 100)
RESULTS = st.floats(0, 0.12) | st.sampled_from([0.0, collapsed(), stalled(0.01), failed()])


@settings(max_examples=50)
@example(curves=[{1e-4: 5e-324}], tracing=0, exponent=-1)
@given(
    curves=st.lists(st.dictionaries(LEVELS, RESULTS, min_size=1, max_size=5), max_size=5),
    tracing=st.sampled_from(ida_pb2.Tracing.values()),
    exponent=st.floats(-10, -0.1),
)
def test_any_runs_give_finite_rates_within_their_bounds(client, curves, tracing, exponent):
    ida = table([*curves, {0.3: 0.01}], tracing=tracing, period_s=1)
    response = client.psda(ida, sidesway.power_law(1e-4, exponent), p695={"ductility": 3})
    assert not any(word in MessageToJson(response) for word in ('"NaN"', 'Infinity"'))
    assert all(rate >= 0 for rate in response.demand_hazard.annual_rates)
    for risk in response.limit_states:
        assert all(0 <= share <= 1 for share in risk.empirical.probabilities)
        if risk.HasField("annual_rate") and risk.HasField("annual_rate_upper_bound"):
            assert risk.annual_rate_lower_bound * (1 - 1e-9) <= risk.annual_rate
            assert risk.annual_rate <= risk.annual_rate_upper_bound * (1 + 1e-9)
