import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sidesway
from sidesway.v1 import sizing_pb2
from sidesway.v1.place_pb2 import PART_KIND_BEAM, PART_KIND_COLUMN

STEEL = "steel: {grade: S275}"
CONCRETE = "concrete: {strength: 30 MPa, bar_strength: 400 MPa}"
CODE = "standard_2800: {base_acceleration: 0.35 g, soil: II}"
INFILL = "masonry: {brick: {thickness: 200 mm, strength: 5 MPa}}\ninfills: [{masonry: brick}]"


def unsized(design=f"seismic_coefficient: 0.1, {STEEL}", more="", storeys=3, bays=(5, 5), dead=6, mass_width=6):
    return sidesway.parse_frame(
        f"storey_heights_m: {[3.2] * storeys}\nbay_widths_m: {list(bays)}\n"
        f"area_loads: {{dead: [{dead} kPa], live: [2 kPa], gravity_width: 4 m, mass_width: {mass_width} m}}\n"
        f"design: {{{design}}}\n{more}"
    )


def worst(response, kind):
    return max(check.ratio for group in response.groups for check in group.checks if check.kind == kind)


@settings(max_examples=14)
@given(
    members=st.sampled_from([STEEL, CONCRETE, "steel: {grade: A992, beam_series: W, column_series: W14}"]),
    load=st.sampled_from([CODE, "seismic_coefficient: 0.03", "seismic_coefficient: 0.2"]),
    system=st.sampled_from(["special", "intermediate"]),
    storeys=st.integers(1, 5),
    bays=st.lists(st.sampled_from([3.5, 5, 7]), min_size=1, max_size=3),
    more=st.sampled_from(["", "base: pinned", "modelling: {rigid_joints: true, shear_deformation: true}"]),
)
def test_a_sized_frame_passes_and_can_be_analysed(client, members, load, system, storeys, bays, more):
    response = client.size(unsized(f"{load}, system: {system}, {members}", more, storeys, bays))
    assert all(0 <= check.ratio <= 1 for group in response.groups for check in group.checks)
    assert all(group.governed_by for group in response.groups)
    assert not any("shear before flexure" in warning for warning in response.warnings)
    parts = client.modes(sidesway.parse_frame(sidesway.dump_frame(response.frame))).frame.parts
    assert len(parts) == sum(len(group.places) for group in response.groups) == storeys * (2 * len(bays) + 1)
    columns = {(p.place.storey, p.place.line): p.elastic.area_m2 for p in parts if p.place.kind == PART_KIND_COLUMN}
    assert all(area >= columns.get((storey + 1, line), 0) for (storey, line), area in columns.items())


def test_sizing_a_sized_frame_changes_nothing(client):
    more = "columns: [{storeys: [1], lines: [2], omit: true}]\nbeams: [{bays: [3], connection: {side_plate: {}}}]"
    first = client.size(unsized(more=more, bays=(4, 4, 4)))
    assert client.size(first.frame) == first
    places = [(p.place.storey, p.place.line) for p in client.modes(first.frame).frame.parts if p.place.line]
    assert len(places) == 11
    assert (1, 2) not in places
    assert first.frame.beams[-1].connection.HasField("side_plate")
    assert "archetype" in first.warnings[0]


def test_groups_follow_the_storeys_and_the_setbacks(client):
    design = f"seismic_coefficient: 0.1, storeys_per_group: 2, {STEEL}"
    response = client.size(unsized(design, "setbacks: [{storeys: [2, 3], bays: [1]}]"))
    groups = {group.section: [(at.storey, at.line or at.bay) for at in group.places] for group in response.groups}
    assert groups == {
        "beam-1-2": [(1, 1), (1, 2), (2, 2)],
        "exterior-column-1-2": [(1, 1), (1, 3), (2, 2), (2, 3)],
        "interior-column-1": [(1, 2)],
        "beam-3": [(3, 2)],
        "exterior-column-3": [(3, 2), (3, 3)],
    }


def test_the_period_is_that_of_the_frame_as_analysed(client):
    more = "modelling: {panel_zones: true}\nbeams: [{connection: {reduced_beam_section: {}}}]"
    response = client.size(unsized(more=more))
    assert response.period_s == pytest.approx(client.modes(response.frame).modes[0].period_s, rel=5e-3)


def test_a_reduced_section_is_checked_where_it_is_cut(client):
    def beam(cut):
        more = f"beams: [{{connection: {{reduced_beam_section: {{cut_ratio: {cut}, distance: 200 mm}}}}}}]"
        group = client.size(unsized(f"seismic_coefficient: 0.1, drift_limit_ratio: 0.1, {STEEL}", more)).groups[0]
        assert group.places[0].kind == PART_KIND_BEAM
        return int(group.description.removeprefix("IPE"))

    assert beam(0.35) > beam(0.01)


