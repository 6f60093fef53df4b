"""The cruciform against statics and a frame, and the springs in frames against the reference spring."""

import numpy as np
import pytest

import sidesway
from sidesway.v1.frame_pb2 import PLASTICITY_FIBRES
from sidesway.v1.history_pb2 import OUTCOME_COLLAPSED, RunSettings
from sidesway_server.engine.choice import Engine
from sidesway_server.engine.history import trace_history
from sidesway_server.engine.lone_hinge import lone_hinge
from sidesway_server.formulas.damage_indices import Loop, spring_mismatch
from sidesway_server.formulas.reference_spring import respond
from sidesway_server.model.motion import resolve_motion
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.model.steel.side_plates import reference_spring
from tests.benchmarks.side_plate_spring import SPECIMENS, ratchet
from tests.support.portals import shaking
from tests.support.steel import example, rolled, steel_portal

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")


@pytest.fixture(scope="module", params=SPECIMENS, ids=lambda specimen: specimen[0])
def qualifying_test(request, client):
    beam, column, grade, span = request.param
    return client.connection_test(beam=rolled(beam, grade), column=rolled(column, grade), bay_width_m=span).cyclic


def test_the_default_side_plate_keeps_what_aisc_341_asks(qualifying_test):
    """Published: a qualified connection keeps 0.8 Mp at 4 % drift. The expected Mp is the stricter measure."""
    first_cycle = [peak for peak in qualifying_test.peaks if abs(peak.drift_ratio) > 0.0399][:2]
    kept = min(abs(peak.moment_n_m) for peak in first_cycle) / qualifying_test.expected_plastic_moment_n_m
    assert len(qualifying_test.peaks) == 60
    assert kept >= 0.8
    at_face = kept * qualifying_test.face_moment_ratio * qualifying_test.expected_plastic_moment_n_m
    assert qualifying_test.strength_ratio_at_4_percent == pytest.approx(
        at_face / qualifying_test.plastic_moment_n_m, rel=1e-3
    )
    assert abs(qualifying_test.peaks[-1].moment_n_m) < 0.85 * qualifying_test.hinge.yield_moment_n_m


def test_the_frame_spring_follows_the_reference_on_the_protocol(qualifying_test):
    rotations, mismatch = np.array(qualifying_test.rotations_rad), qualifying_test.frame_spring
    reference, in_frames = np.array(qualifying_test.moments_n_m), np.array(mismatch.moments_n_m)
    legs = np.flatnonzero(np.diff(np.sign(reference)))
    peaks = [np.maximum.reduceat(np.abs(moments), legs + 1) for moments in (in_frames, reference)]
    in_peaks = np.abs(peaks[0] / peaks[1] - 1)[-16:].max()
    in_energy = np.trapezoid(in_frames, rotations) / np.trapezoid(reference, rotations) - 1
    assert in_peaks < 0.1
    assert abs(in_energy) < 0.1
    assert mismatch.energy_error == pytest.approx(in_energy, abs=0.003)
    assert mismatch.peak_moment_error <= in_peaks + 1e-9


def worst_mismatch(data, name, scale):
    """Over the 18 hinges of the three-storey frame: the largest rotation, and errors in peak moment and in energy."""
    [record] = sidesway.load_records(data / "records/p695" / f"{name}.AT2")
    model = resolve_frame(example("side-plate-3"), Notes(), nonlinear=True)
    rows = []
    for spring, rotations, moments in trace_history(
        model, resolve_motion(record, "record"), scale, RunSettings(), hinges=True
    ).hinges:
        loop = Loop(rotations, respond(reference_spring(spring.hinge, spring.stiffness), rotations), spring.stiffness)
        rows.append((loop.peak_rotation, *spring_mismatch(loop, moments, 1e-4)))
    return np.abs(rows).max(axis=0)


@pytest.mark.parametrize(
    ("name", "scale"), [("RSN953_NORTHR_MUL009", 1.8), ("RSN68_SFERN_PEL090", 4.5), ("RSN1111_KOBE_NIS000", 3.1)]
)
def test_the_frame_spring_follows_the_reference_in_earthquakes(data, name, scale):
    rotation, in_peaks, in_energy = worst_mismatch(data, name, scale)
    assert rotation > 0.015
    assert in_peaks < 0.1
    assert in_energy < 0.1


def test_near_collapse_it_strays_as_far_as_the_docs_say(data):
    assert worst_mismatch(data, "RSN953_NORTHR_MUL009", 2.9) == pytest.approx((0.057, 0.12, 0.06), abs=0.01)


@pytest.mark.parametrize(("reach", "excess"), [(0.04, (0.09, 0.08)), (0.06, (0, 0.15)), (0.1, (0, 0.42))])
def test_drifting_one_way_it_keeps_more_strength_by_as_much_as_the_docs_say(reach, excess):
    assert ratchet(reach) == pytest.approx(excess, abs=0.01)


