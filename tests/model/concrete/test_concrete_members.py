from math import pi

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sidesway
from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.model.materials import SteelCurve
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind
from tests.support.concrete_frames import HINGES, bars, concrete, model_of, reinforced, warnings_of
from tests.support.portals import portal

FIELD = 'frame.sections["column"].concrete'
CURVE = {"strength_pa": 30e6, "peak_strain": 0.002, "residual_strength_pa": 6e6, "residual_strain": 0.01}


def column_of(frame):
    return model_of(frame).of_kind(Kind.COLUMN)[0].properties


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"bars": bars(40, 0.025)}, "11 bars of 25 mm side by side need a width of 625 mm"),
        ({"top_bars": bars(12, 0.025, layers=6), "bottom_bars": bars(2, 0.025)}, "7 layers of bars"),
        ({"cover_m": 0.19}, "need a width"),
        ({"ties": {"diameter_m": 0.01, "spacing_m": 0.015}}, "Space them further apart"),
    ],
)
def test_bars_that_do_not_fit_are_refused_by_member(client, fields, words):
    rules = [{"section": "column"}, {"section": "tight", "storeys": [2], "lines": [2]}]
    frame = portal(concrete(), storeys=2, sections={"tight": concrete(**fields)}, columns=rules)
    with pytest.raises(
        sidesway.InvalidInputError, match=f"'tight' do not fit in the column of storey 2, line 2.*{words}"
    ):
        client.modes(frame)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"bars": None}, "bars"),
        ({"top_bars": bars(3, 0.02)}, "bars"),
        ({"bars": bars(7, 0.02)}, "bars.count"),
        ({"bars": bars(8, 0.02, layers=2)}, "bars.layers"),
        ({"top_bars": bars(1, 0.02), "bottom_bars": bars(2, 0.02)}, "top_bars.count"),
        ({"core_curve": CURVE | {"residual_strain": 0.001}}, "core_curve.residual_strain"),
        ({"cover_curve": CURVE | {"residual_strength_pa": 40e6}}, "cover_curve.residual_strength_pa"),
    ],
)
def test_a_wrong_section_is_refused_by_field(fields, field):
    with pytest.raises(InvalidInput) as caught:
        model_of(portal(concrete(**fields)))
    assert caught.value.field == f"{FIELD}.{field}"


def test_a_column_that_gravity_crushes_is_named():
    with pytest.raises(UnstableFrame, match="Gravity crushes the column of storey 1, line 1"):
        model_of(portal(concrete(), gravity={"joint_loads_n": [6e6]}))


@given(st.integers(2, 12), st.floats(0.3, 1), st.floats(0.3, 1))
def test_perimeter_bars_are_all_there_and_symmetric(pairs, width, depth):
    layers = reinforced(width_m=width, depth_m=depth, bars=bars(2 * pairs, 0.016)).layers
    assert sum(layer.count for layer in layers) == 2 * pairs
    assert sum(layer.count * layer.y for layer in layers) == pytest.approx(0, abs=1e-12)
    assert layers[0].y == pytest.approx(depth / 2 - 0.058)


@pytest.mark.parametrize("depth", [0.4, 3.0])
def test_fibres_have_the_sections_area_and_inertia(depth):
    section = column_of(portal(concrete(depth_m=depth))).fibres
    for fibres in (section.fibres, section.span_fibres):
        steel = [fibre for fibre in fibres if isinstance(fibre.curve, SteelCurve)]
        rest = [fibre for fibre in fibres if fibre not in steel]
        assert sum(fibre.area for fibre in steel) == pytest.approx(8 * pi * 1e-4)
        assert sum(fibre.area for fibre in rest) == pytest.approx(0.4 * depth)
        assert sum(fibre.area * fibre.y**2 for fibre in rest) == pytest.approx(0.4 * depth**3 / 12)
        moduli = [2 * fibre.curve.strength / fibre.curve.peak_strain for fibre in rest]
        assert moduli == pytest.approx([4700e6 * 30**0.5] * len(rest))


