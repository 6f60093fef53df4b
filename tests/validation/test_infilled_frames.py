"""Infilled frames, against closed forms and a separate solver."""

from itertools import pairwise
from math import hypot, pi
from statistics import fmean

import numpy as np
import pytest
from scipy.linalg import eigh

import sidesway
from sidesway.v1 import pushover_pb2, stiffness_pb2
from sidesway.v1.frame_pb2 import PLASTICITY_HINGES, Frame
from sidesway.v1.history_pb2 import RunSettings
from sidesway_server.engine.history import run_history, trace_history
from sidesway_server.engine.mesh.probes import Channel, Quantity
from sidesway_server.engine.modes import stand
from sidesway_server.model.motion import resolve_motion
from tests.support.concrete_frames import infilled, model_of
from tests.support.direct_stiffness import Solver
from tests.support.portals import HEIGHT, MODULUS, SPAN, G, section, shaking

# Columns so slender, and a beam so stiff, that the base shear is the strut's.
STRUT_ALONE = {"column": section(1e-8, area=100), "beam": section(1e-2)}


def linear_periods(description, given):
    """By a separate solver, with one elastic strut in each panel."""
    frame, struts = Frame(), {}
    frame.CopyFrom(given)
    for part in description.parts:
        if part.HasField("infill"):
            struts[part.place.storey, part.place.bay] = part.infill.stiffness_n_per_m
        else:
            frame.sections[part.section].elastic.CopyFrom(part.elastic)
            frame.sections[part.section].elastic.depth_m = given.sections[part.section].concrete.depth_m
    solver = Solver(frame, struts)
    system = solver.assemble(list(range(1, solver.storeys + 1)))
    flexibility = np.array([solver.sway(*system, forces)[1:] for forces in np.eye(solver.storeys)])
    squares = eigh(np.linalg.inv(flexibility), np.diag(description.floor_weights_n) / G, eigvals_only=True)
    return 2 * pi / squares**0.5


@pytest.mark.parametrize(("has_hinges", "tolerance"), [(True, 0.01), (False, 0.03)])
def test_periods_after_gravity_are_those_of_a_linear_strut_model(client, frame, has_hinges, tolerance):
    """Fibres take their stiffness from the bars and the cracks, where the linear model has fixed shares."""
    six = frame("six-storey-infilled")
    if has_hinges:
        six.modelling.concrete_members = PLASTICITY_HINGES
    response = client.modes(six, count=2)
    expected = linear_periods(response.frame, six)[:2]
    assert [mode.period_s for mode in response.modes] == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("direction", ["DIRECTION_RIGHT", "DIRECTION_LEFT"])
def test_a_pushed_panel_follows_the_curve_that_is_reported(client, direction):
    """A parabola, a straight fall and a plateau. Tension in the other strut would add to them."""
    response = client.pushover(infilled(**STRUT_ALONE), roof_drift_ratio=0.04, direction=direction)
    panel = response.frame.parts[-1].infill
    sways, shears = np.abs([(point.roof_displacement_m, point.base_shear_n) for point in response.points]).T
    rising = np.minimum(sways / panel.peak_sway_m, 1)
    lost = np.interp(sways, [panel.peak_sway_m, panel.residual_sway_m], [0, 0.8])
    in_columns = 24 * MODULUS * 1e-8 / HEIGHT**3 * sways
    assert sways[-1] > panel.residual_sway_m
    assert shears - in_columns == pytest.approx(panel.strength_n * (rising * (2 - rising) - lost), rel=1e-3)


@pytest.fixture
def sway_to(engine):
    """Sways an infilled portal to a share of its strut's peak. Returns both struts' forces on the way, likewise."""
    model = model_of(infilled(column=section(1e-8, area=0.01), beam=section(1e-2), gravity={"joint_loads_n": [1e6]}))
    with stand(model, 1, engine) as (structure, _):
        strut, cosine = model.infills[0].strut, SPAN / hypot(SPAN, HEIGHT)
        struts = [Channel(element, Quantity.TENSION) for element in structure.mesh.feet[-2:]]
        pusher = structure.start_push([strut.strength], 1e-8 * strut.strength)

        def forces_to(target):
            step, forces = (target * strut.peak_sway - structure.sways()[0]) / 20, []
            for _ in range(20):
                assert pusher.advance(0, step)
                forces.append(structure.read(struts) * cosine / strut.strength)
            return np.array(forces)

        yield forces_to


