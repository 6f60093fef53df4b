"""Frames of catalogue sections against a published period, plastic theory and the customary script."""

import pytest

from sidesway.v1.frame_pb2 import PLASTICITY_FIBRES
from sidesway.v1.history_pb2 import RunSettings
from sidesway.v1.place_pb2 import PART_KIND_PANEL_ZONE
from sidesway_server.engine.history import run_history
from sidesway_server.model.motion import resolve_motion
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from tests.support.customary_steel import SteelScript
from tests.support.portals import HEIGHT, SPAN, section, shaking
from tests.support.steel import example, rolled, steel_portal

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")


@pytest.fixture(scope="module")
def pushovers(client):
    """Of the four-storey frame with hinge columns, and with fibre columns."""
    hinges, fibres = example("steel-4"), example("steel-4")
    fibres.modelling.steel_columns = PLASTICITY_FIBRES
    return [client.pushover(frame, roof_drift_ratio=0.04) for frame in (hinges, fibres)]


def test_the_four_storey_frame_has_the_published_period(pushovers):
    """Published: other models of Elkady and Lignos's frame have T1 from 1.5 to 1.6 s."""
    assert all(1.5 < pushover.period_s < 1.6 for pushover in pushovers)


def test_fibre_and_hinge_columns_agree(pushovers):
    hinges, fibres = pushovers
    assert [sum(part.fibres for part in each.frame.parts) for each in pushovers] == [0, 16]
    assert all(each.points[-1].base_shear_n < each.peak_base_shear_n for each in pushovers)
    assert fibres.period_s == pytest.approx(hinges.period_s, rel=0.05)
    assert fibres.peak_base_shear_n == pytest.approx(hinges.peak_base_shear_n, rel=0.10)


@pytest.mark.parametrize("load_ratio", [0, 0.3])
def test_a_fibre_column_reaches_the_plastic_moment_under_its_axial_load(client, load_ratio):
    """Closed form: the axial load takes a band of the webs about the centroid, and the sway mechanism has four hinges.

    The bay is wide, so that overturning hardly changes the loads.
    """
    area, modulus, strength = 0.3**2 - 0.27**2, (0.3**3 - 0.27**3) / 4, 3e8
    box = {"box": {"depth_m": 0.3, "thickness_m": 0.015}, "expected_strength_pa": strength, "hardening": 1e-5}
    frame = steel_portal(
        {"steel": box},
        section(100),
        bay_widths_m=[60],
        gravity={"joint_loads_n": [load_ratio * area * strength]},
        modelling={"p_delta": False, "steel_columns": PLASTICITY_FIBRES},
    )
    moment = strength * (modulus - (load_ratio * area) ** 2 / (4 * 0.03))
    assert client.pushover(frame, roof_drift_ratio=0.05).peak_base_shear_n == pytest.approx(
        4 * moment / HEIGHT, rel=0.015
    )


@pytest.mark.parametrize("doubler", [0, 0.01])
def test_a_panel_zone_yields_at_krawinklers_shear(client, doubler):
    """Statics of a portal on pins: a panel's shear is the beam's flange force at the face, less the column's shear."""
    frame = steel_portal(
        rolled("HEB400", doubler_thickness_m=doubler),
        rolled("IPE500", hinge={"yield_moment_n_m": 5e6}),
        base="BASE_PINNED",
        modelling={"p_delta": False, "panel_zones": True},
    )
    first = client.pushover(frame, roof_drift_ratio=0.02).events[0]
    column_shear = first.base_shear_n / 2
    panel_shear = column_shear * HEIGHT * (1 - 0.4 / SPAN) / 0.5 - column_shear
    assert first.site.place.kind == PART_KIND_PANEL_ZONE
    assert panel_shear == pytest.approx(0.55 * 293.75e6 * 0.4 * (0.0135 + doubler), rel=0.005)


def test_side_plates_and_fibre_columns_match_the_customary_script(engine):
    """Computed: separate springs, stiff bars for joints, a leaning column, and three times as many fibres."""
    frame, record = example("side-plate-3"), shaking(duration=4, peak=2.0)
    model = resolve_frame(frame, Notes(), nonlinear=True)
    expected = SteelScript(model, frame, "BandGeneral").run(record.dt_s, list(record.accelerations_g), 1.0)
    found = run_history(model.with_fitted_springs(), resolve_motion(record, "record"), 1.0, RunSettings(), engine)
    assert expected.drifts.max() > 0.025
    assert list(found.peak_drift_ratios) == pytest.approx(expected.drifts, rel=0.03)