def test_a_hinge_takes_its_axial_load_and_ties_from_the_frame():
    """By hand: v = 960/4800 = 0.2 and q = 0.02 + 40 × 235.6/(100 × 400) = 0.2556."""
    hinge = column_of(portal(concrete(), gravity={"joint_loads_n": [960e3]}, modelling=HINGES)).ends[0].hinge
    rotation = 0.13 * 1.55 * 0.13**0.2 * 0.2556**0.65 * 0.57**0.3
    assert hinge.plastic_rotation == pytest.approx(rotation, rel=1e-3)
    assert hinge.post_peak_rotation == pytest.approx(0.76 * 0.031**0.2 * 0.2556**1.02, rel=1e-3)
    assert hinge.deterioration == pytest.approx(30 * 0.3**0.2 * rotation, rel=1e-3)
    assert (hinge.peak_ratio, hinge.peak_oriented) == (1.13, True)


def test_given_hinge_values_replace_the_derived_ones():
    given_values = {"hinge": {"yield_moment_n_m": 1e5, "plastic_rotation_rad": 0.02, "post_peak_rotation_rad": 0.05}}
    column = column_of(portal(concrete() | given_values, modelling=HINGES))
    assert column.strengths == (1e5, 1e5)
    assert column.ends[1].hinge.failure_rotation == pytest.approx(0.03)
    assert column.ends[1].hinge.deterioration == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("cracked", "shares"),
    [
        ({}, (0.7, 0.35)),
        ({"columns": 0.5, "beams": 1}, (0.5, 1)),
        ({"rule": "CRACKING_RULE_HASELTON_YIELD"}, (0.75 * 0.3**0.8, 0.2)),
        ({"rule": "CRACKING_RULE_HASELTON_INITIAL", "beams": 0.4}, (0.77 * 0.3**0.8 * 3.5**0.43, 0.4)),
    ],
)
def test_cracked_stiffness(cracked, shares):
    frame = portal(concrete(), concrete(), gravity={"joint_loads_n": [960e3]}, modelling={"cracked_stiffness": cracked})
    inertias = [model_of(frame).of_kind(kind)[0].properties.elastic.inertia for kind in (Kind.COLUMN, Kind.BEAM)]
    assert inertias == pytest.approx([share * 0.4**4 / 12 for share in shares])


def test_a_short_column_with_few_ties_is_said_to_fail_in_shear():
    sparse = concrete(ties={"diameter_m": 0.006, "spacing_m": 0.3})
    assert "shear" not in warnings_of(portal(sparse))
    assert "shear" not in warnings_of(portal(concrete(), storey_heights_m=[1.2]))
    warning = "'column' would fail in shear before flexure: the column of storey 1, line 1"
    assert warning in warnings_of(portal(sparse, storey_heights_m=[1.2]))


def test_a_squat_wall_is_said_to_fail_in_shear():
    wall = concrete(width_m=0.25, depth_m=5, bars=bars(60, 0.02), ties={"diameter_m": 0.008, "spacing_m": 0.3})
    squat, slender = (portal(storeys=n, sections={"wall": wall}, walls=[{"section": "wall"}]) for n in (1, 10))
    assert "shear before flexure: the wall of storey 1, bay 1" in warnings_of(squat)
    assert "shear" not in warnings_of(slender)


def test_a_wall_is_told_that_its_storey_shortens_its_hinge():
    wall, notes = concrete(width_m=0.25, depth_m=4, bars=bars(40, 0.016)), Notes()
    model = model_of(portal(sections={"wall": wall}, walls=[{"section": "wall"}], modelling=HINGES), notes)
    assert model.of_kind(Kind.WALL)[0].properties.fibres.hinge_length == pytest.approx(0.48)
    assert any("understates" in sentence for sentence in notes.assumptions)


@pytest.mark.parametrize(
    ("column", "fields", "words"),
    [
        (concrete(), {"gravity": {"joint_loads_n": [3.2e6]}}, "heavily compressed"),
        (concrete(bars=bars(12, 0.04)), {}, "more steel than codes allow"),
        (concrete(hinge_length_m=1), {}, "0.48 m is used"),
        (concrete(core_curve=CURVE), {"modelling": HINGES}, "which hinges do not use"),
        (concrete() | {"hinge": {"peak_ratio": 1.2}}, {}, "which fibres do not use"),
    ],
)
def test_doubtful_sections_are_warned_of(column, fields, words):
    assert words in warnings_of(portal(column, **fields))
    assert words not in warnings_of(portal(concrete()))
