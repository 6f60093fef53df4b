import pytest
from hypothesis import given
from hypothesis import strategies as st

from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.model.layout import lay_out
from sidesway_server.model.layout.loads import axial_loads, resolve_loads
from sidesway_server.model.layout.supports import supported_joints
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind, Place
from sidesway_server.model.resolve import resolve_frame
from tests.support.concrete_frames import BRICK
from tests.support.portals import SPAN, G, portal, section

COLUMNS, BEAMS = [{"section": "column"}], [{"section": "beam"}]
AREA_LOADS = {"dead_pa": [5e3], "live_pa": [2e3], "gravity_width_m": 3, "mass_width_m": 10}


def resolve(notes=None, **fields):
    return resolve_frame(portal(**{"storeys": 3, "bays": 3} | fields), notes or Notes(), nonlinear=True)


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"storey_heights_m": []}, "frame.storey_heights_m", "height of each storey"),
        ({"floor_weights_n": [1e5, 1e5]}, "frame.floor_weights_n", "2 values for 3 floors"),
        ({"floor_weights_n": []}, "frame.floor_weights_n", "area_loads"),
        ({"gravity": {"joint_loads_n": [1, 2]}}, "frame.gravity.joint_loads_n", "one for all"),
        ({"columns": [{"section": "colum"}]}, "frame.columns[0].section", "did you mean 'column'"),
        ({"columns": [{"section": "column", "storeys": [1, 2]}]}, "frame.columns", "storey 3, line 1"),
        ({"columns": [*COLUMNS, {"section": "column", "lines": [5]}]}, "frame.columns[1].lines", "from 1 to 4"),
        ({"beams": [{"section": "beam", "storeys": [0]}]}, "frame.beams[0].storeys", "no storey 0"),
        ({"beams": [*BEAMS, {"bays": [1]}]}, "frame.beams[1].section", "omit"),
        ({"beams": [{"section": "beam", "connection": {}}]}, "frame.beams[0].connection", "steel section"),
        ({"beam": {"hinge": {}}}, 'frame.sections["beam"]', "elastic, steel and concrete"),
        ({"beam": section(1) | {"hinge": {}}}, 'frame.sections["beam"].hinge.yield_moment_n_m', "add yield_moment"),
        ({"modelling": {"rigid_joints": True}}, 'frame.sections["beam"].elastic.depth_m', "add depth"),
        ({"damping": {"modes": [1, 2, 3]}}, "frame.damping.modes", "two modes"),
        ({"area_loads": AREA_LOADS}, "frame.area_loads", "one or the other"),
        (
            {"setbacks": [{"storeys": [3], "bays": [3]}], "braces": [{"section": "beam", "storeys": [3], "bays": [3]}]},
            "frame.braces[0].bays",
            "the brace of storey 3, bay 3",
        ),
    ],
)
def test_bad_input_names_the_field_and_the_cure(fields, field, words):
    with pytest.raises(InvalidInput) as caught:
        resolve(**fields)
    assert caught.value.field == field
    assert words in caught.value.message


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"setbacks": [{"storeys": [2], "bays": [3]}]}, "Bay 3 of storey 3 is unsupported"),
        ({"setbacks": [{"storeys": [3], "bays": [1, 2, 3]}]}, "every bay of storey 3"),
        ({"setbacks": [{"storeys": [3], "bays": [2]}]}, "storey 3 into two towers"),
        ({"columns": [*COLUMNS, {"omit": True, "storeys": [2]}]}, "storey 2 has no column"),
        (
            {
                "columns": [*COLUMNS, {"omit": True, "storeys": [2], "lines": [4]}],
                "beams": [*BEAMS, {"omit": True, "storeys": [2, 3], "bays": [3]}],
            },
            "Nothing holds up the column of storey 3, line 4",
        ),
        ({"base": "BASE_PINNED", "beams": [{"omit": True}]}, "the column of storey 1, line 1 turns freely"),
        ({"beam": section(1e-4, 1e4), "gravity": {"beam_loads_n_per_m": [1e4]}}, "breaks the beam of storey 1, bay 1"),
    ],
)
def test_frames_that_cannot_stand_are_refused_by_place(fields, words):
    with pytest.raises(UnstableFrame, match=words):
        resolve(**fields)


def test_later_rules_win():
    model = resolve(columns=[*COLUMNS, {"section": "beam", "storeys": [2, 3]}, {"section": "column", "lines": [1]}])
    changed = {member.place for member in model.of_kind(Kind.COLUMN) if member.section == "beam"}
    assert changed == {Place(Kind.COLUMN, storey, line) for storey in (2, 3) for line in (2, 3, 4)}


