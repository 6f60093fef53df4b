"""Pins, splices, braces and dissipating masonry against closed forms, on both engines."""

from math import hypot, pi, sqrt

import numpy as np
import pytest

from sidesway.v1 import place_pb2, pushover_pb2
from sidesway.v1.frame_pb2 import PLASTICITY_FIBRES
from sidesway_server.engine.modes import find_modes
from sidesway_server.engine.pushover import push_over
from sidesway_server.engine.statics import solve_load_cases
from tests.support.concrete_frames import infilled, model_of
from tests.support.portals import HEIGHT, MODULUS, SPAN, G, portal, section
from tests.support.steel import example, rolled, steel_portal

PINNED = [{"section": "beam", "connection": {"pinned": {}}}]
DIAGONAL, HALF = hypot(SPAN, HEIGHT), hypot(SPAN / 2, HEIGHT)
BRACE = {"elastic": {"modulus_pa": MODULUS, "area_m2": 1e-3}, "axial": {"tension_n": 3e5, "compression_n": 1e5}}


def truss(layout, column=None, beam=None, **fields):
    braces = [{"section": "brace", "layout": f"BRACE_LAYOUT_{layout}"}]
    fields = {"beams": PINNED, "base": "BASE_PINNED", "sections": {"brace": BRACE}, "braces": braces} | fields
    return portal(column, beam, **fields)


def flexibility(frame, engine):
    return solve_load_cases(model_of(frame).linear(), np.array([[1.0]]), engine)[0, 0]


def shears(frame, engine, drift, direction=1):
    push = push_over(model_of(frame), [1.0], direction, drift * HEIGHT, 0.0, engine)
    assert push.stop_reason == pushover_pb2.STOP_REASON_TARGET_REACHED
    return np.array(push.sways)[:, 0], np.array(push.shears)


def test_a_pin_jointed_truss_sways_by_the_stretch_of_its_bars(engine):
    """By virtual work: the diagonal carries 1/cos of the load, and the far column its tangent."""
    frame = truss("DIAGONAL", section(1e-4, area=2e-3), section(1e-4))
    exact = (DIAGONAL**3 / SPAN**2 / 1e-3 + HEIGHT**3 / SPAN**2 / 2e-3) / MODULUS
    assert flexibility(frame, engine) == pytest.approx(exact, rel=1e-6)
    assert find_modes(model_of(frame), 1, engine).periods[0] == pytest.approx(2 * pi * sqrt(5e5 / G * exact), rel=1e-5)


@pytest.mark.parametrize("layout", ["CHEVRON", "V"])
def test_a_chevron_and_a_v_are_as_stiff_as_their_two_bars(engine, layout):
    exact = HALF**3 / (2 * MODULUS * 1e-3 * (SPAN / 2) ** 2)
    assert flexibility(truss(layout, beam=section(1e-4)), engine) == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize(("direction", "at_end"), [(1, 3e5), (-1, 0.3 * 1e5)])
def test_a_brace_holds_its_tension_and_falls_to_its_residual_once_buckled(engine, direction, at_end):
    sways, found = shears(truss("DIAGONAL"), engine, 0.01, direction)
    cosine, stiffness = SPAN / DIAGONAL, MODULUS * 1e-3 / DIAGONAL
    corners = ([0, 3e5], [0, 3e5]) if direction > 0 else ([0, 1e5, 5e5], [0, 1e5, at_end])
    assert found == pytest.approx(cosine * np.interp(sways * cosine * stiffness, *corners), rel=1e-3)
    assert found[-1] == pytest.approx(at_end * cosine, rel=1e-3)


def test_the_beam_over_a_buckled_chevron_hinges_at_its_middle(engine):
    """The tension brace pulls only 4 Mp/L more, vertically, than the buckled one pushes."""
    found = shears(truss("CHEVRON", beam=section(1e-3, 1.5e5)), engine, 0.02)[1][-1]
    assert found == pytest.approx((2 * 0.3e5 + 4 * 1.5e5 / SPAN * HALF / HEIGHT) * SPAN / 2 / HALF, rel=2e-3)


