import numpy as np
import pytest

from sidesway import InvalidInputError
from sidesway.v1.place_pb2 import PART_KIND_BEAM
from sidesway_server.formulas.mehanny_deierlein import DamageLaw, half_cycles
from sidesway_server.formulas.reference_spring import Backbone
from tests.support.portals import shaking
from tests.support.steel import noisy_loop, rolled, steel_portal, through

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

SPECIMEN = {"beam": rolled("IPE400"), "column": rolled("HEB400")}
ROTATIONS, MOMENTS = noisy_loop(Backbone(6e7, 5e5, 1.15, 0.025, 0.15, 0.35, 1), DamageLaw(0.3))
WELDED = {"connection": {"welded": {}}}


def measured(rotations=ROTATIONS, moments=MOMENTS):
    return {"measured": {"rotations_rad": rotations, "moments_n_m": moments}}


def test_a_given_protocol_is_followed_and_its_energy_is_the_area_of_the_loops(client):
    drifts = [0.02, -0.01, 0.03, 0.025, 0.035, 0.0]
    cyclic = client.connection_test(**SPECIMEN, drift_ratios=drifts).cyclic
    assert [peak.drift_ratio for peak in cyclic.peaks] == pytest.approx(drifts, abs=1e-5)
    assert not cyclic.HasField("strength_ratio_at_4_percent")
    shears, stiffness = np.array(cyclic.column_shears_n), cyclic.column_shears_n[1] / cyclic.drift_ratios[1]
    work = 3.5 * (np.trapezoid(shears, cyclic.drift_ratios) - shears[-1] ** 2 / (2 * stiffness))
    assert 2 * cyclic.damage.dissipated_energy_n_m == pytest.approx(work, rel=0.003)
    normalised = cyclic.positive_normalised_energy + cyclic.negative_normalised_energy
    # θy is My a / 3EI, with a = 3 - 0.2 - 0.3 m, and I = 23130 cm⁴.
    strength = cyclic.hinge.yield_moment_n_m
    assert normalised == pytest.approx(work / 2 / (strength**2 * 2.5 / (3 * 2e11 * 23130e-8)), rel=0.003)


def test_a_hinge_without_side_plates_deteriorates_by_its_own_law(client):
    lasting, usual = (
        client.connection_test(beam=rolled("IPE400", hinge=hinge), column=SPECIMEN["column"], **WELDED).cyclic
        for hinge in ({"deterioration": 0}, None)
    )
    # The hinge is at the face, and yields at 1.17 times the expected plastic moment.
    assert lasting.strength_ratio_at_4_percent > 1.17 * 1.25 > usual.strength_ratio_at_4_percent
    assert not usual.HasField("frame_spring")
    assert (lasting.damage.HasField("hysteretic_energy"), usual.damage.HasField("hysteretic_energy")) == (False, True)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"column": rolled("HEB200")}, "The column would yield"),
        (WELDED, "The panel zone would yield"),
        ({"protocol": "monotonic", "max_drift_ratio": 0.25}, "The hinge broke"),
        ({"max_drift_ratio": 0.06}, "OpenSeesPy runs in frames is off"),
    ],
)
def test_warnings(client, fields, words):
    assert any(words in warning for warning in client.connection_test(**SPECIMEN | fields).warnings)


def test_the_usual_test_has_no_warnings(client):
    assert client.connection_test(**SPECIMEN).warnings == []


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({}, "beam", "steel section"),
        (SPECIMEN | {"column": rolled("HEB410")}, "column.steel.shape", "HEB400"),
        (SPECIMEN | {"drift_ratios": [0.01], "max_drift_ratio": 0.04}, "drift_ratios", "not both"),
        (SPECIMEN | {"drift_ratios": [0.0]}, "drift_ratios", "turning points"),
        (SPECIMEN | {"drift_ratios": [4]}, "drift_ratios[0]", "0.3"),
        (SPECIMEN | {"bay_width_m": 0.5}, "bay_width_m", "fills"),
        (SPECIMEN | {"bay_width_m": 1.0}, "connection", "meet"),
        (measured(moments=MOMENTS[1:]), "measured", "a moment for each rotation"),
        (measured(moments=-MOMENTS), "measured", "reverse the sign"),
        (measured(moments=MOMENTS / 1e6), "measured.moments_n_m", "unit"),
        (measured(moments=1e7 * ROTATIONS), "measured", "hardly yields"),
        (measured(ROTATIONS[175:], MOMENTS[175:]), "measured", "start at rest"),
    ],
)
def test_bad_input_names_its_field(client, fields, field, words):
    with pytest.raises(InvalidInputError, match=words) as caught:
        client.connection_test(**fields)
    assert caught.value.field == field


