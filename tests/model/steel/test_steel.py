import pytest

from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from tests.support.steel import resolved, rolled, steel_portal

# IPE400 in S235: Z is 1307 cm³, and the expected strength is 1.25 times 235 MPa.
PLASTIC_MOMENT = 1307e-6 * 293.75e6
RIGID = {"rigid_joints": True}
BOX = {"steel": {"box": {"depth_m": 0.3, "thickness_m": 0.012}, "grade": "S235"}}
BEAM = 'frame.sections["beam"]'


def extrapolations(notes):
    return [warning for warning in notes.warnings if "section 'beam' are extrapolated" in warning]


@pytest.mark.parametrize(
    ("connection", "modelling", "offset", "strength"),
    [
        (None, {}, 0, 1.17 * PLASTIC_MOMENT),
        ({"welded": {}}, RIGID, 0.2, 1.17 * PLASTIC_MOMENT),
        ({"side_plate": {}}, {}, 0.2 + 0.3, 1.17 * PLASTIC_MOMENT),
        ({"side_plate": {"length_ratio": 1}}, RIGID, 0.2 + 0.4, 1.17 * PLASTIC_MOMENT),
        ({"side_plate": {"length_m": 0.5}}, RIGID, 0.2 + 0.5, 1.17 * PLASTIC_MOMENT),
        # The cut takes 0.4 of each 180 by 13.5 mm flange, which is 376 cm³ of Z.
        ({"reduced_beam_section": {}}, RIGID, 0.2 + 0.625 * 0.18 + 0.15, 1.06 * PLASTIC_MOMENT * (1 - 376 / 1307)),
    ],
)
def test_the_connection_sets_the_place_and_strength_of_the_hinge(connection, modelling, offset, strength):
    _, beam, _ = resolved(steel_portal(connection=connection, modelling=modelling))
    for end in beam.ends:
        assert (end.hinge_offset, end.hinge.yield_moment) == pytest.approx((offset, strength), rel=1e-3)


@pytest.mark.parametrize(
    ("steel", "expected"),
    [
        ({"grade": "A992"}, 379.2e6),
        ({"grade": "S235", "yield_strength_pa": 240e6}, 300e6),
        ({"grade": "", "yield_strength_pa": 300e6}, 330e6),
        ({"grade": "S235", "expected_strength_pa": 260e6}, 260e6),
        ({"grade": "", "expected_strength_pa": 260e6}, 260e6),
    ],
)
def test_analyses_use_the_expected_strength(steel, expected):
    _, beam, _ = resolved(steel_portal(beam=rolled("IPE400", **steel)))
    assert beam.ends[0].hinge.yield_moment == pytest.approx(1.17 * 1307e-6 * expected, rel=1e-3)


def test_gravity_weakens_a_column_hinge():
    """HEB400: 197.8 cm² and 3232 cm³. Each column carries 0.3 of its squash load."""
    column, _, _ = resolved(steel_portal(gravity={"joint_loads_n": [0.3 * 197.8e-4 * 293.75e6]}))
    assert column.ends[0].hinge.yield_moment == pytest.approx(1.15 * 9 / 8 * 0.7 * 3232e-6 * 293.75e6, rel=1e-3)
    with pytest.raises(UnstableFrame, match="crushes the column of storey 1, line 1"):
        resolved(steel_portal(gravity={"joint_loads_n": [6e6]}))


def test_each_given_value_replaces_the_derived_one_and_can_be_seen(client):
    frames = [
        steel_portal(beam=rolled("IPE400", hinge=h)) for h in (None, {"yield_moment_n_m": 3e5, "deterioration": 0})
    ]
    derived, used = (next(p for p in client.modes(f).frame.parts if p.section == "beam").end_hinge for f in frames)
    assert derived.deterioration > 0
    derived.yield_moment_n_m, derived.hogging_yield_moment_n_m, derived.deterioration = 3e5, 3e5, 0
    assert used == derived


