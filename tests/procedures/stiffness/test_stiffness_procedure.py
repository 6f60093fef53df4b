import pytest

from sidesway.errors import InvalidInputError, UnstableFrameError
from sidesway.examples import example_text
from sidesway.files.frames import parse_frame
from sidesway.v1 import stiffness_pb2 as pb
from tests.support.portals import HEIGHT, SPAN, portal, section
from tests.support.storey_results import failing, methods, stiffnesses

CODES = [code for code in pb.IrregularityCode.values() if code]
BRACE = {**section(1, area=3e-3), "axial": {"tension_n": 9e5, "compression_n": 6e5}}
HAND = ["shear_building", "heidebrecht", "schultz", "paulay_priestley", "hosseini", "ramasco", "caterino"]


def building(storeys=5, column=9e5, beam=5e5, **fields):
    sections = {"brace": BRACE, "wall": section(0.1, area=0.3)}
    return portal(section(5e-4, column, area=0.02), section(5e-4, beam, area=0.01), storeys, 3, sections, **fields)


def said(sentences, words):
    return any(words in sentence for sentence in sentences)


@pytest.mark.parametrize("storeys", [1, 2, 3, 12])
@pytest.mark.parametrize("column", [2e5, 9e5])
def test_a_uniform_frame_is_regular(client, storeys, column):
    response = client.stiffness(building(storeys, column))
    assert (response.code_name, response.method) == ("ASCE 7-16", pb.STIFFNESS_METHOD_SEISMIC_LOAD)
    verdicts = {getattr(s, rule).verdict for s in response.storeys for rule in ("soft", "weak", "mass", "setback")}
    assert verdicts == {pb.REGULARITY_REGULAR}
    assert response.findings[:2] == ["By seismic_load, no storey is soft.", "No storey is weak."]


@pytest.mark.parametrize("code", CODES)
def test_equal_storeys_pass_the_limits_of_100_per_cent(client, code):
    response = client.stiffness(portal(section(1e-4, 2e5, area=1e5), section(1e4, 1e7), 6, 2), code=code)
    assert not failing(response, "soft") and not failing(response, "weak")
    assert not any(storey.methods_disagree for storey in response.storeys)


def test_a_tall_ground_storey_is_soft(client):
    response = client.stiffness(building(storey_heights_m=[5, 3, 3, 3, 3]))
    assert failing(response, "soft") == [1]
    ground, second = response.storeys[:2]
    assert ground.soft.ratio_to_above == pytest.approx(ground.stiffness_n_per_m / second.stiffness_n_per_m)
    assert methods(response)["seismic_load"].storeys[0].soft_limit_n_per_m > ground.stiffness_n_per_m


def test_the_waiver_stands_beside_the_verdict(client):
    """A tall storey drifts more, but its drift ratio need not be much greater."""
    frame = building(storey_heights_m=[4.5, 3, 3, 3, 3], floor_weights_n=[5e5] * 4 + [2e6])
    response = client.stiffness(frame)
    assert failing(response, "soft") == [1]
    assert response.waiver.applies and response.waiver.largest_ratio < 1.3
    assert not client.stiffness(frame, code="standard_2800").HasField("waiver")
    assert not client.stiffness(building(2)).waiver.applies


@pytest.mark.parametrize("layout", [1, 2, 3, 4])
def test_braces_that_stop_above_the_ground_make_it_soft(client, layout):
    stopped = client.stiffness(building(braces=[{"section": "brace", "layout": layout, "storeys": [2, 3, 4, 5]}]))
    assert failing(stopped, "soft") == failing(stopped, "weak") == [1]
    assert not stopped.waiver.applies and stopped.waiver.storey == 1
    whole = client.stiffness(building(braces=[{"section": "brace", "layout": layout}]))
    assert failing(whole, "soft") == failing(whole, "weak") == []


def test_an_open_ground_storey_is_soft_and_weak(client, frame):
    infilled = frame("six-storey-infilled")
    whole = client.stiffness(infilled)
    assert failing(whole, "soft") == failing(whole, "weak") == []
    infilled.infills.add(omit=True, storeys=[1])
    response = client.stiffness(infilled)
    assert failing(response, "soft") == failing(response, "weak") == [1]
    assert all(methods(response)[name].storeys[0].soft.verdict == pb.REGULARITY_EXTREME for name in HAND)
    panels = [part.infill for part in response.frame.parts if part.HasField("infill") and part.place.storey == 2]
    assert response.storeys[1].strength.infills_n == pytest.approx(sum(panel.strength_n for panel in panels))