def test_in_a_monotonic_push_neither_spring_deteriorates(client):
    cyclic = client.connection_test(
        beam=rolled("IPE400"), column=rolled("HEB400"), protocol="monotonic", max_drift_ratio=0.15
    ).cyclic
    hinge, stiffness = cyclic.hinge, cyclic.moments_n_m[1] / cyclic.rotations_rad[1]
    fall = hinge.post_peak_rotation_rad * (1 - 0.4 / 1.1)
    corners = np.cumsum([0, hinge.yield_moment_n_m / stiffness, hinge.plastic_rotation_rad, fall])
    backbone = hinge.yield_moment_n_m * np.interp(cyclic.rotations_rad, corners, [0, 1, 1.1, 0.4])
    assert cyclic.rotations_rad[-1] > corners[-1]
    assert np.array(cyclic.moments_n_m) == pytest.approx(backbone, rel=1e-6)
    assert np.array(cyclic.frame_spring.moments_n_m) == pytest.approx(backbone, rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_on_the_compiled_engine_every_hinge_is_the_reference_spring_up_to_collapse(seed):
    model, motion = resolve_frame(example("side-plate-3"), Notes(), nonlinear=True), resolve_motion(shaking(seed), "")
    runs = (trace_history(model, motion, 1.3**n, RunSettings(), Engine.COMPILED, hinges=True) for n in range(5, 20))
    fallen = next(run for run in runs if run.result.outcome == OUTCOME_COLLAPSED)
    plated = [each for each in fallen.hinges if each[0].hinge.side_plate]
    assert len(plated) == 18 and max(np.abs(rotations).max() for _, rotations, _ in plated) > 0.035
    for spring, rotations, moments in plated:
        expected = respond(reference_spring(spring.hinge, spring.stiffness), rotations)
        assert moments == pytest.approx(expected, abs=1e-3 * spring.hinge.yield_moment)


def test_a_hinge_in_a_frame_acts_as_its_material_does_alone(engine):
    model = resolve_frame(steel_portal(connection={"side_plate": {}}, floor_weights_n=[3e6]), Notes(), nonlinear=True)
    motion = resolve_motion(shaking(duration=5, peak=1.5), "record")
    hinges = trace_history(model, motion, 1.0, RunSettings(), engine, hinges=True).hinges
    spring, rotations, moments = next(each for each in hinges if each[0].hinge.side_plate)
    with lone_hinge(spring.hinge, spring.stiffness, engine) as moment_at:
        alone = [moment_at(rotation) for rotation in rotations]
    assert np.ptp(rotations) > 0.02
    assert moments == pytest.approx(alone, abs=0.002 * spring.hinge.yield_moment)


@pytest.mark.parametrize("kind", ["welded", "reduced_beam_section", "side_plate"])
def test_the_cruciform_pushes_like_a_portal_on_pins(client, kind):
    """Computed by OpenSees: such a portal of half the height holds half a cruciform at each corner."""
    column, beam, connection = rolled("HEM700", "S460"), rolled("IPE400"), {kind: {}}
    modelling = {"p_delta": False, "rigid_joints": True, "steel_columns": PLASTICITY_FIBRES}
    frame = steel_portal(column, beam, connection, storey_heights_m=[1.75], base="BASE_PINNED", modelling=modelling)
    points = client.pushover(frame, roof_drift_ratio=0.07).points
    drifts, shears = np.transpose([(point.drift_ratios[0], point.base_shear_n / 2) for point in points])
    peaks = client.connection_test(beam=beam, column=column, connection=connection, drift_ratios=[0.002, 0.02, 0.07])
    found = [peak.column_shear_n for peak in peaks.cyclic.peaks]
    assert found == pytest.approx(np.interp([0.002, 0.02, 0.07], drifts, shears), rel=0.005)


def test_the_cruciforms_panel_zone_follows_krawinklers_curve(client):
    """Statics: the panel's shear is the column's times (L - dc)H/(L db) - 1, and its strain adds to the drift."""
    specimen = {"beam": rolled("IPE500"), "column": rolled("HEB400"), "connection": {"welded": {}}}
    rigid, panel = (
        client.connection_test(**specimen, panel_zone=zone, protocol="monotonic", max_drift_ratio=drift).cyclic
        for zone, drift in ((False, 0.001), (True, 0.03))
    )
    shears, clear = np.array(panel.column_shears_n), 1 - 0.4 / 6 - 0.5 / 3.5
    strains = (panel.drift_ratios - shears * rigid.drift_ratios[-1] / rigid.column_shears_n[-1]) / clear
    at_yield, strain = 0.55 * 293.75e6 * 0.4 * 0.0135, 293.75e6 * 2.6 / (3**0.5 * 2e11)
    plastic = at_yield * (1 + 3 * 0.3 * 0.024**2 / (0.5 * 0.4 * 0.0135))
    curve = np.interp(strains / strain, [0, 1, 4, 104], [0, at_yield, plastic, plastic + 3 * at_yield])
    assert strains[-1] > 10 * strain
    assert shears * (5.6 * 3.5 / (6 * 0.5) - 1) == pytest.approx(curve, rel=1e-3)
