"""Ways to fail that the model lacks, each of which would flatter a frame in silence."""

import re

import pytest

from sidesway import UnstableFrameError
from sidesway.v1 import stiffness_pb2
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from tests.support.portals import HEIGHT, SPAN, shaking
from tests.support.steel import rolled, steel_portal

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

TUBE = rolled("HSS6x6x1/2", "A500-C")


def braced(brace=TUBE, layout="X", **fields):
    braces = [{"section": "brace", "layout": f"BRACE_LAYOUT_{layout}"}]
    return steel_portal(connection={"pinned": {}}, sections={"brace": brace}, **{"braces": braces} | fields)


def saying(words, warnings):
    return [warning for warning in warnings if words in warning]


def warned(frame):
    notes = Notes()
    resolve_frame(frame, notes, nonlinear=True)
    return notes.warnings


@pytest.mark.parametrize("bare", [1, 2])
def test_a_storey_whose_braces_are_left_out_is_extremely_weak(client, bare):
    frame = braced(storeys=3, base="BASE_PINNED")
    frame.braces.add(omit=True, storeys=[bare])
    response = client.stiffness(frame, engine="compiled")
    verdicts = [stiffness_pb2.REGULARITY_REGULAR] * 3
    verdicts[bare - 1] = stiffness_pb2.REGULARITY_EXTREME
    assert [storey.weak.verdict for storey in response.storeys] == verdicts
    assert saying(f"The strength index of storey {bare} is 0", response.warnings)


@pytest.mark.parametrize(
    ("shape", "axial", "words"),
    [
        # The AISC tables give b/t = 54.5 and 22.8; the limits are 1.40 and 0.76 times √(29000/50).
        ("HSS10x10x3/16", {}, "slender in compression: its width-to-thickness ratio is 54.5, against a limit of 33.7"),
        ("HSS6x6x1/4", {}, "too thin to be ductile: its width-to-thickness ratio is 22.8, against a limit of 18.3"),
        ("HSS16.000x0.250", {}, "slender in compression"),
        ("W12x26", {}, "slender in compression"),
        ("HSS10x10x3/16", {"compression_n": 8e5}, "too thin to be ductile"),
        ("HSS10x10x3/16", {"compression_n": 8e5, "ductility": 2}, None),
        ("HSS6x6x1/2", {}, None),
        ("W10x68", {}, None),
    ],
)
def test_a_brace_with_thin_walls(shape, axial, words):
    found = saying("width-to-thickness", warned(braced(rolled(shape, "A500-C") | {"axial": axial})))
    assert [words in warning for warning in found] == ([True] if words else [])


@pytest.mark.parametrize(("thickness", "count"), [(0.006, 1), (0.016, 0)])
def test_a_fibre_column_with_thin_walls(thickness, count):
    column = {"steel": {"box": {"depth_m": 0.4, "thickness_m": thickness}, "grade": "S355"}}
    assert len(saying("would buckle locally", warned(braced(column=column)))) == count


def test_a_panel_zone_that_is_weak_and_not_modelled_warns_where_it_costs_strength(client):
    def frame(column, **modelling):
        return steel_portal(rolled(column), rolled("IPE500", "S355"), bays=2, storeys=2, modelling=modelling)

    rigid, real = (
        client.pushover(frame("HEA340", **modelling), roof_drift_ratio=0.02, engine="compiled")
        for modelling in ({"rigid_joints": True}, {"panel_zones": True})
    )
    assert real.peak_base_shear_n < 0.85 * rigid.peak_base_shear_n
    assert [len(saying("The panel zones", push.warnings)) for push in (rigid, real)] == [1, 0]
    assert saying("The panel zones", client.stiffness(frame("HEA340"), engine="compiled").warnings)
    assert not saying("The panel zones", warned(frame("HEM600")))


@pytest.mark.parametrize(("above", "count"), [("column", 1), ("light", 0)])
def test_a_column_that_goes_back_to_the_section_below_its_splice(above, count):
    columns = [
        {"section": "column"},
        {"storeys": [1], "splice": {"section": "light"}},
        {"storeys": [2], "section": above},
    ]
    frame = steel_portal(storeys=2, sections={"light": rolled("HEB300")}, columns=columns)
    assert len(saying("goes back", warned(frame))) == count


@pytest.mark.parametrize(("later", "count"), [({}, 1), ({"bays": [2]}, 0), ({"layout": "BRACE_LAYOUT_X"}, 0)])
def test_a_later_rule_that_names_no_bays_and_so_adds_braces(later, count):
    rules = [{"section": "brace", "bays": [2]}, {"section": "brace", "storeys": [2], **later}]
    assert len(saying("names no bays", warned(braced(storeys=2, bays=3, braces=rules)))) == count


def test_a_rigid_floor_does_not_hide_the_beam_that_braces_would_buckle(client):
    def compression(rigid):
        modelling = {"p_delta": False, "rigid_floors": rigid}
        frame = braced(layout="DIAGONAL", beam=rolled("IPE200"), base="BASE_PINNED", modelling=modelling)
        [warning] = saying("would buckle", client.pushover(frame, roof_drift_ratio=0.02, engine="compiled").warnings)
        return float(re.search(r"the beam of storey 1, bay 1 takes (\d+) kN", warning)[1])

    # Half of the floor's load comes in at the far joint. The tube has 9.74 in², and yields at 65 ksi.
    half_the_shear = 9.74 * 65 * 4.448 * SPAN / (SPAN**2 + HEIGHT**2) ** 0.5 / 2
    assert [compression(True), compression(False)] == pytest.approx([half_the_shear] * 2, rel=0.01)


@pytest.mark.parametrize(("column", "count"), [("IPE200", 1), ("HEM300", 0)])
def test_an_ida_warns_of_the_columns_that_braces_would_buckle(client, column, count):
    frame = braced(column=rolled(column), storeys=2)
    result = client.ida(frame, [shaking(duration=1, dt=0.02)], levels_g=[0.1], check_runs=0)
    assert len(saying("would buckle or crush", result.warnings)) == count


def test_rods_are_said_to_be_too_stiff_and_their_refusal_names_a_cure(client):
    rod = {"elastic": {"modulus_pa": 2e11, "area_m2": 1e-3}, "axial": {"tension_n": 4e5, "compression_n": 2e3}}
    frame = braced(rod, base="BASE_PINNED", gravity={"joint_loads_n": [1e6]}, modelling={})
    assert saying("tension only", client.stiffness(frame, engine="compiled").warnings)
    with pytest.raises(UnstableFrameError, match="tension-only rods"):
        client.modes(frame, engine="compiled")


def test_a_column_that_gravity_buckles_is_warned_of_once(client):
    frame = steel_portal(rolled("IPE120"), gravity={"joint_loads_n": [1e5]})
    assert len(saying("would buckle", client.modes(frame, engine="compiled").warnings)) == 1