def test_the_example_fails_where_it_is_said_to(client):
    example = parse_frame(example_text("soft-storey"))
    response = client.stiffness(example)
    assert response.storeys[0].soft.verdict == response.storeys[0].weak.verdict == pb.REGULARITY_EXTREME
    assert client.pushover(example).mechanism.critical_storey == 1


def test_mass_and_setback(client):
    frame = building(floor_weights_n=[5e5, 9e5, 5e5, 5e5, 1e5], setbacks=[{"storeys": [4, 5], "bays": [1]}])
    response = client.stiffness(frame)
    assert (failing(response, "mass"), failing(response, "setback")) == ([2], [3])
    assert [storey.width_m for storey in response.storeys] == [3 * SPAN] * 3 + [2 * SPAN] * 2
    assert response.beam_to_column_ratio == pytest.approx(3 / SPAN / (4 / HEIGHT))
    assert not client.stiffness(frame, code="asce_7_22").storeys[1].HasField("mass")
    assert failing(client.stiffness(frame, code="is_1893_2002"), "setback") == []


def test_methods_that_disagree_are_named(client, frame):
    """The ground storey is the taller, which its fixed base makes up for in the frame but not alone."""
    response = client.stiffness(frame("two-storey-hinges"))
    assert [storey.methods_disagree for storey in response.storeys] == [True, False]
    assert pb.STIFFNESS_METHOD_ISOLATED_STOREY in response.storeys[0].dissenting_methods
    assert not failing(response, "soft")
    alone = client.stiffness(frame("two-storey-hinges"), method="isolated_storey")
    assert failing(alone, "soft") == [1]
    assert said(alone.warnings, "poor judge") and said(alone.warnings, "differ on which storeys")


def test_a_negative_stiffness_has_no_verdict(client):
    response = client.stiffness(parse_frame(example_text("soft-storey")), method="held_floors")
    assert response.storeys[0].stiffness_n_per_m < 0
    assert response.storeys[0].soft.verdict == pb.REGULARITY_UNSPECIFIED
    assert not response.storeys[0].methods_disagree
    assert said(response.warnings, "storey 1 is not a positive number")


def test_a_storey_that_cannot_stand_alone_has_no_isolated_stiffness(client):
    frame = building(3, base="BASE_PINNED", beams=[{"section": "beam"}, {"omit": True, "storeys": [1]}])
    response = client.stiffness(frame)
    assert stiffnesses(response)["isolated_storey"][0] == 0
    assert methods(response)["isolated_storey"].storeys[0].soft.verdict == pb.REGULARITY_UNSPECIFIED
    assert response.storeys[0].strength.strength_n == pytest.approx(6 * 5e5 / 2 / (2 * HEIGHT))


def test_what_hangs_from_above_is_not_in_the_isolated_storey(client):
    hanging = building(2)
    hanging.columns.add(omit=True, storeys=[1], lines=[3, 4])
    hanging.beams.add(omit=True, storeys=[1], bays=[2])
    alone = portal(section(5e-4, area=0.02), section(5e-4, area=0.01))
    expected = client.stiffness(alone).storeys[0].stiffness_n_per_m
    assert stiffnesses(client.stiffness(hanging))["isolated_storey"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("fields", "left_out", "words"),
    [
        ({"walls": [{"section": "wall", "bays": [2]}]}, [name for name in HAND if name != "hosseini"], "walls"),
        ({"walls": [{"section": "wall", "bays": [2], "storeys": [2, 3]}]}, HAND, "walls"),
        ({"base": "BASE_PINNED"}, ["heidebrecht", "schultz"], "pinned"),
        ({"storeys": 1}, ["schultz"], "two storeys"),
        (
            {"columns": [{"section": "column"}, {"omit": True, "storeys": [2], "lines": [3]}]},
            HAND[1:],
            "the column of storey 2, line 3",
        ),
        ({"beams": [{"section": "beam"}, {"omit": True, "storeys": [2], "bays": [1]}]}, HAND[1:], "storey 2, line 1"),
    ],
)
def test_a_hand_method_says_what_it_does_not_cover(client, fields, left_out, words):
    found = methods(client.stiffness(building(**fields)))
    assert [name for name, entry in found.items() if not entry.storeys] == left_out
    assert all(words in found[name].not_covered for name in left_out)
    with pytest.raises(InvalidInputError, match=words) as refusal:
        client.stiffness(building(**fields), method=left_out[0])
    assert refusal.value.field == "method"


