from random import Random

import pytest

from sidesway.report.stiffness_tables import stiffness_tables
from sidesway.v1 import stiffness_pb2 as pb
from tests.support.concrete_frames import BRICK, concrete
from tests.support.portals import portal, section
from tests.support.steel import rolled
from tests.support.storey_results import failing

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

CODES = [code for code in pb.IrregularityCode.values() if code]


def test_weak_columns_under_weaker_beams_are_named(client, frame):
    """An HEB240 has 1053 cm³ and an HEB300 1869, and the lower columns carry more load."""
    response = client.stiffness(frame("faults/weak-ground-columns"))
    assert [storey.may_sway_alone for storey in response.storeys] == [True, False, False, False]
    assert response.storeys[0].weak_columns.ratio_to_above == pytest.approx(1053 / 1869, abs=0.02)
    assert response.findings[1].startswith("By the column mechanism, storey 1 is weak, at a ratio of 0.55")
    assert sum("column mechanism of storey 1 fails" in warning for warning in response.warnings) == 1
    [table] = [table for table in stiffness_tables(response) if table.title == "Strength index"]
    assert table.headings[1:3] == ("Column mechanism (kN)", "Beam index (kN)")


@pytest.mark.parametrize(("share", "beam", "warned"), [(0.78, 1e5, False), (0.78, 5e5, True), (0.7, 1e5, True)])
def test_columns_that_narrowly_fail_get_no_warning_if_the_beams_hinge_long_before(client, share, beam, warned):
    sections = {"light": section(5e-4, share * 5e5)}
    frame = portal(section(5e-4, 5e5), section(5e-4, beam), storeys=6, sections=sections)
    frame.columns.add(section="light", storeys=[2])
    assert client.stiffness(frame).storeys[1].may_sway_alone == warned


@pytest.mark.parametrize(
    ("name", "code", "weak"), [("india-open-ground", "is_1893_2016", [1]), ("india-fully-infilled", "asce_7_22", [])]
)
def test_only_the_open_storey_is_weak_under_a_limit_of_100_per_cent(client, frame, name, code, weak):
    response = client.stiffness(frame(f"faults/{name}"), code=code)
    assert failing(response, "weak") == weak
    assert not any(storey.may_sway_alone for storey in response.storeys)
    assert "A limit of 100 % has a tolerance of 1 %." in response.assumptions
    assert (f"a ratio of {response.storeys[0].weak.ratio_to_above:.3f}" in response.findings[1]) == bool(weak)


@pytest.mark.parametrize(("share", "weak"), [(0.991, []), (0.989, [1])])
def test_the_tolerance_is_one_per_cent(client, share, weak):
    frame = portal(section(1e-4, 2e5), section(1e4, 1e7), storeys=2, sections={"light": section(1e-4, share * 2e5)})
    frame.columns.add(section="light", storeys=[1])
    assert failing(client.stiffness(frame, code="asce_7_22"), "weak") == weak


@pytest.mark.parametrize("code", CODES)
def test_a_code_that_is_not_confirmed_says_so(client, code):
    response = client.stiffness(portal(), code=code)
    warned = any("not confirmed against the standard" in warning for warning in response.warnings)
    assert warned == response.code_unconfirmed == (not response.code_name.startswith("ASCE"))


@pytest.mark.parametrize("seed", range(28))
def test_identical_storeys_are_never_weak(client, seed):
    chance = Random(seed)
    column, beam = chance.choice(
        [
            (rolled("HEB260"), rolled("IPE600")),
            (rolled("HEB400"), rolled("IPE300")),
            (concrete(), concrete(depth_m=0.6)),
        ]
    )
    fields = chance.choice(
        [
            {},
            {"masonry": {"brick": BRICK}, "infills": [{"masonry": "brick"}]},
            {"sections": {"brace": rolled("HEA100")}, "braces": [{"section": "brace", "bays": [1]}]},
        ]
    )
    frame = portal(
        column,
        beam,
        storeys=chance.randint(2, 8),
        bay_widths_m=[chance.uniform(4, 6) for _ in range(chance.randint(1, 3))],
        gravity={"beam_loads_n_per_m": [chance.uniform(5e3, 3e4)]},
        **fields,
    )
    response = client.stiffness(frame, code=CODES[seed % len(CODES)])
    assert response.findings[1] == "No storey is weak."
