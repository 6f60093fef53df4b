"""R of a one-storey frame with a rigid beam and elastic-perfectly-plastic columns, which is known by hand."""

from math import pi, sqrt

import numpy as np
import pytest
from scipy.optimize import brentq

from sidesway.v1 import behaviour_factor_pb2 as pb
from sidesway.v1.record_pb2 import Record
from tests.support.portals import HEIGHT, MODULUS, G, portal, section, shaking

MOMENT, PERIOD, DUCTILITY = 1e5, 1.0, 4.0
STIFFNESS = 24 * MODULUS * 1e-4 / HEIGHT**3
MASS = STIFFNESS * (PERIOD / (2 * pi)) ** 2
STRENGTH = 4 * MOMENT / HEIGHT
YIELD_SWAY = STRENGTH / STIFFNESS
FAILURE = {"drift_ratio": DUCTILITY * YIELD_SWAY / HEIGHT}


def plastic_portal(damping=0.0, hinge=None, **fields):
    column = section(1e-4, MOMENT, area=100, **hinge or {})
    return portal(column, floor_weights_n=[MASS * G], damping={"ratio": damping}, **fields)


@pytest.mark.parametrize(
    ("relation", "by_hand"),
    [
        ("nassar_krawinkler", 4.2189),  # c = 1/2 + 0.42, and 3.76^(1/0.92)
        ("newmark_hall", 4.0),  # equal displacements
        ("miranda_rock", 4.4274),  # Φ = 1 + 1/6 − 0.58275/2 = 0.87529
        ("miranda_alluvium", 4.9695),  # Φ = 1 + 1/8 − 2 × 0.92312/5 = 0.75575
    ],
)
def test_by_pushover(client, relation, by_hand):
    """All four hinges form at once, at 4 My/h, so Rs is 1 and R is the relation's value at T = 1 s and μ = 4."""
    result = client.behaviour_factor(plastic_portal(), failure=FAILURE, relations=[relation])
    [factor] = result.factors
    assert result.period_s == pytest.approx(PERIOD, rel=1e-3)
    assert factor.cause == pb.FAILURE_CAUSE_DRIFT
    assert (factor.first_yield_base_shear_n, factor.yield_base_shear_n) == pytest.approx([STRENGTH] * 2, rel=1e-3)
    assert (factor.yield_displacement_m, factor.ductility) == pytest.approx((YIELD_SWAY, DUCTILITY), rel=1e-3)
    assert factor.elastic_base_shear_n == pytest.approx(by_hand * STRENGTH, rel=1e-3)
    assert factor.behaviour_factor == pytest.approx(by_hand, rel=1e-3)


def test_overstrength_of_unequal_columns(client):
    """With one column twice as strong, the curve bends at (1, 1) and (2, 1.5), in units of the first hinge.

    Its area up to 4 is 0.5 + 1.25 + 3 = 4.75, so the fit's plateau v solves 4 v − v²/2 = 4.75.
    """
    frame = plastic_portal(
        sections={"strong": section(1e-4, 2 * MOMENT, area=100)},
        columns=[{"section": "column"}, {"section": "strong", "lines": [2]}],
    )
    [factor] = client.behaviour_factor(frame, failure=FAILURE, relations=["newmark_hall"]).factors
    plateau = 4 - sqrt(16 - 9.5)
    assert (factor.overstrength, factor.ductility) == pytest.approx((plateau, 4 / plateau), rel=2e-3)
    assert factor.behaviour_factor == pytest.approx(4.0, rel=2e-3)


def test_p_delta_takes_a_fifth_of_the_strength(client):
    """Past yield the shear is Vp − P Δ/h, which is 80 % of its peak at Δ = 0.2 Vp h/P + 0.8 Δy."""
    result = client.behaviour_factor(
        plastic_portal(modelling={"p_delta": True}, gravity={"leaning_loads_n": [MASS * G]})
    )
    [factor] = result.factors
    assert factor.cause == pb.FAILURE_CAUSE_STRENGTH_LOSS
    by_hand = 0.2 * STRENGTH * HEIGHT / (MASS * G) + 0.8 * YIELD_SWAY
    assert factor.ultimate_displacement_m == pytest.approx(by_hand, rel=2e-3)


