"""What a frame file can say of a real frame, and the slips in one that are pointed out."""

from math import pi

import pytest

from sidesway.report.elevation import elevation_figure
from sidesway.v1 import infill_pb2
from sidesway.v1.concrete_pb2 import DETERIORATION_FORM_YIELD_ROTATION
from sidesway.v1.frame_pb2 import PLASTICITY_HINGES
from sidesway.v1.infill_pb2 import InfillPanel
from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind
from tests.support.concrete_frames import HINGES, bars, concrete, infilled, model_of, reinforced, warnings_of
from tests.support.portals import HEIGHT, SPAN, G, portal, section
from tests.support.steel import example, rolled, steel_portal

PINNED = {"pinned": {}}
PINNED_BEAMS = [{"section": "beam", "connection": PINNED}]
COLUMNS = [{"section": "column"}]
TUBE = {"brace": rolled("HSS6x6x1/2", "A500-C")}


def slopes(model, storey):
    """Each brace's foot and top, as x and y."""
    braces = (brace for brace in model.braces if brace.place.storey == storey)
    return [tuple(v for i in brace.joints for v in (model.joints[i].x, model.joints[i].y)) for brace in braces]


def panel_of(frame):
    return InfillPanel.FromString(model_of(frame).infills[0].strut.report)


def test_a_brace_rule_changes_only_what_it_names(frame):
    model = model_of(frame("faults/brace-rule"))
    assert [brace.section for brace in model.braces] == ["heavy"] * 2 + ["brace"] * 4
    rules = [{"section": "brace", "layout": "BRACE_LAYOUT_INVERTED_V"}, {"layout": "BRACE_LAYOUT_V", "storeys": [2]}]
    model = model_of(steel_portal(storeys=2, sections=TUBE, braces=rules))
    assert slopes(model, 1) == [(0, 0, 3, 3), (6, 0, 3, 3)]
    assert slopes(model, 2) == [(3, 3, 6, 6), (3, 3, 0, 6)]


def test_a_column_rule_keeps_an_earlier_splice():
    columns = [*COLUMNS, {"splice": {"section": "beam", "height_m": 1.2}}, {"section": "heavy", "lines": [1]}]
    left, right = model_of(steel_portal(columns=columns, sections={"heavy": rolled("HEM400")})).of_kind(Kind.COLUMN)
    assert [(c.section, c.splice.section, c.splice.height) for c in (left, right)] == [
        ("heavy", "beam", 1.2),
        ("column", "beam", 1.2),
    ]


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"braces": [{"layout": "BRACE_LAYOUT_X"}]}, "frame.braces[0].section", "No rule gives"),
        ({"columns": [*COLUMNS, {"splice": {"section": "bem"}}]}, "frame.columns[1].splice.section", "mean 'beam'"),
        (
            {"columns": [*COLUMNS, {"splice": {"section": "beam", "height_m": 4.5}}]},
            "frame.columns[1].splice.height_m",
            "above the floor below",
        ),
        ({"gravity": {"by_line": [{"lines": [3], "joint_loads_n": [1]}]}}, "frame.gravity.by_line[0].lines", "1 to 2"),
        ({"gravity": {"by_line": [{"lines": [1]}]}}, "frame.gravity.by_line[0].joint_loads_n", "Give the load"),
        ({"beam": concrete() | {"span_hinge": {}}}, 'frame.sections["beam"].span_hinge', "use hinges"),
    ],
)
def test_bad_input_names_the_field_and_the_cure(fields, field, words):
    with pytest.raises(InvalidInput, match=words) as caught:
        model_of(steel_portal(**fields))
    assert caught.value.field == field


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"base": "BASE_PINNED"}, "line 1 turns freely"),
        ({"columns": [*COLUMNS, {"omit": True, "lines": [2]}]}, "pinned right end of the beam of storey 1, bay 1"),
        ({"columns": [*COLUMNS, {"omit": True, "lines": [2], "storeys": [1]}]}, "column of storey 2, line 2 free"),
    ],
)
def test_pins_that_make_a_mechanism_are_refused(fields, words):
    with pytest.raises(UnstableFrame, match=words):
        model_of(portal(storeys=2, bays=2, beams=PINNED_BEAMS, **fields))


@pytest.mark.parametrize(
    "fields",
    [
        {"braces": [{"section": "beam", "bays": [2]}]},
        {"walls": [{"section": "beam", "bays": [2]}]},
        {"beams": [*PINNED_BEAMS, {"bays": [1], "connection": {"pinned": {"ends": "PINNED_ENDS_RIGHT"}}}]},
    ],
)
@pytest.mark.parametrize("rigid_floors", [True, False])
def test_one_stiff_bay_holds_up_the_gravity_bays(fields, rigid_floors):
    frame = portal(**{"storeys": 2, "bays": 2, "beams": PINNED_BEAMS, "base": "BASE_PINNED"} | fields)
    frame.modelling.rigid_floors = rigid_floors
    assert model_of(frame).members