def test_only_special_frames_need_strong_columns(client):
    def checked(more):
        response = client.size(unsized(f"seismic_coefficient: 0.1, {more}, {STEEL}"))
        return any(c.kind == sizing_pb2.CHECK_KIND_STRONG_COLUMN for group in response.groups for c in group.checks)

    assert checked("system: special")
    assert not checked("system: intermediate")
    assert checked("system: intermediate, strong_column_ratio: 1.2")
    assert not checked("strong_column_ratio: 0")


def test_stability_governs_a_heavy_frame_under_small_forces(client):
    response = client.size(unsized(f"seismic_coefficient: 0.005, {STEEL}", mass_width=60))
    assert sizing_pb2.CHECK_KIND_STABILITY in {group.governed_by for group in response.groups}
    assert 0.8 < worst(response, sizing_pb2.CHECK_KIND_STABILITY) <= 1


def test_infills_shorten_the_period_and_take_no_load(client):
    design = f"{CODE}, system: intermediate, {CONCRETE}"
    infilled = client.size(unsized(design, INFILL, storeys=6))
    as_if = client.size(unsized(design.replace("soil: II", "soil: II, infilled: true"), storeys=6))
    assert infilled.forces.period_s == pytest.approx(0.8 * 0.05 * 19.2**0.9)
    assert infilled.frame.sections == as_if.frame.sections
    assert len(infilled.frame.infills) == 1


def test_a_pushover_takes_the_design_base_shear(client):
    response = client.size(unsized(f"{CODE}, {STEEL}"))
    pushover = client.pushover(response.frame, roof_drift_ratio=0.02)
    assert pushover.overstrength == pytest.approx(pushover.peak_base_shear_n / response.forces.base_shear_n)
    assert pushover.first_yield.base_shear_n > response.forces.base_shear_n


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (unsized(bays=(20,), dead=20), r"No section is enough for the beam of storey \d, bay 1: the largest, IPE600"),
        (unsized(f"seismic_coefficient: 1.5, {CONCRETE}", mass_width=100), "No section is enough for the"),
        (unsized(f"seismic_coefficient: 0.3, drift_limit_ratio: 0.001, {STEEL}"), r"stiff enough for storey \d"),
    ],
)
def test_no_section_is_enough(client, frame, words):
    with pytest.raises(sidesway.UnstableFrameError, match=words):
        client.size(frame)


@pytest.mark.parametrize(
    ("frame", "field"),
    [
        (unsized(STEEL), "frame.design"),
        (unsized("seismic_coefficient: 0.1"), "frame.design"),
        (unsized(f"standard_2800: {{base_acceleration: 0.3 g}}, {STEEL}"), "frame.design.standard_2800.soil"),
        (unsized(f"{CODE}, steel: {{grade: S999}}"), "frame.design.steel.grade"),
        (unsized(f"{CODE}, steel: {{}}"), "frame.design.steel.grade"),
        (unsized(f"{CODE}, steel: {{grade: S235, beam_series: box}}"), "frame.design.steel.beam_series"),
        (unsized(f"{CODE}, steel: {{grade: S235, column_series: W44}}"), "frame.design.steel.column_series"),
        (unsized(more="braces: [{section: a}]"), "frame.braces"),
        (unsized(more="columns: [{storeys: [9], omit: true}]"), "frame.columns[0].storeys"),
        (unsized(more="infills: [{masonry: absent}]"), "frame.infills[0].masonry"),
        (unsized(f"{CODE}, {CONCRETE}", "beams: [{connection: {welded: {}}}]"), "frame.beams[0].connection"),
        (unsized(f"{CODE}, {CONCRETE}", "material: steel"), "frame.material"),
        (unsized(more="beams: [{connection: {side_plate: {length: 3 m}}}]"), "frame.beams[0].connection"),
        (
            unsized(f"{CODE}, storeys_per_group: 1, {STEEL}", storeys=50, bays=[5] * 10),
            "frame.design.storeys_per_group",
        ),
    ],
)
def test_bad_input_names_its_field(client, frame, field):
    with pytest.raises(sidesway.InvalidInputError) as refusal:
        client.size(frame)
    assert refusal.value.field == field


def test_sizing_keeps_pins_and_counts_the_weight_of_masonry(client):
    pins = "beams: [{bays: [2], connection: pinned}]\n"
    light, heavy = (
        client.size(unsized(more=pins + INFILL.replace("5 MPa", more)))
        for more in ("5 MPa", "5 MPa, unit_weight: 18 kN/m^3")
    )
    weights = [sum(client.modes(sized.frame).frame.floor_weights_n) for sized in (light, heavy)]
    assert [sum(sized.forces.floor_forces_n) for sized in (light, heavy)] == pytest.approx([0.1 * w for w in weights])
    assert weights[1] > 1.15 * weights[0]
    assert sum(part.start_pinned for part in client.modes(heavy.frame).frame.parts) == 3