def kick():
    """So short that it only gives the mass a velocity."""
    return Record(name="kick", dt_s=0.002, accelerations_g=[0, 0.5, 1, 0.5] + [0] * 500)


def steady_push():
    """It comes at once, stays for two periods, and leaves too slowly to start a swing."""
    return Record(name="push", dt_s=0.005, accelerations_g=np.interp(np.arange(1001), [0, 1, 400, 1000], [0, 1, 1, 0]))


@pytest.mark.parametrize(
    ("record", "by_hand"),
    [
        (kick(), sqrt(2 * DUCTILITY - 1)),  # Ve²/2K = Vy (Δm − Δy/2)
        (steady_push(), 2 - 1 / DUCTILITY),  # F Δm = Vy (Δm − Δy/2), and Ve = 2 F
    ],
    ids=["kick", "push"],
)
def test_by_ida(client, record, by_hand):
    """Undamped, the work done by these motions gives the peak sway in closed form."""
    result = client.behaviour_factor(plastic_portal(), [record], failure=FAILURE)
    factor = result.factors[-1]
    assert (factor.route, factor.cause, factor.record) == (pb.ROUTE_IDA, pb.FAILURE_CAUSE_DRIFT, record.name)
    assert (factor.first_yield_base_shear_n, factor.yield_base_shear_n) == pytest.approx([STRENGTH] * 2, rel=2e-3)
    assert (factor.yield_displacement_m, factor.ductility) == pytest.approx((YIELD_SWAY, DUCTILITY), rel=2e-3)
    assert factor.behaviour_factor == pytest.approx(by_hand, rel=5e-3)


def test_by_ida_up_to_the_ultimate_rotation(client):
    """The hinges turn by (Δ − Δy)/h once they yield, and by My/K before, with K = 66 EI/h."""
    rotation = (DUCTILITY - 1) * YIELD_SWAY / HEIGHT + MOMENT * HEIGHT / (66 * MODULUS * 1e-4)
    frame = plastic_portal(hinge={"plastic_rotation_rad": 0.9 * rotation, "ultimate_rotation_rad": rotation})
    pushed, shaken = client.behaviour_factor(frame, [kick()], resolution=0.01).factors
    assert shaken.cause == pb.FAILURE_CAUSE_MEMBER_ULTIMATE
    assert pushed.ductility == pytest.approx(DUCTILITY, rel=0.02)
    assert shaken.behaviour_factor == pytest.approx(sqrt(2 * DUCTILITY - 1), rel=0.02)


def peak_sway(record, scale, strength, step=2e-3):
    """Of the undamped oscillator, by central differences."""
    times = record.dt_s * np.arange(len(record.accelerations_g))
    ground = scale * G * np.interp(np.arange(0, times[-1] + 3 * PERIOD, step), times, record.accelerations_g, right=0)
    sway = velocity = force = peak = 0.0
    for acceleration in ground.tolist():
        velocity -= step * (acceleration + force / MASS)
        sway += step * velocity
        force = max(-strength, min(strength, force + STIFFNESS * step * velocity))
        peak = max(peak, abs(sway))
    return peak


def test_by_ida_against_a_separate_integrator(client):
    """The set's R is that of the record which fails the frame at the lowest Sa."""
    records, expected = [shaking(seed, duration=6) for seed in (1, 2, 3)], []
    for record in records:
        yielding = YIELD_SWAY / peak_sway(record, 1, np.inf)

        def excess(factor, record=record, yielding=yielding):
            return peak_sway(record, factor * yielding, STRENGTH) - DUCTILITY * YIELD_SWAY

        past = next(factor for factor in np.arange(1.5, 20, 0.5) if excess(factor) > 0)
        expected.append(brentq(excess, past - 0.5, past, xtol=1e-3))
    result = client.behaviour_factor(plastic_portal(), records, failure=FAILURE)
    assert [entry.factor.behaviour_factor for entry in result.records] == pytest.approx(expected, rel=0.02)
    first = int(np.argmin([entry.sa_g for entry in result.records]))
    assert result.factors[-1].record == records[first].name
    assert result.factors[-1].behaviour_factor == pytest.approx(expected[first], rel=0.02)
    assert result.spread.median == pytest.approx(np.median(expected), rel=0.02)
    assert result.spread.dispersion == pytest.approx(np.log(expected).std(ddof=1), abs=0.02)
