import numpy as np
import pytest
from scipy.stats import norm

import sidesway
from sidesway.files.records.far_field import p695_installed
from sidesway.v1.ida_pb2 import RunIdaRequest
from sidesway_server.formulas import p695
from sidesway_server.procedures.ida import run_ida
from tests.support.ida_results import straight, table
from tests.support.portals import portal
from tests.support.scripted import ScriptedWorkers, collapsed, completed, events_of

HAZARD = sidesway.power_law(1e-4, -2)


def verdict_on(client, capacity, period, **settings):
    ida = table([straight(capacity * share) for share in (0.5, 1, 3)], period_s=period)
    return client.psda(ida, HAZARD, p695=settings).p695


@pytest.mark.parametrize(("period", "ductility", "published"), [(1.0, 3, 1.25), (1.5, 8, 1.61), (3.0, 20, 1.61)])
def test_published_spectral_shape_factors_in_dmax(client, period, ductility, published):
    assert verdict_on(client, 1, period, ductility=ductility).spectral_shape_factor == pytest.approx(
        published, abs=5e-3
    )


@pytest.mark.parametrize(("probability", "published"), [(0.1, 2.16), (0.2, 1.66)])
def test_published_acceptable_ratios(probability, published):
    assert p695.acceptable_ratio(0.6, probability) == pytest.approx(published, abs=5e-3)


@pytest.mark.parametrize(("capacity", "passes"), [(1.19, False), (1.2, True)])
def test_a_verdict_by_hand(client, capacity, passes):
    """β = √(0.4² + 0.2² + 0.2² + 0.35²) rounds to 0.6, so the frame needs 1.657 × 0.9 g / 1.252 = 1.191 g."""
    verdict = verdict_on(client, capacity, 1.0, ductility=3, model_rating="fair")
    assert (verdict.mce_sa_g, verdict.total_dispersion) == pytest.approx((0.9, 0.6))
    assert verdict.collapse_margin_ratio == pytest.approx(capacity / 0.9)
    assert (verdict.acceptable_group_ratio, verdict.acceptable_ratio) == pytest.approx((2.16, 1.66), abs=5e-3)
    assert verdict.collapse_probability == pytest.approx(norm.cdf(-np.log(1.252 * capacity / 0.9) / 0.6), rel=1e-3)
    assert (verdict.passes, verdict.far_field_set) == (passes, False)


def test_a_stiff_frame_of_little_ductility_in_a_low_category(client):
    """SSF = exp(0.14 × (1 − 0.6)), and β = √(0.3² + 3 × 0.2²) rounds to 0.45."""
    verdict = verdict_on(client, 1, 0.3, ductility=2, design_category="dmin")
    by_hand = (0.75, 1.0576, 0.45)
    assert (verdict.mce_sa_g, verdict.spectral_shape_factor, verdict.total_dispersion) == pytest.approx(by_hand, 1e-4)


@pytest.mark.filterwarnings("ignore:.* is deprecated. Use files:DeprecationWarning")
@pytest.mark.skipif(not p695_installed(), reason="the p695 extra is not installed")
def test_the_far_field_set_is_scaled_as_a_whole(client):
    """Every record brings this frame down at three times its normalised size, whatever its own intensity. So S_CT is
    three times the set's published median, at any period."""
    records = sidesway.load_records("p695")
    factors = {max(np.abs(each.accelerations_g)): each.normalisation_factor for each in records}

    def respond(model, motion, scale):
        size = scale / factors[np.abs(motion.accelerations).max()]
        return completed(0.02 * size) if size <= 3 else collapsed()

    hunt = {"resolution": 0.002, "max_runs": 18, "step_g": 0.5}
    request = sidesway.build(
        RunIdaRequest, frame=portal(), records=records, intensity_measure="pga", hunt_and_fill=hunt
    )
    ida = events_of(run_ida(request, ScriptedWorkers(respond)))[-1].result
    for period, published in {0.5: 0.736, 1.0: 0.348, 2.0: 0.148}.items():
        verdict = client.psda(ida, HAZARD, p695={"ductility": 4, "period_s": period}).p695
        assert verdict.far_field_set
        assert verdict.median_collapse_sa_g == pytest.approx(3 * published, rel=0.005)