def test_a_welded_connections_own_loop_gives_back_its_hinge(client):
    drifts = [0.02, -0.02, 0.07, -0.03, 0.04, -0.04, 0.05, -0.05]
    own = client.connection_test(**SPECIMEN, **WELDED, drift_ratios=drifts).cyclic
    loop = measured(own.rotations_rad[::4], own.moments_n_m[::4])
    response = client.connection_test(**SPECIMEN, **WELDED, **loop, drift_ratios=drifts)
    assert response.calibration.connection.WhichOneof("kind") == "welded"
    assert not response.calibration.HasField("damage")
    for name in ("yield_moment_n_m", "peak_ratio", "deterioration", "hysteresis"):
        assert getattr(response.cyclic.hinge, name) == pytest.approx(getattr(own.hinge, name), rel=0.05)


def test_a_loop_and_a_specimen_test_the_fitted_connection(client):
    response = client.connection_test(**SPECIMEN, **measured())
    assert any("fitted as one with side plates" in warning for warning in response.warnings)
    assert response.calibration.hinge.yield_moment_n_m == pytest.approx(5e5, rel=0.01)
    assert response.cyclic.hinge.yield_moment_n_m == response.calibration.hinge.yield_moment_n_m
    assert response.cyclic.connection.side_plate.damage.capacity_rad == response.calibration.damage.capacity_rad


@pytest.mark.parametrize(
    ("shape", "words"),
    [
        (lambda rotations, ways: (rotations * ways > 0) * np.tanh(rotations / 0.01), "may pinch or slip"),
        (lambda _, ways: np.minimum(ways, 0.4), "The fit is poor"),
    ],
    ids=["pinched", "lopsided"],
)
def test_a_loop_that_the_spring_cannot_follow_gets_a_warning(client, shape, words):
    rotations = through([0.01, -0.01, 0.03, -0.03, 0.04, -0.04])
    moments = 5e5 * shape(rotations, np.sign(np.diff(rotations, prepend=0)))
    assert any(words in warning for warning in client.connection_test(**measured(rotations, moments)).warnings)


def test_a_time_history_gives_every_hinge_its_five_indices(client):
    frame = steel_portal(connection={"side_plate": {"damage": {"capacity_rad": 0.3}}}, floor_weights_n=[3e6])
    record = shaking(duration=4, peak=1.5)
    hinges = client.history(frame, record, damage={}, hinge_histories=True).hinges
    assert len(hinges) == 6
    beam = next(hinge for hinge in hinges if hinge.site.place.kind == PART_KIND_BEAM)
    rotations, moments, damage = np.array(beam.rotations_rad), np.array(beam.moments_n_m), beam.damage
    plastic = rotations - moments / (66 * 2e11 * 23130e-8 / 5)
    energy, strength = np.trapezoid(moments, plastic), 1.17 * 1307e-6 * 293.75e6
    assert damage.dissipated_energy_n_m == pytest.approx(energy, rel=0.02)
    assert damage.mehanny_deierlein == pytest.approx(half_cycles(plastic, DamageLaw(0.3)).damage, rel=0.001)
    assert damage.normalised_peak == pytest.approx(np.abs(rotations).max() / 0.2)
    assert damage.park_ang == pytest.approx(damage.normalised_peak + 0.025 * energy / (0.2 * strength), rel=0.01)
    assert 0.01 < damage.hysteretic_energy < damage.kratzig < 1

    settings = {"ultimate_rotation_rad": 0.1, "park_ang_beta": 0, "energy_capacity_rad": 0.01}
    judged = next(h for h in client.history(frame, record, damage=settings).hinges if h.site == beam.site)
    assert (judged.damage.park_ang, judged.damage.hysteretic_energy) == pytest.approx((2 * damage.normalised_peak, 1))
    assert judged.peak_rotation_rad == beam.peak_rotation_rad
    assert not judged.rotations_rad
