"""Every RPC, through both clients, on an embedded server, a remote one and Dask."""

from collections import Counter
from functools import cache
from math import exp, pi, sqrt

import numpy as np
import pytest

import sidesway
from sidesway.v1 import behaviour_factor_pb2, service_pb2
from tests.support.jobs import endless, run_ids, shaking, small_frame, suite
from tests.support.portals import HEIGHT, MODULUS, G, portal, section

STIFFNESS = 24 * MODULUS * 1e-4 / HEIGHT**3
UNSIZED = """
storey_heights: [3.2 m]
bay_widths: [5 m]
area_loads: {dead: [6 kPa], live: [2 kPa], gravity_width: 4 m, mass_width: 6 m}
design: {seismic_coefficient: 0.1, steel: {grade: S275}}
"""
CALLS = {
    "AnalyzeModes": lambda client: client.modes(small_frame()),
    "ComputeSpectra": lambda client: client.spectra(suite(2), periods_s=[0.2, 1]),
    "RunTimeHistory": lambda client: client.history(small_frame(), shaking(0), scale=4, hinge_histories=True),
    "RunIda": lambda client: client.ida(small_frame(), suite(2), hunt_and_fill={"max_runs": 6}),
    "RunPsda": lambda client: client.psda(reference(client, "RunIda"), sidesway.power_law(1e-4, -2)),
    "ComputeStoreyStiffness": lambda client: client.stiffness(small_frame(), code="nzs_1170_5"),
    "RunPushover": lambda client: client.pushover(small_frame(), pattern="uniform", roof_drift_ratio=0.02),
    "RunConnectionTest": lambda client: client.connection_test(
        beam={"steel": {"shape": "W24X76", "grade": "A992"}},
        column={"steel": {"shape": "W14X257", "grade": "A992"}},
        protocol="monotonic",
        max_drift_ratio=0.02,
    ),
    "ComputeBehaviourFactor": lambda client: client.behaviour_factor(small_frame()),
    "EstimateUncertainty": lambda client: client.uncertainty(
        small_frame(), suite(2), samples=2, seed=3, hunt_and_fill={"max_runs": 4}, check_runs=0
    ),
    "SizeFrame": lambda client: client.size(sidesway.parse_frame(UNSIZED)),
}


@cache
def reference(client, rpc):
    return CALLS[rpc](client)


@pytest.mark.parametrize(
    "rpc", [method.name for method in service_pb2.DESCRIPTOR.services_by_name["SideswayService"].methods]
)
def test_the_answer_is_the_same_to_the_last_bit(anywhere, client, rpc):
    answer = CALLS[rpc](anywhere)
    assert answer == reference(client, rpc)
    assert answer.assumptions
    assert anywhere.versions().keys() == {"sidesway", "openseespy", "python"}


def test_an_oscillator_has_its_stiffness_and_period(anywhere):
    periods = sidesway.columns(anywhere.modes(portal(), count=np.int64(1)).modes)["period_s"]
    assert periods == pytest.approx([2 * pi * sqrt(5e5 / G / STIFFNESS)], rel=1e-3)
    assert anywhere.stiffness(portal()).storeys[0].stiffness_n_per_m == pytest.approx(STIFFNESS, rel=1e-3)


def test_numpy_goes_in_and_comes_out(anywhere):
    """A step of ground acceleration takes an oscillator to 1 + exp(-πζ/√(1 - ζ²)) times its static sway."""
    step = sidesway.record("step", np.float32(2**-9), np.full(512, 0.125, dtype=np.float32))
    frame = portal(damping={"ratio": 0.05})
    response = anywhere.history(frame, step, scale=np.float64(2), histories=np.True_)
    times = sidesway.arrays(response.histories)["times_s"]
    sways = sidesway.columns(response.histories.floors)["displacements_m"]
    assert sways.shape == (1, len(times)) and sways.dtype == np.float64
    overshoot = 1 + exp(-pi * 0.05 / sqrt(1 - 0.05**2))
    assert np.abs(sways).max() == pytest.approx(overshoot * 0.25 * 5e5 / STIFFNESS, rel=0.01)
    spectrum = sidesway.columns(anywhere.spectra(step, periods_s=np.array([0.3, 0.5])).records)["sa_g"]
    assert spectrum == pytest.approx(np.full((1, 2), 0.125 * overshoot), rel=0.01)


def test_an_ida_streams_its_start_its_runs_its_curves_and_its_result(anywhere):
    runs, events = [], []
    levels = np.array([0.1, 0.2, 0.3])
    ida = anywhere.ida(small_frame(), iter(suite(2)), levels_g=levels, on_run=runs.append, on_event=events.append)
    kinds = [kind for event in events if (kind := event.WhichOneof("event")) != "heartbeat"]
    assert (kinds[0], kinds[-1], events[-1].result) == ("start", "result", ida)
    assert Counter(kinds) == {"start": 1, "run": 6, "curve": 2, "result": 1}
    assert sorted(run.id for run in runs) == run_ids(ida)
    assert all(run in [*ida.curves[0].runs, *ida.curves[1].runs] for run in runs)


def test_the_behaviour_factor_streams_each_run_once(anywhere):
    runs, frame = [], portal(section(1e-4, strength=1e5, area=100))
    result = anywhere.behaviour_factor(frame, shaking(0), resolution=0.2, on_run=runs.append)
    assert result.factors[-1].route == behaviour_factor_pb2.ROUTE_IDA
    assert len({run.id for run in runs}) == len(runs)
    assert len(result.records[0].runs) > 2 and all(run in runs for run in result.records[0].runs)


def test_a_wrong_field_is_named(anywhere):
    with pytest.raises(sidesway.InvalidInputError) as error:
        anywhere.ida(small_frame(), [shaking(0), sidesway.record("gap", 0.01, [0.1, np.nan])])
    assert error.value.field == "records[1].accelerations_g[1]"
    assert error.value.request_id
    with pytest.raises(sidesway.InvalidInputError, match="did you mean levels_g"):
        anywhere.ida(small_frame(), suite(1), levels=[0.1])
    with pytest.raises(sidesway.InvalidInputError, match="timeout"):
        anywhere.modes(small_frame(), timeout=0)


def test_a_frame_that_falls_under_gravity_has_its_own_error(anywhere):
    falling = portal(gravity={"leaning_loads_n": [2 * STIFFNESS * HEIGHT]}, modelling={"p_delta": True})
    with pytest.raises(sidesway.UnstableFrameError, match=r"[Ss]torey 1"):
        anywhere.ida(falling, suite(1))


def test_a_timeout_ends_the_call_and_frees_the_only_worker(anywhere):
    with pytest.raises(sidesway.DeadlineError):
        anywhere.ida(small_frame(), **endless(), timeout=0.5)
    assert anywhere.modes(small_frame(), timeout=60).modes


def test_a_callback_s_error_is_the_caller_s(anywhere):
    with pytest.raises(ZeroDivisionError):
        anywhere.ida(small_frame(), suite(1), on_run=lambda run: 1 / 0)
    assert anywhere.modes(small_frame()).modes
