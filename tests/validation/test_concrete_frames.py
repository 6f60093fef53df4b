"""Concrete members and walls, against a published example, closed forms and a separate section analysis."""

from dataclasses import replace
from math import pi

import numpy as np
import pytest
from scipy.optimize import brentq

from sidesway.v1.frame_pb2 import PLASTICITY_HINGES
from sidesway.v1.place_pb2 import MEMBER_END_BOTTOM, MEMBER_END_LEFT, PART_KIND_WALL
from sidesway_server.engine.mesh.fibres import hinge_rule
from sidesway_server.engine.pushover import push_over
from sidesway_server.formulas.concrete_strength import flexural_strength
from sidesway_server.model.concrete import fibres as concrete_fibres
from sidesway_server.model.materials import ConcreteCurve, Fibre
from tests.support.concrete_frames import HINGES, bars, concrete, model_of, reinforced
from tests.support.portals import HEIGHT, portal

INCH, KIP = 0.0254, 4448.2216
AXIAL = 1.5e6
SOFTENING = {"strength_pa": 30e6, "peak_strain": 0.002, "residual_strength_pa": 6e6, "residual_strain": 0.03}


def push(model, sway, engine):
    result = push_over(model, [1 / model.storeys] * model.storeys, 1, sway, 0.0, engine)
    assert result.sways[-1][-1] == pytest.approx(sway)
    return np.array(result.sways)[:, -1], np.array(result.shears)


def softening_portal(pieces=1, **fields):
    """Each column is cut into so many elements by floors that have no beam and no load."""
    column, at_top = concrete(core_curve=SOFTENING, cover_curve=SOFTENING, **fields), np.eye(pieces)[-1]
    beams = [{"omit": True}, {"section": "beam", "storeys": [pieces]}]
    heights, gravity = [HEIGHT / pieces] * pieces, {"joint_loads_n": AXIAL * at_top}
    return model_of(portal(column, beams=beams, storey_heights_m=heights, gravity=gravity, bay_widths_m=[30]))


def sways_on_the_fall(model, shares, engine):
    """Where the base shear has fallen to those shares of its peak; and that peak."""
    result = push_over(model, np.eye(model.storeys)[-1].tolist(), 1, 0.3, min(shares) - 0.01, engine)
    sways, shears = np.array(result.sways)[:, -1], np.array(result.shears)
    peak = shears.argmax()
    assert shears[-1] < min(shares) * shears[peak]
    return np.interp(np.negative(shares), -shears[peak:] / shears[peak], sways[peak:]), shears[peak]


def section_moments(curvatures):
    """Of the softening column, by 400 layers of concrete, and bilinear bars that remember their plastic strain."""
    levels, bar_levels, plastic = np.linspace(-0.1995, 0.1995, 400), np.array([0.14, 0, -0.14]), np.zeros(3)

    def forces(mean, curvature):
        strains, bar_strains = mean + curvature * levels, mean + curvature * bar_levels
        rising = np.clip(strains / 0.002, 0, 1)
        stresses = 30e6 * rising * (2 - rising) - np.interp(strains, [0.002, 0.03], [0, 24e6])
        elastic = np.clip(bar_strains - plastic, -0.002, 0.002)
        in_bars = (2e9 * bar_strains + 198e9 * elastic) * np.array([3, 2, 3]) * pi * 1e-4
        return stresses * 0.16 / 400, in_bars, bar_strains - elastic

    for curvature in curvatures:
        mean = brentq(lambda mean, k: sum(map(np.sum, forces(mean, k)[:2])) - AXIAL, -0.05, 0.01, (curvature,))
        in_concrete, in_bars, plastic = forces(mean, curvature)
        yield in_concrete @ levels + in_bars @ bar_levels


def test_the_portal_of_the_opensees_examples(client, frame):
    """Published: 143.76 kip at 6 in."""
    last = client.pushover(frame("concrete-portal"), roof_drift_ratio=6 / 144).points[-1]
    assert last.roof_displacement_m == pytest.approx(6 * INCH)
    assert last.base_shear_n == pytest.approx(143.76 * KIP, rel=0.005)


@pytest.mark.parametrize("share", [0.01, 0.08, 0.16])
def test_the_hinge_rule_integrates_cubics_exactly(share):
    """So an elastic member has its exact stiffness and fixed-end moments, whatever its hinge length."""
    positions, weights = map(np.array, hinge_rule(share))
    assert weights[0] == weights[-1] == share
    assert [weights @ positions**power for power in range(4)] == pytest.approx([1, 1 / 2, 1 / 3, 1 / 4])


@pytest.mark.parametrize("hinge_length", [0.2, 0.4])
def test_softening_is_the_sections_curve_over_the_hinge_length(hinge_length, engine):
    """Past the peak, a column in double curvature sways by curvature × hinge length × height. The rest of it adds
    an elastic share, so the test is on the sway between two points of the fall."""
    curvatures = np.arange(0.001, 0.2, 0.001)
    moments = np.array(list(section_moments(curvatures)))
    top = moments.argmax()
    expected = np.interp([-0.95, -0.8], -moments[top:] / moments[top], curvatures[top:])
    sways, peak = sways_on_the_fall(softening_portal(hinge_length_m=hinge_length), [0.95, 0.8], engine)
    assert peak == pytest.approx(4 * moments[top] / HEIGHT, rel=0.02)
    assert np.diff(sways) == pytest.approx(np.diff(expected) * hinge_length * HEIGHT, rel=0.06)


