"""What the FEMA P695 verdict assumes of the site and of the code period."""

import pytest

import sidesway
from sidesway.report.psda_tables import psda_tables
from sidesway.v1.ida_pb2 import INTENSITY_MEASURE_PGA, MedianSpectrum
from sidesway_server.formulas import p695
from sidesway_server.procedures.design_forces import approximate_period
from tests.support.concrete_frames import model_of
from tests.support.ida_results import straight, table
from tests.support.portals import portal, shaking
from tests.support.steel import example, steel_portal

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

FOOT = 0.3048


def site(sa):
    """A hazard with that Sa once in 2,475 years."""
    return sidesway.power_law(sa**2 / 2475, -2)


def flat_ida(**fields):
    """Its records' spectrum is level, so that it serves for any period."""
    ida = table([straight(1.0)], normalised_spectrum=MedianSpectrum(periods_s=[0.1, 10], sa_g=[1, 1]), **fields)
    ida.curves[0].unscaled_sa_g = 1
    return ida


def test_an_indian_site_is_told_that_the_category_is_assumed_and_far_too_harsh(client, frame):
    ida = client.ida(frame("faults/india-hinges"), [shaking(1, 1, 0.02)], levels_g=[0.05, 50], check_runs=0)
    response = client.psda(ida, sidesway.power_law(2e-5, -2.6), p695={"ductility": 4})
    verdict = response.p695
    assert verdict.site_sa_g == pytest.approx((2e-5 * 2475) ** (1 / 2.6))
    assert (verdict.mce_sa_g, verdict.far_from_site, verdict.category_assumed) == (1.5, True, True)
    assert verdict.period_s == pytest.approx(1.4 * 0.02 * (15 / FOOT) ** 0.75, rel=0.005)
    [warning] = [each for each in response.warnings if "too harsh" in each]
    assert "the assumed US category Dmax" in warning and "0.315 g once in 2,475 years" in warning
    assert dict(psda_tables(response)[-1].rows)["US seismic design category"] == "Dmax (assumed)"


@pytest.mark.parametrize(
    ("settings", "sa", "words"),
    [
        ({}, 0.45, None),
        ({}, 0.6, "too lenient"),
        ({}, 0.15, "too harsh"),
        ({"design_category": "dmin"}, 0.15, None),
        ({"mce_sa_g": 0.3}, 0.15, None),
        ({"mce_sa_g": 0.3}, 0.45, "too lenient"),
    ],
)
def test_the_earthquake_is_compared_at_the_hazards_period(client, settings, sa, words):
    """The verdict is at 1 s and the hazard at 2 s, where Dmax has 0.45 g and Dmin 0.15 g."""
    response = client.psda(flat_ida(period_s=2), site(sa), p695={"ductility": 4, "period_s": 1, **settings})
    assert response.p695.far_from_site == bool(words)
    assert [words in each for each in response.warnings if "for this site" in each] == [True] * bool(words)


def test_a_table_of_ground_accelerations_is_compared_with_the_categorys(client):
    hazard = {"curves": [{"sa_g": [0.06, 6], "annual_rates": [100 / 2475, 0.01 / 2475], "period_s": 0}]}
    ida = flat_ida(intensity_measure=INTENSITY_MEASURE_PGA)
    verdict = client.psda(ida, hazard, p695={"ductility": 4, "period_s": 1}).p695
    assert (verdict.site_sa_g, verdict.comparable_mce_sa_g) == pytest.approx((0.6, 0.4 * 1.5))


def test_the_code_period_of_a_published_frame():
    """Published: ASCE 7 has Ta = 0.028 h^0.8 for steel moment frames, in feet. This one is 54 ft tall."""
    period = p695.code_period(approximate_period(model_of(example("steel-4"))), 0.9)
    assert period == pytest.approx(1.4 * 0.028 * 54**0.8, rel=0.005)
    assert approximate_period(model_of(portal())) is None


@pytest.mark.parametrize(
    ("known", "given", "period"),
    [
        ({"approximate_period_s": 0.5, "design_period_s": 0.9}, {"period_s": 1.1}, 1.1),
        ({"approximate_period_s": 0.5, "design_period_s": 0.9}, {}, 0.9),
        ({"approximate_period_s": 0.5}, {}, 0.7),
        ({"approximate_period_s": 0.5}, {"design_category": "bmin"}, 0.85),
        ({}, {}, 2),
    ],
)
def test_the_code_period_is_used_where_one_is_known(client, known, given, period):
    response = client.psda(flat_ida(period_s=2, **known), site(0.45), p695={"ductility": 4, **given})
    assert response.p695.period_s == pytest.approx(period)
    assert any("Cu Ta is not known" in warning for warning in response.warnings) == (not known)


def test_a_frames_design_gives_the_pushover_and_the_ida_its_period(client):
    frame = steel_portal(design={"standard_2800": {"base_acceleration_g": 0.3, "soil": "SOIL_II", "period_s": 0.6}})
    assert client.pushover(frame, roof_drift_ratio=0.02).ductility_period_s == 0.6
    assert client.ida(frame, [shaking(1, 1, 0.02)], levels_g=[0.05], check_runs=0).design_period_s == 0.6


@pytest.mark.parametrize(("pushed_at", "ductility"), [(0.5, 2), (1.5, 8)])
def test_the_ductility_follows_a_longer_code_period(client, pushed_at, ductility):
    settings = {"ductility": 8, "ductility_period_s": pushed_at, "period_s": 1}
    assert client.psda(flat_ida(period_s=1), site(0.9), p695=settings).p695.ductility == pytest.approx(ductility)