def test_a_portal_with_a_pinned_beam_is_two_cantilevers(engine):
    frame = portal(section(1e-4, 2e5), section(1e-3, 1e6), beams=PINNED)
    exact = HEIGHT**3 / (6 * MODULUS * 1e-4)
    assert flexibility(frame, engine) == pytest.approx(exact, rel=1e-6)
    sways, found = shears(frame, engine, 0.05)
    assert (sways[1] / found[1], found[-1]) == pytest.approx((exact, 2 * 2e5 / HEIGHT), rel=1e-3)


def test_a_beam_pinned_at_one_end_holds_only_the_other_column(engine):
    beams = [{"section": "beam", "connection": {"pinned": {"ends": "PINNED_ENDS_RIGHT"}}}]
    frame = portal(section(1e-4, 3e5, area=100), section(2e-4, 1e5), beams=beams)
    column, beam = MODULUS * 1e-4 / HEIGHT, 3 * MODULUS * 2e-4 / SPAN
    stiffness = (3 * column + 12 * column - 36 * column**2 / (4 * column + beam)) / HEIGHT**2
    assert flexibility(frame, engine) == pytest.approx(1 / stiffness, rel=1e-5)
    assert shears(frame, engine, 0.06)[1][-1] == pytest.approx((2 * 3e5 + 1e5) / HEIGHT, rel=1e-3)


@pytest.mark.parametrize("upper", [1e5, 2.5e5])
def test_a_spliced_cantilever_bends_as_its_two_pieces_and_hinges_where_it_is_weaker(engine, upper):
    columns = [{"section": "column", "splice": {"section": "upper", "height_m": 1.0}}]
    frame = portal(section(2e-4, 3e5), beams=PINNED, columns=columns, sections={"upper": section(1e-4, upper)})
    exact = ((HEIGHT**3 - 2.0**3) / 2e-4 + 2.0**3 / 1e-4) / (3 * MODULUS) / 2
    assert flexibility(frame, engine) == pytest.approx(exact, rel=1e-6)
    sways, found = shears(frame, engine, 0.05)
    assert found[-1] == pytest.approx(2 * min(3e5 / HEIGHT, upper / 2.0), rel=1e-3)
    assert sways[1] / found[1] == pytest.approx(exact, rel=0.03)


@pytest.mark.parametrize(("axis", "factor", "inertia"), [("WEAK", None, 8563e-8), ("STRONG", 0.5, 25170e-8 / 2)])
def test_fibres_follow_the_axis_and_the_stiffness_factor(engine, axis, factor, inertia):
    column = rolled("HEB300", axis=f"BENDING_AXIS_{axis}") | {"stiffness_factor": factor}
    frame = steel_portal(column, beams=PINNED)
    frame.modelling.steel_columns = PLASTICITY_FIBRES
    sways, found = shears(frame, engine, 0.002)
    assert found[-1] / sways[-1] == pytest.approx(6 * MODULUS * inertia / HEIGHT**3, rel=2e-3)


@pytest.mark.parametrize("strut", ["SANEINEJAD_HOBBS", "HUANG_BURTON"])
def test_masonry_with_loops_follows_its_backbone(engine, strut):
    masonry = {"loops": {}, "strut": f"STRUT_FORMULA_{strut}"}
    frame = infilled(masonry, column=section(1e-4, area=100), beam=section(1e-4), beams=PINNED, base="BASE_PINNED")
    s = model_of(frame).infills[0].strut
    sways, found = shears(frame, engine, 1.2 * s.residual_sway / HEIGHT)
    corners = (0, s.cracking_strength / s.stiffness, s.peak_sway, s.residual_sway)
    assert found == pytest.approx(
        np.interp(sways, corners, (0, s.cracking_strength, s.strength, s.residual_strength)), rel=1e-3
    )


