from math import pi

import numpy as np
import pytest
from scipy.signal import lsim

import sidesway
from sidesway.v1 import history_pb2
from sidesway.v1.record_pb2 import Record
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from tests.support.customary import Script
from tests.support.portals import HEIGHT, MODULUS, G, portal, section, shaking

STIFFNESS = 24 * MODULUS * 1e-4 / HEIGHT**3
SHORTCUTS = {"floor_accelerations": False}


def weight_for(period):
    return STIFFNESS * (period / (2 * pi)) ** 2 * G


@pytest.mark.parametrize("settings", [{}, SHORTCUTS], ids=["plain", "shortcuts"])
@pytest.mark.parametrize(
    ("name", "scale", "per_cent"),
    [
        ("RSN953_NORTHR_MUL009", 0.25, [0.300, 0.477, 0.536, 0.523, 0.509, 0.440, 0.332]),
        ("RSN953_NORTHR_MUL009", 1.5, [1.067, 1.196, 2.741, 3.247, 3.065, 2.222, 1.954]),
        ("RSN68_SFERN_PEL090", 4, [2.266, 3.173, 4.757, 5.053, 4.651, 2.322, 1.464]),
        ("RSN1111_KOBE_NIS000", 3, [3.795, 4.367, 5.224, 5.301, 4.393, 3.392, 2.110]),
    ],
)
def test_drifts_computed_by_a_separate_script(client, frame, data, name, scale, per_cent, settings):
    [record] = sidesway.load_records(data / "records" / "p695" / f"{name}.AT2")
    result = client.history(frame("seven-storey-hinges"), record, scale=scale, settings=settings).result
    assert result.outcome == history_pb2.OUTCOME_COMPLETED
    assert 100 * np.array(result.peak_drift_ratios) == pytest.approx(per_cent, rel=0.03)


@pytest.mark.parametrize(("period", "dt"), [(0.1, 0.02), (0.15, 0.005), (0.6, 0.01), (2.0, 0.002)])
def test_elastic_oscillator_against_the_exact_solution(client, period, dt):
    """SciPy integrates a linear system exactly under a piecewise-linear load. The stiff ones need a finer step."""
    record, omega = shaking(dt=dt), 2 * pi / period
    frame = portal(floor_weights_n=[weight_for(period)], damping={"ratio": 0.05})
    times = np.arange(0, 14, 0.001)
    ground = np.interp(times, dt * np.arange(len(record.accelerations_g)), record.accelerations_g, right=0)
    motion = [[0, 1], [-(omega**2), -0.1 * omega]]
    _, exact, _ = lsim((motion, [[0], [-G]], [[1, 0], np.array(motion[1]) / G], [[0], [0]]), ground, times)
    sway, acceleration = np.abs(exact).max(axis=0)

    result = client.history(frame, record).result
    assert result.peak_roof_displacement_m == pytest.approx(sway, rel=0.01)
    assert result.peak_base_shear_n == pytest.approx(STIFFNESS * sway, rel=0.01)
    assert result.peak_floor_accelerations_g == pytest.approx([acceleration], rel=0.01)
    assert abs(result.residual_drift_ratios[0]) < 0.005 * result.peak_drift_ratio
    quick = client.history(frame, record, settings=SHORTCUTS).result
    assert quick.peak_drift_ratio == pytest.approx(sway / HEIGHT, rel=0.01)


def plastic_oscillator(record, mass, strength, softening, step=2e-4):
    """Undamped and elastic-perfectly-plastic, by central differences. Returns the peak and the plastic sway."""
    times = np.arange(0, 13, step)
    ground = G * np.interp(times, record.dt_s * np.arange(len(record.accelerations_g)), record.accelerations_g, right=0)
    sway = velocity = force = peak = 0.0
    for acceleration in ground.tolist():
        velocity -= step * (acceleration + (force - softening * sway) / mass)
        sway += step * velocity
        force = max(-strength, min(strength, force + STIFFNESS * step * velocity))
        peak = max(peak, abs(sway))
    return peak, (sway - force / STIFFNESS) * STIFFNESS / (STIFFNESS - softening)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_yielding_oscillator_against_a_separate_integrator(client, seed):
    weight, record = weight_for(0.7), shaking(seed)
    strength = 0.27 * weight
    frame = portal(
        section(1e-4, strength * HEIGHT / 4, area=100),
        floor_weights_n=[weight],
        gravity={"leaning_loads_n": [weight]},
        damping={"ratio": 0},
        modelling={},
    )
    peak, residual = plastic_oscillator(record, weight / G, strength, weight / HEIGHT)
    result = client.history(frame, record, settings={"track_members": True, "collapse_drift_ratio": 0.2}).result
    assert peak > 2 * strength / STIFFNESS
    assert result.peak_roof_displacement_m == pytest.approx(peak, rel=0.015)
    assert result.residual_drift_ratios[0] * HEIGHT == pytest.approx(residual, abs=0.03 * peak)
    assert result.first_yield.base_shear_n == pytest.approx(strength * (1 - weight / HEIGHT / STIFFNESS), rel=0.02)
    assert result.ultimate_ratio == pytest.approx((peak - strength / STIFFNESS / 1.1) / HEIGHT, rel=0.03)


@pytest.mark.parametrize("rigid_floors", [True, False])
def test_loaded_beams_and_rigid_joints_against_the_spring_model(client, frame, rigid_floors):
    """The customary script models the same frame with springs, stiff members, P-Delta columns and a leaning column."""
    described, record = frame("two-storey-hinges"), shaking(4, peak=0.9)
    described.gravity.beam_loads_n_per_m.append(3e4)
    described.modelling.rigid_joints, described.modelling.rigid_floors = True, rigid_floors
    for each in described.sections.values():
        each.elastic.depth_m, each.hinge.deterioration = 0.65, 0.8
    described.sections["beam"].hinge.hogging_yield_moment_n_m = 1.6e6
    script = Script(resolve_frame(described, Notes(), nonlinear=True), "BandGeneral")
    expected = script.run(record.dt_s, list(record.accelerations_g), 1.0)
    result = client.history(described, record).result
    assert expected.drifts.max() > 0.015
    assert result.peak_drift_ratios == pytest.approx(expected.drifts, rel=0.03)


def test_peak_after_the_record_ends(client):
    """An impulse I on an undamped oscillator gives a sway of I/ω, a quarter of a period later."""
    frame = portal(floor_weights_n=[weight_for(1.0)], damping={"ratio": 0})
    result = client.history(frame, Record(name="kick", dt_s=0.01, accelerations_g=[0, 1, 0])).result
    assert result.peak_roof_displacement_m == pytest.approx(0.01 * G / (2 * pi), rel=0.005)
