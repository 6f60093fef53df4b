"""An R that is easily misread is shown with what it takes to read it."""

from math import hypot

import pytest

from sidesway import InvalidInputError
from sidesway.report.behaviour_factor_tables import behaviour_factor_tables
from sidesway.report.units import SI
from tests.support.portals import HEIGHT, SPAN, portal, section, shaking

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

PLASTIC = portal(section(1e-4, 1.5e5, area=100))
QUICK = {"failure": {"drift_ratio": 0.02}, "resolution": 0.2, "check_runs": 0}


def records(count):
    return [shaking(seed, 1.5, 0.02) for seed in range(count)]


def test_an_overstrength_below_one_warns(client, frame):
    result = client.behaviour_factor(frame("faults/3T0-infilled"), failure={"strength_loss": 1})
    overstrength = result.factors[0].overstrength
    assert overstrength < 0.9
    assert any(f"The overstrength is {overstrength:.2f}, below 1" in warning for warning in result.warnings)
    assert not any("below 1" in warning for warning in client.behaviour_factor(PLASTIC).warnings)


@pytest.mark.parametrize("count", [2, 3])
def test_the_median_record_leads_the_first_failure(client, count):
    result = client.behaviour_factor(PLASTIC, records(count), **QUICK)
    assert result.median_record.behaviour_factor == pytest.approx(result.spread.median)
    assert result.spread.min < result.spread.median < result.spread.max
    rows = behaviour_factor_tables(result, SI)[0].rows
    assert [row[0] for row in rows[1:]] == ["IDA, median record", "IDA, first failure"]


def test_scaling_by_pga_changes_the_intensities_but_not_each_records_factor(client):
    by_sa, by_pga = (client.behaviour_factor(PLASTIC, records(2), intensity_measure=m, **QUICK) for m in (None, "pga"))
    for first, second in zip(by_sa.records, by_pga.records, strict=True):
        assert second.runs[0].sa_g == pytest.approx(0.4 * second.runs[0].scale)
        assert second.factor.behaviour_factor == pytest.approx(first.factor.behaviour_factor, rel=0.05)
    assert by_pga.factors[-1].record == min(by_pga.records, key=lambda entry: entry.sa_g).record
    with pytest.raises(InvalidInputError, match="sa_t1"):
        client.behaviour_factor(PLASTIC, records(1), intensity_measure="average_sa")


def test_a_simple_braced_frame_first_yields_when_a_brace_buckles(client):
    """Until then both braces of an X carry the same force."""
    brace = section(1e-6, area=1e-3) | {"axial": {"tension_n": 3e5, "compression_n": 1e5}}
    braces, beams = (
        [{"section": "brace", "layout": "BRACE_LAYOUT_X"}],
        [{"section": "beam", "connection": {"pinned": {}}}],
    )
    frame = portal(sections={"brace": brace}, braces=braces, beams=beams, base="BASE_PINNED")
    result = client.behaviour_factor(frame, records(1), **QUICK)
    by_hand = 2 * 1e5 * SPAN / hypot(SPAN, HEIGHT)
    assert [factor.first_yield_base_shear_n for factor in result.factors] == pytest.approx([by_hand] * 2, rel=0.02)