@pytest.mark.parametrize(
    ("layout", "beam", "force"),
    [("X", None, 3.3e5 * SPAN / DIAGONAL), ("CHEVRON", section(1e-3, 4e4), 2e5 * SPAN / 2 / HALF)],
)
def test_storey_strength_counts_a_buckled_brace_at_its_residual(client, layout, beam, force):
    frame = truss(layout, section(1e-4, 1e5, area=100), beam)
    assert client.stiffness(frame).storeys[0].strength.strength_n == pytest.approx(force)
    # The pushover passes a little above it, while the buckled brace is still falling.
    assert force < client.pushover(frame, roof_drift_ratio=0.01).peak_base_shear_n < 1.12 * force


def test_in_a_two_storey_x_the_upper_braces_hold_up_the_beam_as_far_as_they_can(client):
    light = BRACE | {"axial": {"tension_n": 1e5, "compression_n": 1e5}}
    frame = truss(
        "CHEVRON", section(1e-4, 1e5), section(1e-3, 1.5e5), storeys=2, sections={"brace": BRACE, "light": light}
    )
    frame.braces.add(section="light", storeys=[2], layout="BRACE_LAYOUT_V")
    pull = 0.3e5 + 0.7e5 + 4 * 1.5e5 / SPAN * HALF / HEIGHT
    assert client.stiffness(frame).storeys[0].strength.braces_n == pytest.approx((pull + 0.3e5) * SPAN / 2 / HALF)


def test_events_say_which_brace_and_what_it_did(client):
    frame = truss("X")
    events = client.pushover(frame, roof_drift_ratio=0.04).events
    assert {(event.site.diagonal, event.buckled, event.milestone) for event in events} == {
        (diagonal, diagonal == place_pb2.DIAGONAL_RISING_LEFT, milestone)
        for diagonal in (place_pb2.DIAGONAL_RISING_LEFT, place_pb2.DIAGONAL_RISING_RIGHT)
        for milestone in (pushover_pb2.MILESTONE_YIELD, pushover_pb2.MILESTONE_ULTIMATE)
    }
    to_sway = DIAGONAL**2 / SPAN / (MODULUS * 1e-3)
    assert [e.roof_displacement_m for e in events] == pytest.approx(
        to_sway * np.array([1e5, 3e5, 27e5, 27e5]), rel=1e-3
    )


def test_a_braced_frame_runs_as_an_engineer_types_it(client, frame):
    """One HSS6x6x1/2 of the ground storey buckles at 221 kip, by the AISC curve at an expected 65 ksi."""
    push = client.pushover(frame("faults/cbf-as-first-typed"))
    [lowest, *_] = (part.axial for part in push.frame.parts if part.HasField("axial"))
    assert (lowest.compression_n, lowest.residual_ratio) == pytest.approx((221 * 4448.2, 0.3), rel=2e-3)
    assert push.events[0].buckled
    assert push.points[-1].base_shear_n < 0.6 * push.peak_base_shear_n
    assert client.modes(frame("faults/cbf-fake-pin")).modes


def test_hinges_beside_infills_no_longer_overstate_the_frame(client, frame):
    hinges, fibres = (
        client.pushover(frame(f"faults/3T0-infilled{end}"), roof_drift_ratio=0.01, engine="compiled")
        for end in ("-hinges", "")
    )
    assert hinges.peak_base_shear_n == pytest.approx(fibres.peak_base_shear_n, rel=0.001)


def test_the_four_storey_frame_agrees_with_its_authors_model(client):
    """Computed with Elkady and Lignos's public model: T1 1.593 s, a peak of 1887 kN, and a fifth lost at 3.6 %."""
    push = client.pushover(example("steel-4"), floor_forces=[0.134, 0.286, 0.429, 0.526])
    assert (push.period_s, push.peak_base_shear_n) == pytest.approx((1.593, 1887e3), rel=0.03)
    assert push.ultimate_displacement_m / sum(push.frame.storey_heights_m) == pytest.approx(0.036, rel=0.06)


@pytest.mark.parametrize("name", ["steel-4", "braced-4", "hinges-4", "concrete-6", "concrete-6-setback"])
def test_sound_examples_give_no_warning(client, name):
    frame = example(name)
    results = client.modes(frame), client.stiffness(frame), client.pushover(frame, engine="compiled")
    assert [warning for result in results for warning in result.warnings] == []
