"""Immediate occupancy comes no later than collapse prevention, nor that than collapse."""

from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

import sidesway
from sidesway.v1.ida_pb2 import TRACING_HUNT_AND_FILL, TRACING_STRIPES
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.ida.limit_states import COLLAPSE, CP, IO, read_curve
from sidesway_server.procedures.ida.summary import summarise
from sidesway_server.procedures.psda.curves import ordered_curves
from tests.support.ida_results import table
from tests.support.portals import shaking
from tests.support.random_frames import lopsided_frame

pytestmark = pytest.mark.filterwarnings("ignore::sidesway.SideswayWarning")

LIMITS = {IO: 0.02, CP: 0.06, COLLAPSE: 0.1}
STEPS = st.lists(st.tuples(st.floats(0.05, 1), st.floats(1e-4, 0.04)), min_size=1, max_size=8)


def in_order(values):
    return list(values) == sorted(values)


@given(st.lists(STEPS, min_size=1, max_size=6))
def test_any_curves(records):
    ida = table([dict(zip(*map(accumulate, zip(*steps, strict=True)), strict=True)) for steps in records])
    curves = ordered_curves(ida, LIMITS[COLLAPSE])
    for reading in map(read_curve, curves):
        assert in_order([reading.capacity(state, LIMITS).sa_g for state in LIMITS])
    del ida.curves[:]
    ida.curves.extend(curves)
    summarise(ida, LIMITS, Notes())
    for field in ("p16_sa_g", "median_sa_g", "p84_sa_g"):
        assert in_order([getattr(each, field) for each in ida.capacities if each.HasField(field)])


@pytest.mark.parametrize("seed", range(3))
def test_random_frames(client, seed):
    ida = client.ida(lopsided_frame(seed), [shaking(seed, 2, 0.02)], hunt_and_fill={"max_runs": 6}, check_runs=0)
    assert in_order([capacity.sa_g for capacity in ida.curves[0].capacities])


@pytest.mark.parametrize("tracing", [TRACING_HUNT_AND_FILL, TRACING_STRIPES])
def test_a_stiff_frame_whose_curve_flattens_at_a_small_drift(client, tracing):
    """As a wall's does: the slope is gone at 0.4 % drift, and 2 % comes only later."""
    curve = {1: 0.001, 3: 0.004, 4: 0.015, 5: 0.05, 6: 0.1}
    response = client.psda(table([curve, curve], tracing=tracing), sidesway.power_law(1e-4, -2))
    occupancy, prevention, collapse = (state.annual_rate for state in response.limit_states)
    assert occupancy == prevention > collapse
    assert any("`io` is taken at `cp`" in warning for warning in response.warnings)


def test_the_wall_under_a_real_record(client, frame, data):
    records = sidesway.load_records(data / "records" / "p695" / "RSN960_NORTHR_LOS270.AT2")
    ida = client.ida(frame("faults/wall"), records, hunt_and_fill={"max_runs": 6}, engine="compiled")
    assert in_order([capacity.sa_g for capacity in ida.curves[0].capacities])
    assert any("`io` is taken at `cp`" in warning for warning in ida.warnings)
    assert any("survives past a member's failure" in warning for warning in ida.warnings)