def test_strength_is_absent_where_a_part_cannot_yield(client):
    response = client.stiffness(building(walls=[{"section": "wall", "bays": [2], "storeys": [1, 2]}]))
    assert [storey.strength.HasField("strength_n") for storey in response.storeys] == [False, False, True, True, True]
    assert "the wall of storey 2, bay 2" in response.storeys[1].strength.not_known
    assert [storey.weak.verdict for storey in response.storeys[:2]] == [pb.REGULARITY_UNSPECIFIED] * 2


def test_elastic_beams_leave_the_column_mechanism_with_a_warning(client):
    response = client.stiffness(building(beam=None))
    assert response.storeys[2].strength.strength_n == pytest.approx(8 * 9e5 / HEIGHT)
    assert not response.storeys[2].strength.HasField("beam_mechanism_n")
    assert said(response.warnings, "rule out one of the two mechanisms in storeys 1 to 5")


def test_roof_beams_count_half_only_in_the_verdict(client):
    below, top = (storey.strength for storey in client.stiffness(building(column=2e6)).storeys[-2:])
    assert top.strength_n == pytest.approx(1.5 * below.strength_n)
    assert top.compared_strength_n == pytest.approx(below.strength_n)


def test_diagonals_that_alternate_are_weak_one_way(client):
    zigzag = [{"section": "brace", "storeys": [1, 3], "layout": 1}, {"section": "brace", "storeys": [2], "layout": 4}]
    response = client.stiffness(building(3, braces=zigzag))
    assert not failing(response, "weak")
    assert said(response.warnings, "push to the right would find storey 2 weak")


def test_panel_zones_limit_the_beams(client):
    """Krawinkler's strength of a thin web is under the beam's, and a doubler plate restores it."""

    def strength(doubler):
        column = {"steel": {"shape": "W24x84", "grade": "A992", "doubler_thickness_m": doubler}}
        beam = {"steel": {"shape": "W24x76", "grade": "A992"}}
        return client.stiffness(portal(column, beam, 3, 2, modelling={"panel_zones": True})).storeys[1].strength

    thin, plated = strength(0), strength(0.05)
    assert (thin.mechanism, plated.mechanism) == (pb.STOREY_MECHANISM_PANEL_ZONES, pb.STOREY_MECHANISM_BEAMS)
    assert thin.strength_n < 0.9 * plated.strength_n


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"columns": [{"section": "column"}, {"omit": True, "storeys": [2]}]}, "mechanism: storey 2"),
        (
            {
                "base": "BASE_PINNED",
                "columns": [{"section": "column"}, {"omit": True, "storeys": [1], "lines": [1, 2, 4]}],
            },
            "mechanism: the column of storey 1, line 3",
        ),
        (
            {
                "columns": [{"section": "column"}, {"omit": True, "storeys": [5], "lines": [3, 4]}],
                "beams": [{"section": "beam"}, {"omit": True, "storeys": [5], "bays": [2]}],
            },
            "the beam of storey 5, bay 3: it floats",
        ),
        ({"setbacks": [{"storeys": [2], "bays": [3]}]}, "Bay 3 of storey 3 is unsupported"),
    ],
)
def test_a_frame_that_cannot_stand_is_refused_by_place(client, fields, words):
    with pytest.raises(UnstableFrameError, match=words):
        client.stiffness(building(**fields))


def test_a_drift_lost_in_rounding_is_refused(client):
    frame = portal(section(1e-9, area=1e-4), section(1e8, area=1e6), 3, 2, modelling={"rigid_floors": False})
    with pytest.raises(UnstableFrameError, match="stiffer"):
        client.stiffness(frame)
