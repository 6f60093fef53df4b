from math import hypot, pi

import numpy as np
import pytest

from sidesway.v1 import place_pb2, pushover_pb2
from tests.support.concrete_frames import bars, concrete
from tests.support.portals import HEIGHT, MODULUS, SPAN, G, portal, section
from tests.support.steel import rolled

STIFFNESS = 24 * MODULUS * 1e-4 / HEIGHT**3
STRENGTH = 4 * 1.5e5 / HEIGHT
PLASTIC = section(1e-4, 1.5e5, area=100)


def curve(response):
    return np.array([(point.roof_displacement_m, point.base_shear_n) for point in response.points]).T


def test_two_storey_frame_computed_by_a_separate_script(client, frame):
    response = client.pushover(frame("two-storey-hinges"), floor_forces=[16.255, 31.636], roof_drift_ratio=0.05)
    roof, shears = curve(response)
    drifts = roof / (27 * 0.3048)
    assert np.interp([0.005, 0.05], drifts, shears) == pytest.approx([853e3, 1073e3], rel=0.005)
    assert response.peak_base_shear_n == pytest.approx(1329e3, rel=0.005)
    assert drifts[shears.argmax()] == pytest.approx(0.01, rel=0.1)
    assert response.mechanism.kind == pushover_pb2.MECHANISM_KIND_GLOBAL


def test_published_roof_displacement(client, frame):
    """Published: the verification frame of the SAP2000 manual moves 1.45076 in under these forces, in kip."""
    forces = [2.5, 5, 7.5, 10, 12.5, 15, 20]
    roof, shears = curve(client.pushover(frame("seven-storey-elastic"), floor_forces=forces, roof_drift_ratio=0.005))
    assert np.interp(sum(forces) * 4448.2216, shears, roof) == pytest.approx(1.45076 * 0.0254, rel=1e-4)


def test_plastic_portal_in_closed_form(client):
    """Four hinges give 4M/h. Gravity takes P·Δ/h from that, so every measure of the curve is known."""
    softening, yields_at = 5e5 / HEIGHT, STRENGTH / STIFFNESS
    frame = portal(PLASTIC, gravity={"leaning_loads_n": [5e5]}, modelling={})
    response = client.pushover(frame, design_base_shear_n=5e4, roof_drift_ratio=0.12)
    peak = STRENGTH - softening * yields_at
    ultimate = (STRENGTH - 0.8 * peak) / softening
    assert response.peak_base_shear_n == pytest.approx(peak, rel=1e-3)
    assert response.first_yield.roof_displacement_m == pytest.approx(yields_at, rel=1e-3)
    assert response.ultimate_displacement_m == pytest.approx(ultimate, rel=1e-3)
    assert response.overstrength == pytest.approx(peak / 5e4, rel=1e-3)
    assert response.ductility == pytest.approx(ultimate / yields_at, rel=2e-3)
    assert not response.ductility_is_lower_bound
    fit, area = response.bilinear, peak * yields_at / 2 + 0.9 * peak * (ultimate - yields_at)
    assert fit.yield_base_shear_n * (ultimate - fit.yield_displacement_m / 2) == pytest.approx(area, rel=2e-3)
    assert fit.yield_base_shear_n / fit.yield_displacement_m == pytest.approx(STIFFNESS - softening, rel=1e-3)


@pytest.mark.parametrize("corner", [0.2, 0.8])
def test_n2_target_of_a_plastic_oscillator(client, corner):
    response = client.pushover(portal(PLASTIC), spectrum={"plateau_sa_g": 1.0, "corner_period_s": corner})
    period = 2 * pi * (5e5 / G / STIFFNESS) ** 0.5
    ratio = min(1, corner / period) * 5e5 / STRENGTH
    ductility = ratio if period >= corner else 1 + (ratio - 1) * corner / period
    assert response.target.period_s == pytest.approx(period, rel=2e-3)
    assert response.target.roof_displacement_m == pytest.approx(ductility * STRENGTH / STIFFNESS, rel=3e-3)


@pytest.mark.parametrize(("direction", "end"), [("right", "MEMBER_END_RIGHT"), ("left", "MEMBER_END_LEFT")])
def test_gravity_sets_the_first_hinge_but_not_the_strength(client, direction, end):
    """The leeward end hogs under both loads. Virtual work on pinned bases gives (M⁺ + M⁻)/h, whatever the gravity."""
    beam = section(2e-4, 2e5, hogging_yield_moment_n_m=2.4e5)
    frame = portal(section(4e-4), beam, base="BASE_PINNED", gravity={"beam_loads_n_per_m": [2e4]})
    response = client.pushover(frame, direction=direction, roof_drift_ratio=0.04)
    assert place_pb2.MemberEnd.Name(response.first_yield.site.end) == end
    assert response.peak_base_shear_n == pytest.approx(4.4e5 / HEIGHT, rel=1e-3)