def test_area_loads_follow_the_setbacks():
    setbacks = [{"storeys": [3], "bays": [1]}]
    model = resolve(area_loads=AREA_LOADS, floor_weights_n=[], gravity=None, setbacks=setbacks)
    weights = [5.4e3 * 10 * bays * SPAN for bays in (3, 3, 2)]
    assert [mass * G for mass in model.floor_masses] == pytest.approx(weights)
    assert model.floor_loads == pytest.approx(weights)
    assert {beam.load for beam in model.of_kind(Kind.BEAM)} == {5.4e3 * 3}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "the frame stays elastic"),
        ({"beam": section(1e-3, 1e6)}, "never break: column section 'column'"),
        ({"modelling": {}}, "only 0 % of the floor weights"),
        ({"beam": section(1e-3, 1e5), "gravity": {"beam_loads_n_per_m": [3e4]}}, "sagging hinge into the span"),
        ({"damping": {"modes": [1, 5]}}, "in place of mode 5"),
    ],
)
def test_what_the_model_cannot_show_is_said(fields, words):
    notes = Notes()
    resolve(notes, **fields)
    assert any(words in warning for warning in notes.warnings)


@given(
    widths=st.lists(st.floats(2, 9), min_size=2, max_size=5),
    omitted=st.tuples(st.integers(1, 3), st.integers(1, 3)),
    walled=st.booleans(),
)
def test_mass_and_gravity_are_conserved(widths, omitted, walled):
    frame = portal(
        storeys=3,
        bay_widths_m=widths,
        setbacks=[{"storeys": [3], "bays": [len(widths)]}] if len(widths) > 2 else [],
        columns=[*COLUMNS, {"omit": True, "storeys": [omitted[0]], "lines": [omitted[1]]}],
        walls=[{"section": "beam", "bays": [1], "storeys": [1, 2]}] if walled else [],
        gravity=None,
    )
    model, layout = resolve_frame(frame, Notes(), nonlinear=False), lay_out(frame)
    spots = supported_joints(layout, pinned_base=False, rigid_floors=True)
    axial = axial_loads(layout, resolve_loads(frame, layout, [1, 1, 1], Notes()), spots)
    assert sum(joint.mass for joint in model.joints) * G == pytest.approx(1.5e6)
    for storey, floors in enumerate((3, 2, 1), 1):
        assert sum(load for place, load in axial.items() if place.storey == storey) == pytest.approx(floors * 5e5)


HINGED = section(1e-4, 2e5)
BRACE = section(1e-6, area=1e-3) | {"axial": {"tension_n": 3e5, "compression_n": 1e5}}
GAP = [*BEAMS, {"omit": True, "storeys": [2], "bays": [2]}]


@pytest.mark.parametrize(
    ("fields", "words", "warned"),
    [
        ({"columns": [{"omit": True, "storeys": [1], "lines": [2]}, *COLUMNS]}, "nothing of frame.columns[0]", True),
        ({"braces": [{"omit": True, "storeys": [1]}, {"section": "brace"}]}, "nothing of frame.braces[0]", True),
        ({"braces": [{"section": "brace"}, {"omit": True, "storeys": [1]}]}, "Later rules", False),
        ({"beams": [*BEAMS, {"section": "beam", "storeys": [1, 2, 3]}]}, "Later rules", False),
        ({"column": HINGED | {"axial": BRACE["axial"]}}, "section 'column' are not used", True),
        ({"column": HINGED, "walls": [{"section": "beam", "bays": [2]}]}, "keep it from overturning", True),
        ({"column": HINGED, "braces": [{"section": "brace", "bays": [2]}]}, "stretch and crush", True),
        ({"column": HINGED, "braces": [{"section": "brace", "storeys": [1]}]}, "stretch and crush", False),
        ({"beams": GAP, "modelling": {"rigid_floors": False}}, "ties floor 2 across bay 2", True),
        ({"beams": GAP}, "Nothing ties", False),
        ({"setbacks": [{"storeys": [3], "bays": [1]}], "modelling": {"rigid_floors": False}}, "Nothing ties", False),
    ],
)
def test_input_that_would_mislead_is_warned_of(fields, words, warned):
    notes = Notes()
    resolve(notes, sections={"brace": BRACE}, **fields)
    assert any(words in warning for warning in notes.warnings) == warned


def test_an_infill_needs_a_beam_to_stand_on():
    infills = [{"masonry": "brick", "storeys": [3]}]
    with pytest.raises(InvalidInput, match="Without the beam of storey 2, bay 2, nothing confines"):
        resolve(beams=GAP, masonry={"brick": BRICK}, infills=infills)
