import numpy as np
import pytest

from sidesway.errors import InvalidInputError
from sidesway.v1 import place_pb2
from sidesway.v1.record_pb2 import Record
from tests.support.portals import HEIGHT, portal, section, shaking


def test_histories_hold_the_peaks_and_balance_the_hinges(client):
    """With a rigid beam, the base shear is the sum of the four column moments over the height."""
    frame = portal(section(1e-4, 5e4, area=100))
    response = client.history(frame, shaking(), scale=-1.5, histories=True, hinge_histories=True)
    [floor], shears = response.histories.floors, np.array(response.histories.base_shears_n)
    assert np.abs(floor.drift_ratios).max() == pytest.approx(response.result.peak_drift_ratio)
    assert np.abs(floor.accelerations_g).max() == pytest.approx(response.result.peak_floor_accelerations_g[0])
    signs = [1 if hinge.site.end == place_pb2.MEMBER_END_TOP else -1 for hinge in response.hinges]
    moments = np.array([hinge.moments_n_m for hinge in response.hinges])
    assert signs @ moments / HEIGHT == pytest.approx(shears, abs=1.0)
    assert len(response.histories.times_s) == len(shears)


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        ({"record": Record(name="still", dt_s=0.01, accelerations_g=[0] * 9)}, "record.accelerations_g"),
        ({"record": shaking(), "scale": 0}, "scale"),
    ],
)
def test_no_motion_is_refused(client, arguments, field):
    with pytest.raises(InvalidInputError) as caught:
        client.history(portal(), **arguments)
    assert caught.value.field == field


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"floor_forces": [1, 2]}, "floor_forces"),
        ({"floor_forces": [1], "pattern": "modal"}, "floor_forces"),
        ({"spectrum": {"corner_period_s": 0.5}}, "spectrum"),
        ({"spectrum": {"corner_period_s": 0.5, "periods_s": [2, 1], "sa_g": [1, 1]}}, "spectrum.periods_s"),
    ],
)
def test_bad_pushover_options_are_refused(client, options, field):
    with pytest.raises(InvalidInputError) as caught:
        client.pushover(portal(), **options)
    assert caught.value.field == field


def test_a_record_is_scaled_to_an_sa_at_the_first_period(client):
    """An elastic oscillator with 5 % damping then bears that share of its weight."""
    frame, record = portal(damping={"ratio": 0.05}), shaking(duration=4)
    response = client.history(frame, record, sa_g=-0.3)
    assert response.result.peak_base_shear_n == pytest.approx(0.3 * 5e5, rel=0.02)
    assert response.result == client.history(frame, record, scale=response.scale).result
    assert response.scale < 0
    for fields in ({"sa_g": 0}, {"sa_g": 0.3, "scale": 2}):
        with pytest.raises(InvalidInputError) as refusal:
            client.history(frame, record, **fields)
        assert refusal.value.field == "sa_g"
