"""Two whole frames against their authors' own models. tools/outside_frames.py holds the answers and their sources."""

from statistics import geometric_mean

import numpy as np
import pytest

import sidesway
from sidesway.files.records.far_field import p695_installed
from sidesway.v1.ida_pb2 import HuntAndFill
from tests.support.engines import on_one_engine
from tools import outside_frames as outside

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")


@pytest.fixture(scope="module")
def records():
    if not p695_installed():
        pytest.skip("the p695 extra is not installed")
    return sidesway.load_records("p695", trim=True)


@pytest.mark.parametrize("name", ["rc5-given-hinges", "rc5-from-bars"])
def test_the_concrete_frame_has_its_authors_periods_and_strength(client, frame, name):
    """Stored by its authors. Their joints and footings are flexible, and ours rigid."""
    periods = [mode.period_s for mode in client.modes(frame(name), count=3).modes]
    push = client.pushover(frame(name), floor_forces=outside.CONCRETE_PUSH, roof_drift_ratio=0.02)
    assert periods == pytest.approx(outside.CONCRETE_PERIODS, rel=0.04)
    assert push.peak_base_shear_n / 1e3 == pytest.approx(outside.CONCRETE_PEAK, rel=0.03)


@on_one_engine
def test_with_its_authors_hinges_the_concrete_frame_has_their_collapse_capacity(client, frame, records):
    """Stored by its authors: 0.611 g over the 44 records. The runs go on the bracket alone, and none on the curve."""
    tracing = HuntAndFill(first_sa_g=0.4, step_g=0.3, resolution=0.05, max_runs=6)
    ida = outside.concrete_ida(client, frame("rc5-given-hinges"), records, tracing)
    capacities = [capacity for curve in ida.curves for capacity in curve.capacities[-1:]]
    assert len(capacities) == 44
    assert not any(each.censored or each.below_first_run or each.rests_on_non_convergence for each in capacities)
    assert geometric_mean(outside.collapse_capacities(ida)) == pytest.approx(outside.CONCRETE_COLLAPSE, rel=0.10)


@on_one_engine
def test_the_steel_frame_follows_its_authors_pushover(client):
    """Computed with their model. test_braced_frames.py holds the period and the peak, on both engines."""
    push = client.pushover(outside.steel_frame(), floor_forces=outside.STEEL_PUSH)
    drifts = [point.roof_displacement_m / sum(push.frame.storey_heights_m) for point in push.points]
    shears = np.interp(list(outside.STEEL_SHEARS), drifts, [point.base_shear_n / 1e3 for point in push.points])
    assert shears == pytest.approx(list(outside.STEEL_SHEARS.values()), rel=0.10)


@on_one_engine
@pytest.mark.parametrize("component", outside.STEEL_COLLAPSE_SCALES)
def test_the_steel_frame_collapses_within_its_authors_bracket(client, data, component):
    """Computed with their model, which survives the lower scale and falls at the higher."""
    frame, record = outside.steel_frame(), outside.named(data / "records" / "p695", component)
    scales = outside.STEEL_COLLAPSE_SCALES[component]
    assert [outside.survives(client, frame, record, scale) for scale in scales] == [True, False]


@on_one_engine
def test_at_its_authors_period_the_steel_frame_has_their_drifts(client, data):
    """Computed with their model. Under this record, 3 % on the period moves a storey's drift by a fifth."""
    frame = outside.steel_frame(their_hinges=True, stiffness_ratio=outside.SAME_PERIOD_STIFFNESS_RATIO)
    assert client.modes(frame).modes[0].period_s == pytest.approx(outside.STEEL_PERIODS[0], rel=0.005)
    assert outside.steel_drifts(client, frame, data / "records" / "p695") == pytest.approx(
        outside.STEEL_DRIFTS, rel=0.07
    )