def test_softening_does_not_depend_on_the_mesh_unless_points_are_given(engine):
    def falls(**fields):
        return [sways_on_the_fall(softening_portal(pieces, **fields), [0.8], engine)[0].item() for pieces in (1, 2)]

    (whole, halved), (by_points, halved_by_points) = falls(hinge_length_m=0.2), falls(integration_points=4)
    assert halved == pytest.approx(whole, rel=0.03)
    assert halved_by_points < 0.7 * by_points


def test_five_times_the_fibres_change_the_curve_little(monkeypatch, engine):
    model = model_of(portal(concrete(), gravity={"joint_loads_n": [AXIAL]}))

    def fine_strip(bottom, top, width, count, curve):
        edges = np.linspace(bottom, top, 5 * count + 1)
        return [Fibre(y, width * (top - bottom) / (5 * count), curve) for y in (edges[1:] + edges[:-1]) / 2]

    monkeypatch.setattr(concrete_fibres, "_strip", fine_strip)
    column = model.members[0].properties
    mesh = concrete_fibres.fibre_section(reinforced(), portal(concrete()).sections["column"].concrete, "")
    assert sum(isinstance(fibre.curve, ConcreteCurve) for fibre in mesh.fibres) == 100
    refined = replace(column, fibres=replace(mesh, hinge_length=column.fibres.hinge_length))
    members = tuple(replace(m, properties=refined) if m.section == "column" else m for m in model.members)
    lean, fine = (
        np.interp(np.linspace(0.01, 0.2, 20), *push(m, 0.2, engine)) for m in (model, replace(model, members=members))
    )
    assert lean == pytest.approx(fine, rel=0.025)


@pytest.mark.parametrize("modelling", [{"p_delta": False}, HINGES])
def test_a_beam_yields_first_where_its_weak_face_is_stretched(client, modelling):
    """Pushed to the right, a beam sags at its left end, and this one has few bars at the bottom."""
    beam = concrete(top_bars=bars(4, 0.025), bottom_bars=bars(2, 0.016))
    response = client.pushover(portal(beam=beam, base="BASE_PINNED", modelling=modelling), roof_drift_ratio=0.04)
    assert response.first_yield.site.end == MEMBER_END_LEFT
    mechanism = sum(flexural_strength(reinforced(**beam["concrete"]))) / HEIGHT
    assert response.peak_base_shear_n == pytest.approx(mechanism, rel=0.1)


def test_floors_and_hinges_leave_a_bare_frames_strength_alone(client, frame):
    """Computed, not published: no floor can prestress the beams of a frame whose floors are flexible."""
    bare = frame("six-storey-infilled")
    bare.ClearField("infills")
    rigid = client.pushover(bare, roof_drift_ratio=0.025).peak_base_shear_n
    bare.modelling.rigid_floors = False
    assert client.pushover(bare, roof_drift_ratio=0.025).peak_base_shear_n == pytest.approx(rigid, rel=0.02)
    bare.modelling.rigid_floors, bare.modelling.concrete_members = True, PLASTICITY_HINGES
    assert client.pushover(bare, roof_drift_ratio=0.025).peak_base_shear_n == pytest.approx(rigid, rel=0.05)


def test_a_wall_yields_at_its_foot_under_the_moment_of_the_closed_form(client):
    """Cardenas and Magura's strength for evenly spread bars: ½ As fy l (1 + N/(As fy)) (1 − c/l)."""
    ties = {"diameter_m": 0.01, "spacing_m": 0.15, "legs": 2}
    wall = concrete(width_m=0.25, depth_m=4, bars=bars(42, 0.016), ties=ties, bar_hardening=0.001)
    fields = {"columns": [{"omit": True}], "walls": [{"section": "wall"}], "gravity": {"beam_loads_n_per_m": [5e4]}}
    response = client.pushover(portal(storeys=5, sections={"wall": wall}, **fields), floor_forces=[0, 0, 0, 0, 1])
    pull, weight, crushing = 42 * pi * 0.008**2 * 400e6, 5 * 6 * 5e4, 30e6 * 0.25 * 4
    neutral_axis = (pull + weight) / (2 * pull + 0.85 * 0.836 * crushing)
    assert response.peak_base_shear_n * 5 * HEIGHT == pytest.approx(2 * (pull + weight) * (1 - neutral_axis), rel=0.05)
    site = response.first_yield.site
    assert (site.place.kind, site.place.storey, site.end) == (PART_KIND_WALL, 1, MEMBER_END_BOTTOM)
    assert response.first_ultimate.roof_displacement_m > 2 * response.first_yield.roof_displacement_m