def test_rigid_joints_shorten_the_columns(client):
    frame = portal(PLASTIC, modelling={"rigid_joints": True, "shear_deformation": True, "p_delta": False})
    for each in frame.sections.values():
        each.elastic.depth_m = 0.8
    frame.sections["column"].elastic.shear_area_m2 = 0.002
    response, clear = client.pushover(frame, roof_drift_ratio=0.02), HEIGHT - 0.4
    flexibility = clear**3 / (12 * MODULUS * 1e-4) + clear / (0.002 * MODULUS / 2.5)
    assert response.peak_base_shear_n == pytest.approx(4 * 1.5e5 / clear, rel=1e-3)
    assert response.first_yield.roof_displacement_m == pytest.approx(flexibility * 2 * 1.5e5 / clear, rel=2e-3)


@pytest.mark.parametrize(
    ("layout", "direction", "force", "run"),
    [
        ("BRACE_LAYOUT_DIAGONAL", "right", 3e5, SPAN),
        ("BRACE_LAYOUT_DIAGONAL", "left", 1e5, SPAN),
        ("BRACE_LAYOUT_REVERSE_DIAGONAL", "right", 1e5, SPAN),
        ("BRACE_LAYOUT_X", "left", 4e5, SPAN),
        ("BRACE_LAYOUT_CHEVRON", "right", 4e5, SPAN / 2),
    ],
)
def test_braces_add_their_horizontal_share(client, layout, direction, force, run):
    axial = {"tension_n": 3e5, "compression_n": 1e5, "residual_ratio": 1}
    brace = {"elastic": {"modulus_pa": MODULUS, "area_m2": 1e-3}, "axial": axial}
    frame = portal(PLASTIC, sections={"brace": brace}, braces=[{"section": "brace", "layout": layout}])
    response = client.pushover(frame, direction=direction, roof_drift_ratio=0.02)
    assert response.peak_base_shear_n == pytest.approx(STRENGTH + force * run / hypot(run, HEIGHT), rel=1e-3)
    assert any("after buckling" in warning for warning in response.warnings)


def test_weak_storey_is_found_and_followed_when_the_roof_springs_back(client):
    """The other storeys unload faster than the brittle one gives way; it ends at its residual strength."""
    brittle = section(
        1e-4, 1.5e5, area=100, plastic_rotation_rad=0.002, post_peak_rotation_rad=0.015, residual_ratio=0.3
    )
    frame = portal(section(1e-4, 1e7, area=100), storeys=12, sections={"brittle": brittle})
    frame.columns.add(section="brittle", storeys=[3])
    response = client.pushover(frame, floor_forces=[0] * 11 + [1], roof_drift_ratio=0.006)
    assert response.stop_reason == pushover_pb2.STOP_REASON_TARGET_REACHED
    assert response.peak_base_shear_n == pytest.approx(STRENGTH, rel=1e-3)
    assert response.points[-1].base_shear_n == pytest.approx(0.3 * STRENGTH, rel=1e-3)
    assert (response.mechanism.kind, response.mechanism.storeys) == (pushover_pb2.MECHANISM_KIND_STOREY, [3])


@pytest.mark.parametrize(
    ("pattern", "shape"),
    [("uniform", [1, 1]), ("triangular", [1, 2]), ("code", [1, 2**1.5]), ("modal", [1, (1 + 5**0.5) / 2])],
)
def test_patterns(client, pattern, shape):
    """Two equal storeys of a shear building sway in the golden ratio; the code's exponent is 1.5 at 1.5 s."""
    response = client.pushover(portal(storeys=2), pattern=pattern, code_period_s=1.5, roof_drift_ratio=0.001)
    assert response.floor_forces == pytest.approx(np.array(shape) / sum(shape), rel=1e-4)
    last = response.points[-1]
    assert last.storey_shears_n == pytest.approx(np.array(last.drift_ratios) * HEIGHT * STIFFNESS, rel=1e-4)


@pytest.mark.parametrize(("column", "switch"), [(concrete(), "concrete_members"), (rolled("HEB160"), "steel_columns")])
def test_a_wall_overturns_between_its_columns_though_hinges_are_chosen(client, column, switch):
    ends = bars(4, 0.025, layers=2)
    wall = concrete(width_m=0.25, depth_m=3.6, top_bars=ends, bottom_bars=ends, ties=None)
    fields = {"storeys": 3, "bay_widths_m": [4], "sections": {"wall": wall}, "walls": [{"section": "wall"}]}
    hinges, fibres = (
        client.pushover(portal(column, modelling={switch: choice}, **fields), roof_drift_ratio=0.005).peak_base_shear_n
        for choice in ("PLASTICITY_HINGES", "PLASTICITY_FIBRES")
    )
    assert hinges == pytest.approx(fibres, rel=1e-3)


def test_a_braced_frame_is_told_that_its_design_shear_is_a_moment_frames(client):
    design = {"standard_2800": {"base_acceleration_g": 0.3, "soil": "SOIL_II"}}
    frame = portal(PLASTIC, sections={"brace": rolled("HEA100")}, braces=[{"section": "brace"}], design=design)
    for design_shear, warned in ((None, True), (1e5, False)):
        warnings = client.pushover(frame, roof_drift_ratio=0.01, design_base_shear_n=design_shear).warnings
        assert any("moment frame's Ru" in warning for warning in warnings) == warned