def test_a_section_outside_its_regression_gets_one_warning_for_all_its_members():
    assert extrapolations(resolved(steel_portal(beam=rolled("IPE500")))[2]) == []
    [warning] = extrapolations(resolved(steel_portal(beam=rolled("IPE500"), bay_widths_m=[2, 6, 9]))[2])
    assert all(warning.count(reason) == 1 for reason in ("L/d is under 2.5", "L/d is over 7", "Lb/ry is over 80"))


def test_given_rotations_or_restraints_end_the_warning():
    own = {"plastic_rotation_rad": 0.03, "post_peak_rotation_rad": 0.2}
    beams = (rolled("IPE600"), rolled("IPE600", hinge=own), rolled("IPE600", unbraced_length_m=2))
    notes = (resolved(steel_portal(beam=beam, bay_widths_m=[8.5]))[2] for beam in beams)
    assert [len(extrapolations(each)) for each in notes] == [1, 0, 0]


def test_side_plates_take_their_damage_parameters_and_say_when_they_are_defaults():
    _, beam, notes = resolved(steel_portal(connection={"side_plate": {}}))
    assert beam.ends[0].hinge.side_plate.law == DamageLaw(0.2, 1, 1.5, 6)
    assert beam.ends[0].stub_inertia == pytest.approx(3 * beam.elastic.inertia)
    assert any("not fitted to a test" in assumption for assumption in notes.assumptions)
    _, beam, notes = resolved(steel_portal(connection={"side_plate": {"damage": {"capacity_rad": 0.3, "beta": 2}}}))
    assert beam.ends[0].hinge.side_plate.law == DamageLaw(0.3, 1, 2, 6)
    assert not any("not fitted to a test" in assumption for assumption in notes.assumptions)


@pytest.mark.parametrize(("given", "alpha"), [({}, 1.5), ({"alpha": 1.2}, 1.2)])
def test_a_damage_preset_gives_what_is_not_given_and_says_how_doubtful_it_is(given, alpha):
    damage = {"preset": "DAMAGE_PRESET_BANAZADEH_JALALI", **given}
    _, beam, notes = resolved(steel_portal(connection={"side_plate": {"damage": damage}}))
    assert beam.ends[0].hinge.side_plate.law == DamageLaw(0.15, alpha, 2, 2)
    assert any("only partly legible" in assumption for assumption in notes.assumptions)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"connection": {"side_plate": {}}, "beam": rolled("IPE400", hinge={"deterioration": 1})}, "not by the `det"),
        ({"column": rolled("HEB400", hinge={"peak_ratio": 1.2}), "modelling": {"steel_columns": 2}}, "ignore the `hin"),
        ({"column": rolled("IPE200"), "gravity": {"joint_loads_n": [4e5]}}, "would buckle"),
    ],
)
def test_warnings(fields, words):
    assert any(words in warning for warning in resolved(steel_portal(**fields))[2].warnings)


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"beam": rolled("IPE410")}, f"{BEAM}.steel.shape", "did you mean IPE400"),
        ({"beam": rolled("IPE400", grade="")}, f"{BEAM}.steel.grade", "or yield_strength"),
        ({"beam": {"steel": {"grade": "S235"}}}, f"{BEAM}.steel", "`shape`"),
        ({"beam": {"steel": {"box": {"depth_m": 0.2, "thickness_m": 0.1}}}}, f"{BEAM}.steel.box.thickness_m", "fill"),
        ({"beam": {"steel": {"welded_i": {"depth_m": 0.4}}}}, f"{BEAM}.steel.welded_i", "flanges"),
        ({"connection": {"side_plate": {"length_m": 2.8}}}, "frame.beams[0].connection", "meet"),
        (
            {"beam": BOX, "connection": {"reduced_beam_section": {}}},
            "frame.beams[0].connection.reduced_beam_section",
            "Only an I beam",
        ),
        (
            {"beam": rolled("IPE400", hinge={"hysteresis": 2}), "connection": {"side_plate": {}}},
            f"{BEAM}.hinge.hysteresis",
            "bilinear",
        ),
    ],
)
def test_bad_input_names_its_field(fields, field, words):
    with pytest.raises(InvalidInput, match=words) as caught:
        resolved(steel_portal(**fields))
    assert caught.value.field == field