def test_a_span_has_its_own_strength_whatever_its_ends_have(frame):
    """IPE400 of S235: its plastic moment is 1307 cm³ times 1.25 × 235 MPa."""
    assert "span" not in warnings_of(frame("faults/cbf-fake-pin"))
    most = 8 * 1307e-6 * 1.25 * 235e6 / SPAN**2
    for beam, connection in ((rolled("IPE400"), PINNED), (rolled("IPE400", hinge={"yield_moment_n_m": 100}), None)):
        model_of(steel_portal(beam=beam, connection=connection, gravity={"beam_loads_n_per_m": [0.99 * most]}))
        with pytest.raises(UnstableFrame, match=r"1\.01 times"):
            model_of(steel_portal(beam=beam, connection=connection, gravity={"beam_loads_n_per_m": [1.01 * most]}))


def test_a_pinned_beam_makes_no_joint_rigid_and_needs_no_hinge():
    frame = steel_portal(beam=section(1e-4), connection=PINNED, modelling={"panel_zones": True, "p_delta": False})
    frame.sections["beam"].elastic.depth_m = 0.4
    model = model_of(frame)
    assert not any(joint.panel_zone for joint in model.joints)
    assert {end.rigid_length for member in model.members for end in member.properties.ends} == {0}
    assert "never break" not in warnings_of(frame)


@pytest.mark.parametrize(
    "frame",
    [
        infilled(bays=3, infills=[{"masonry": "brick", "bays": [1]}], modelling=HINGES),
        steel_portal(storeys=2, bays=3, sections=TUBE, braces=[{"section": "brace", "bays": [1], "storeys": [2]}]),
    ],
)
def test_columns_beside_and_under_a_panel_have_fibres_unless_told_not_to(frame):
    assert {c.place.position for c in model_of(frame).of_kind(Kind.COLUMN) if c.properties.fibres} == {1, 2}
    assert all(c.properties.fibres for c in model_of(frame).of_kind(Kind.COLUMN) if c.place.position < 3)
    frame.modelling.boundary_columns = PLASTICITY_HINGES
    assert not any(member.properties.fibres for member in model_of(frame).members)


def test_joint_loads_by_line_reach_their_columns():
    gravity = {"joint_loads_n": [1e5], "by_line": [{"lines": [2], "joint_loads_n": [9e5, 3e5]}]}
    model = model_of(steel_portal(storeys=2, gravity=gravity))
    assert [joint.load for joint in model.joints] == [0, 0, 1e5, 9e5, 1e5, 3e5]
    assert model.floor_loads == (1e6, 4e5)
    light, heavy = (column.properties.strengths[0] for column in model.of_kind(Kind.COLUMN)[:2])
    squash = 197.8e-4 * 1.25 * 235e6
    assert heavy / light == pytest.approx(9 / 8 * (1 - 1.2e6 / squash) / (1 - 1e5 / squash), rel=1e-3)


def test_stiffness_factors_and_flange_cuts_soften_a_beam_and_leave_its_strength():
    def beam(factor=None, **cut):
        frame = steel_portal(
            beam=rolled("IPE400") | {"stiffness_factor": factor}, connection={"reduced_beam_section": cut}
        )
        return model_of(frame).of_kind(Kind.BEAM)[0].properties

    beams = beam(cut_ratio=0.25, stiffness_ratio=1), beam(cut_ratio=0.25), beam(1.4, cut_ratio=0.25)
    assert [b.elastic.inertia / 23130e-8 for b in beams] == pytest.approx([1, 0.9, 1.26], rel=1e-3)
    assert all(b.ends[0].stub_inertia == pytest.approx(b.elastic.inertia) for b in beams)
    assert len({b.strengths for b in beams}) == 1


def test_a_weak_axis_column_has_the_minor_properties_of_the_tables():
    """HEB300: Iz 8563 cm⁴ and Wpl,z 870.1 cm³."""
    column = model_of(steel_portal(rolled("HEB300", axis="BENDING_AXIS_WEAK"))).members[0].properties
    assert column.elastic.inertia == pytest.approx(8563e-8, rel=1e-3)
    assert column.strengths[0] == pytest.approx(1.15 * 870.1e-6 * 1.25 * 235e6, rel=1e-3)


def test_mixed_bars_keep_their_area_and_the_first_take_the_corners():
    ring = reinforced(bars=bars(4, 0.028, plus=[bars(4, 0.016)]))
    assert [layer.area for layer in ring.layers] == pytest.approx(
        [pi / 4 * size for size in (2 * 0.028**2 + 0.016**2, 2 * 0.016**2, 2 * 0.028**2 + 0.016**2)]
    )
    beam = reinforced(top_bars=bars(3, 0.025, layers=2, plus=[bars(2, 0.016)]), bottom_bars=bars(2, 0.02))
    assert [(layer.count, layer.diameter) for layer in beam.layers] == [(3, 0.025), (2, 0.016), (2, 0.02)]