def test_struts_start_unloaded_never_pull_and_pinch(sway_to):
    # Gravity has shortened the columns by 1.5 mm, which would put a tenth of its strength on a strut built before.
    assert np.abs(sway_to(1e-3)).max() < 0.01
    out, back, again = sway_to(2), sway_to(-2), sway_to(2)
    assert max(forces.max() for forces in (out, back, again)) <= 0
    assert out[:, 1].min() == pytest.approx(-1, abs=0.01) and back[:, 0].min() == pytest.approx(-1, abs=0.02)
    assert not again[7:13].any()
    assert again[:, 1].min() > -0.8


def test_a_shaken_panel_never_passes_its_strength_and_never_gives_back_energy(engine):
    model = model_of(infilled(**STRUT_ALONE))
    response = trace_history(model, resolve_motion(shaking(duration=4), ""), 3.5, RunSettings(), engine, hinges=False)
    sways, shears, strut = response.sways[:, 0], response.base_shears, model.infills[0].strut
    assert np.abs(sways).max() > strut.peak_sway
    assert np.abs(shears).max() == pytest.approx(strut.strength, rel=0.01)
    work = np.cumsum([fmean(pair) for pair in pairwise(shears)] * np.diff(sways))
    assert work.min() >= 0 and work[-1] > strut.strength * strut.peak_sway / 3


def test_flexible_floors_lower_the_strength_and_hinges_raise_it(client, frame):
    """With no slab, a beam must tie one storey's strut to the next. And overturning cannot stretch a hinged column."""
    six = frame("six-storey-infilled")
    rigid = client.pushover(six, roof_drift_ratio=0.01).peak_base_shear_n
    six.modelling.rigid_floors = False
    flexible = client.pushover(six, roof_drift_ratio=0.01).peak_base_shear_n
    assert 0.94 * rigid < flexible < rigid
    six.modelling.rigid_floors, six.modelling.concrete_members = True, PLASTICITY_HINGES
    hinged = client.pushover(six, roof_drift_ratio=0.01)
    assert rigid < hinged.peak_base_shear_n < 1.25 * rigid
    assert any("check it with fibre columns" in warning for warning in hinged.warnings)


def test_an_open_ground_storey_is_soft_and_weak_and_fails(client, frame):
    six = frame("six-storey-infilled")
    regular = stiffness_pb2.REGULARITY_REGULAR
    assert all(storey.soft.verdict == storey.weak.verdict == regular for storey in client.stiffness(six).storeys)
    six.infills.add(storeys=[1], omit=True)
    ground, *others = client.stiffness(six).storeys
    assert ground.soft.verdict == ground.weak.verdict == stiffness_pb2.REGULARITY_EXTREME
    assert all(storey.soft.verdict == storey.weak.verdict == regular for storey in others)
    response = client.pushover(six)
    assert (response.mechanism.kind, response.mechanism.storeys) == (pushover_pb2.MECHANISM_KIND_STOREY, [1])
    assert response.first_ultimate.site.place.storey == 1
    assert response.peak_base_shear_n == pytest.approx(ground.strength.column_mechanism_n, rel=0.05)


def test_the_shortcuts_keep_the_peak_drifts_under_a_real_record(frame, data, engine):
    six = frame("six-storey-infilled")
    six.modelling.concrete_members = PLASTICITY_HINGES
    (record,) = sidesway.load_records(data / "records" / "p695" / "RSN1111_KOBE_NIS000.AT2")
    model, motion, off = model_of(six), resolve_motion(record, ""), RunSettings(long_steps=False, early_stop=False)
    quick, plain = (run_history(model, motion, 2.0, settings, engine) for settings in (RunSettings(), off))
    assert plain.peak_drift_ratio * 3.2 > model.infills[0].strut.peak_sway
    assert quick.end_time_s < 0.75 * plain.end_time_s
    assert list(quick.peak_drift_ratios) == pytest.approx(list(plain.peak_drift_ratios), rel=0.03)
