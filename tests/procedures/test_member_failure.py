"""No result goes past a member's failure without saying so."""

import pytest

import sidesway
from sidesway.report.psda_tables import p695_table
from sidesway.report.pushover_plot import pushover_figure
from sidesway.report.pushover_tables import pushover_tables
from sidesway.report.units import SI
from sidesway.v1.history_pb2 import OUTCOME_COMPLETED
from sidesway.v1.place_pb2 import MEMBER_END_BOTTOM, PART_KIND_WALL
from sidesway.v1.psda_pb2 import P695_OUTCOME_FAILS_AT_MEMBER_FAILURE
from tests.support.concrete_frames import concrete
from tests.support.portals import portal, section, shaking
from tests.support.random_frames import lopsided_frame

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

BRITTLE = portal(concrete(ties={"diameter_m": 0.006, "spacing_m": 0.3}), gravity={"joint_loads_n": [1.2e6]})
PULSE = shaking(duration=1.5, dt=0.02)


def said(response, words):
    return any(words in warning for warning in response.warnings)


def test_the_ductility_of_a_wall_ends_where_its_base_fails(client, frame):
    response = client.pushover(frame("faults/wall"), roof_drift_ratio=0.02, design_base_shear_n=1e6, engine="compiled")
    failure = response.limiting_failure
    assert failure == response.first_ultimate
    assert (failure.site.place.kind, failure.site.place.storey) == (PART_KIND_WALL, 1)
    assert failure.site.end == MEMBER_END_BOTTOM
    assert failure.roof_displacement_m / 11 == pytest.approx(0.01, rel=0.25)
    assert response.ultimate_displacement_m == response.bilinear.ultimate_displacement_m
    assert response.ductility == pytest.approx(failure.roof_displacement_m / response.effective_yield_displacement_m)
    assert not response.ductility_is_lower_bound
    assert response.overstrength == pytest.approx(failure.base_shear_n / 1e6)
    assert "wall, storey 1, bay 2, bottom" in dict(pushover_tables(response, SI)[0].rows)["First member failure"]
    assert "First member failure" in pushover_figure(response).axes[0].get_legend_handles_labels()[1]


def test_no_ductility_reaches_past_a_members_failure_without_a_warning(client):
    cases = set()
    for seed in range(10, 18):
        response = client.pushover(lopsided_frame(seed), roof_drift_ratio=0.04, engine="compiled")
        end = response.ductility * response.effective_yield_displacement_m
        is_past = response.HasField("first_ultimate") and response.first_ultimate.roof_displacement_m < 0.9999 * end
        assert said(response, "reaches past a member's failure") == is_past
        cases.add(is_past)
    assert cases == {True, False}


def test_a_frame_below_its_design_base_shear_is_told_so(client):
    response = client.pushover(portal(section(1e-4, 1.5e5, area=100)), design_base_shear_n=4e5, roof_drift_ratio=0.02)
    assert said(response, "only 50 % of its design base shear")


@pytest.mark.parametrize(("sa", "fails"), [(0.3, False), (6, True)])
def test_a_history_that_survives_a_failure_warns(client, sa, fails):
    response = client.history(BRITTLE, PULSE, sa_g=sa)
    assert response.result.outcome == OUTCOME_COMPLETED
    assert said(response, "A member failed") == (response.result.ultimate_ratio >= 1) == fails


def test_an_ida_that_survives_a_failure_warns_and_so_does_its_p695_verdict(client):
    ida = client.ida(BRITTLE, [PULSE], levels_g=[0.3, 6, 40])
    assert 0.3 < ida.curves[0].member_failure_sa_g < 6
    assert said(ida, "survives past a member's failure")
    psda = client.psda(
        ida, sidesway.power_law(1e-4, -2), p695={"ductility": 3, "period_s": ida.period_s, "mce_sa_g": 3.8}
    )
    margin = psda.p695
    share = ida.curves[0].member_failure_sa_g / 6
    assert margin.member_failure_ratio == pytest.approx(share * margin.adjusted_collapse_margin_ratio)
    assert said(psda, "survives past a member's failure")
    assert said(psda, "only by standing after a member has failed")
    assert margin.passes and margin.outcome == P695_OUTCOME_FAILS_AT_MEMBER_FAILURE
    assert dict(p695_table(margin).rows)["Verdict"] == "Fails at member failure (indicative)"


@pytest.mark.parametrize(
    ("name", "left_out"),
    [("faults/wall-no-ties", "shear"), ("faults/3T0-infilled", "shear"), ("four-storey-steel", None)],
)
def test_a_failure_that_is_not_modelled_leaves_a_p695_pass_unproven(client, frame, name, left_out):
    ida = client.ida(frame(name), [PULSE], levels_g=[0.1, 100], check_runs=0)
    margin = client.psda(ida, sidesway.power_law(1e-4, -2), p695={"ductility": 3, "mce_sa_g": 0.01}).p695
    rows = dict(p695_table(margin).rows)
    assert margin.passes
    assert rows["Verdict"] == ("Not proven (indicative)" if left_out else "Passes (indicative)")
    assert rows.get("Failures that the margin leaves out") == left_out