def test_both_of_haseltons_forms_are_offered_and_named():
    frame, notes = portal(concrete(), concrete(), modelling=HINGES), [Notes(), Notes()]
    first = model_of(frame, notes[0]).members[0].properties
    frame.modelling.concrete_deterioration = DETERIORATION_FORM_YIELD_ROTATION
    second = model_of(frame, notes[1]).members[0].properties
    yield_rotation = first.strengths[0] * (HEIGHT - 0.2) / (6 * 0.7 * 4700e6 * 30**0.5 * 0.4**4 / 12)
    assert first.ends[0].hinge.deterioration == pytest.approx(30 * first.ends[0].hinge.plastic_rotation)
    assert second.ends[0].hinge.deterioration == pytest.approx(170.7 * 0.1**0.25 * yield_rotation)
    for form, each in zip(("plastic", "yield"), notes, strict=True):
        assert f"deteriorate by Haselton's {form}-rotation form" in " ".join(each.assumptions)


def test_a_panel_that_could_shear_its_columns_is_one_warning_with_the_worst(frame):
    [warning] = (line for line in warnings_of(frame("faults/3T0-infilled")).splitlines() if "could shear" in line)
    assert "614 kN bears on the column of storey 3, line 1, which resists 191 kN in shear, a ratio of 3.2" in warning
    assert "could shear" not in warnings_of(infilled({"shear_strength_pa": 1e5}))


def test_a_thin_wall_is_sent_to_the_strut_that_takes_it(frame):
    """By hand, for 100 mm of 23.5 MPa in a clear panel of 3025 by 3700 mm: Fc 311 kN and Ke 151 kN/mm."""
    thin = frame("faults/half-brick-refused")
    with pytest.raises(InvalidInput, match="strut: huang_burton"):
        model_of(thin)
    thin.masonry["brick"].strut = infill_pb2.STRUT_FORMULA_HUANG_BURTON
    panel, cosine = panel_of(thin), 4 / (4**2 + 3.2**2) ** 0.5
    assert (panel.strength_n, panel.stiffness_n_per_m) == pytest.approx((311e3 * cosine, 151e6 * cosine**2), rel=5e-3)
    assert panel.residual_strength_n == pytest.approx(0.4 * panel.strength_n)
    assert "does not depend on `shear_strength`" in warnings_of(thin)


def test_the_limit_on_shear_stress_is_an_input_and_says_when_it_overrules_a_measurement(frame):
    measured = frame("faults/measured-shear-ignored")
    assert "with the 2 MPa given" in warnings_of(measured)
    assert panel_of(measured).strength_n == pytest.approx(0.83e6 * 0.2 * 3.7)
    measured.masonry["brick"].shear_stress_limit_pa = 1.1e6
    assert "MPa given" not in warnings_of(measured)
    assert panel_of(measured).strength_n == pytest.approx(1.1e6 * 0.2 * 3.7)


def test_masonry_stands_on_the_beam_below_and_sways_with_both_floors():
    bare, heavy = (model_of(infilled(extra, storeys=2)) for extra in ({}, {"unit_weight_n_per_m3": 18e3}))
    lower, upper = (18e3 * 0.2 * 5.6 * height for height in (2.8, 2.6))
    added = [(a - b) * G for a, b in zip(heavy.floor_masses, bare.floor_masses, strict=True)]
    assert added == pytest.approx([(lower + upper) / 2, upper / 2])
    assert heavy.floor_loads == pytest.approx((upper, 0))
    assert [beam.load for beam in heavy.of_kind(Kind.BEAM)] == pytest.approx([upper / SPAN, 0])


@pytest.mark.parametrize(
    ("name", "words", "length"),
    [("wall-swapped", "Were the two swapped?", 0.2), ("wall-8m-in-4m-bay", "8 m long, in a bay of 4 m", 8)],
)
def test_a_wall_that_does_not_fit_its_bay_is_warned_of_and_drawn_at_its_length(client, frame, name, words, length):
    modes = client.modes(frame(f"faults/{name}"))
    assert words in " ".join(modes.warnings)
    assert "in a bay of" not in warnings_of(frame("faults/wall"))
    drawn = elevation_figure(modes.frame).axes[0].collections[0].get_paths()[0].get_extents()
    assert (drawn.x0, drawn.x1) == pytest.approx((8 - length / 2, 8 + length / 2))


def test_what_no_part_uses_is_warned_of():
    swept = example("steel-4")
    swept.sections["uper-beam"].steel.shape = "W21x62"
    swept.masonry["brick"].thickness_m = 0.2
    assert warnings_of(swept).splitlines() == [
        "No part has section 'uper-beam', so it changes nothing: did you mean 'upper-beam'?",
        "No part has masonry 'brick', so it changes nothing: name it in a rule, or remove it.",
    ]


def test_a_fault_that_many_sections_share_is_one_warning_about_the_worst():
    sections = {f"c{n}": concrete(ties=None, bars=bars(8, 0.02 + n / 1000)) for n in range(1, 9)}
    columns = [{"section": name, "storeys": [n]} for n, name in enumerate(sections, 1)]
    frame = portal(concrete(), concrete(), storeys=8, sections=sections, columns=columns)
    [warning] = (line for line in warnings_of(frame).splitlines() if "in shear" in line)
    assert warning.startswith("Section 'c8' would fail in shear")
    assert warning.endswith("The same goes for 'c1', 'c2', 'c3', 'c4', 'c5' and 2 more.")
