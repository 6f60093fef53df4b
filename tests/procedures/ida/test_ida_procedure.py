import asyncio
from math import pi

import numpy as np
import pytest

import sidesway
from sidesway.errors import InvalidInputError
from sidesway.v1 import history_pb2, ida_pb2
from sidesway_server.procedures.ida import run_ida
from tests.support.portals import HEIGHT, G, portal, section, shaking
from tests.support.scripted import ScriptedWorkers, collapsed, completed, events_of, failed, stalled

FRAME = portal(section(1e-4, 1e5, area=100))
# A scripted record is known by its length, and brings the frame down above this peak ground acceleration.
CAPACITIES = {300: 0.5, 301: 0.9, 302: 1.4, 303: 0.7, 304: 2.0}


def request(count=5, **fields):
    values = shaking(duration=4).accelerations_g
    records = [sidesway.record(f"n{size}", 0.01, values[:size]) for size in list(CAPACITIES)[:count]]
    return sidesway.build(ida_pb2.RunIdaRequest, frame=FRAME, records=records, intensity_measure="pga", **fields)


def workers(instead=lambda share: None, size=1):
    """Curves that are straight up to 5 % drift at the capacity, but where `instead` of that share of it says."""

    def respond(model, motion, scale):
        share = round(scale * np.abs(motion.accelerations).max() / CAPACITIES[len(motion.accelerations)], 6)
        return instead(share) or (completed(0.05 * share) if share <= 1 else collapsed())

    return ScriptedWorkers(respond, size, seed=size)


def scripted(instead=lambda share: None, count=5, **fields):
    return events_of(run_ida(request(count, **fields), workers(instead)))[-1].result


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def test_capacities_fractiles_and_profiles_of_straight_curves():
    result, known = scripted(), np.array(list(CAPACITIES.values()))
    io, cp, collapse = np.array([[each.sa_g for each in curve.capacities] for curve in result.curves]).T
    assert io == pytest.approx(0.4 * known, rel=1e-4)
    assert (cp == collapse).all() and (collapse <= known).all() and (known <= 1.1 * collapse).all()
    assert (result.runs, result.failed_runs, result.not_converged_runs) == (60, 0, 0)
    summary, fractions = result.capacities[2], [0.16, 0.5, 0.84]
    assert [summary.p16_sa_g, summary.median_sa_g, summary.p84_sa_g] == pytest.approx(np.quantile(collapse, fractions))
    at_one_per_cent = [np.interp(0.01, each.drift_ratios, each.sa_g) for each in result.fractiles]
    assert at_one_per_cent == pytest.approx(0.2 * np.quantile(known, fractions), rel=1e-4)
    middle = result.drift_profiles[1]
    assert (middle.collapse_probability, middle.sa_g, middle.records) == (0.5, summary.median_sa_g, 3)
    assert middle.drift_ratios == pytest.approx([0.05 * middle.sa_g / 1.4], rel=1e-4)


@pytest.mark.parametrize("size", [2, 3, 16, 64])
@pytest.mark.parametrize("count", [1, 5])
def test_the_result_is_the_same_for_any_number_of_workers(size, count):
    """The curves weave and some runs fail, so that the runs made ahead of turn are often wrong guesses."""

    def erratic(share):
        return {0: failed(), 1: collapsed(), 2: completed(0.06)}.get(int(1e4 * share) % 11) if share > 0.3 else None

    one, many = workers(erratic), workers(erratic, size)
    alone, together = (events_of(run_ida(request(count), each)) for each in (one, many))
    result = together[-1].result
    assert result == alone[-1].result
    assert sorted(event.run.id for event in together if event.HasField("run")) == sorted(
        run.id for curve in result.curves for run in curve.runs
    )
    assert one.started == result.runs
    assert many.started > result.runs or size < 16
    assert many.running == 0


def test_runs_stream_before_their_curve_and_before_the_rest_have_run():
    async def follow():
        pool = workers(size=2)
        return [(event, pool.started) async for event in run_ida(request(), pool)]

    (start, started), *middle, (last, _) = asyncio.run(follow())
    assert (start.start.records, start.start.runs, started) == (5, 60, 0)
    assert middle[0][1] <= 5
    sent, finished = [], []
    for event, _ in middle:
        if event.HasField("run"):
            assert event.run.record not in [curve.record for curve in finished]
            sent.append(event.run)
        else:
            assert all(run in sent for run in event.curve.runs)
            finished.append(event.curve)
    assert sorted(finished, key=lambda curve: curve.record) == list(last.result.curves)


def test_closing_the_stream_cancels_its_runs():
    async def leave():
        pool = workers(size=4)
        stream = run_ida(request(), pool)
        await anext(stream), await anext(stream)
        before = pool.running
        await stream.aclose()
        return before, pool.running

    before, after = asyncio.run(leave())
    assert before > after == 0


def test_fixed_levels_are_all_run_and_a_resurrection_does_not_raise_the_capacity():
    result = scripted(lambda share: share > 1.5 and completed(0.09), count=1, levels_g=[0.8, 0.2, 0.6, 0.4, 0.2])
    [curve] = result.curves
    assert (result.tracing, result.HasField("hunt_and_fill")) == (ida_pb2.TRACING_STRIPES, False)
    assert [run.sa_g for run in curve.runs] == [0.2, 0.4, 0.6, 0.8]
    assert [run.result.peak_drift_ratio for run in curve.runs] == pytest.approx([0.02, 0.04, 0.1, 0.09])
    assert (curve.capacities[2].sa_g, curve.capacities[2].censored) == (0.4, False)


@pytest.mark.parametrize("drift", [0.01, 0.07])
def test_non_convergence_is_a_collapse_that_is_counted_and_doubted_at_a_small_drift(drift):
    result = scripted(lambda share: share > 1 and stalled(drift))
    assert [each.median_sa_g for each in result.capacities] == [each.median_sa_g for each in scripted().capacities]
    assert [each.resting_on_non_convergence for each in result.capacities] == [0, 5, 5]
    assert result.not_converged_runs >= 5
    assert warned(result, "rests on non-convergence")
    assert warned(result, "may be numerical") == (drift < 0.04)


@pytest.mark.parametrize(("levels", "censored"), [([0.2, 0.3, 0.45, 0.6], False), ([0.2, 0.3, 0.45], True)])
def test_a_failed_run_is_neither_a_collapse_nor_a_survival(levels, censored):
    result = scripted(lambda share: share in (0.4, 0.9) and failed(), count=1, levels_g=levels)
    collapse = result.curves[0].capacities[2]
    assert (collapse.sa_g, collapse.censored, result.failed_runs) == (0.3, censored, 2)
    assert warned(result, "neither collapse nor survival")


def test_when_every_run_fails_there_are_no_capacities():
    result = scripted(lambda share: failed(), count=2)
    assert (result.failed_runs, list(result.capacities), list(result.curves[0].capacities)) == (6, [], [])
    assert warned(result, "Every run failed")


def test_records_that_never_collapse_are_censored_not_dropped():
    result = scripted(hunt_and_fill={"max_runs": 6, "first_sa_g": 0.01, "step_g": 0.2, "step_increase_g": 0})
    assert [curve.capacities[2].censored for curve in result.curves] == [False, False, True, False, True]
    collapse = result.capacities[2]
    assert (collapse.censored, collapse.median_sa_g, collapse.HasField("p84_sa_g")) == (2, 0.81, False)
    assert warned(result, "never collapsed") and warned(result, "not bracketed")


def test_a_collapse_in_the_weakest_run_only_bounds_the_capacity():
    result = scripted(lambda share: collapsed(), count=1)
    assert result.curves[0].capacities[2].below_first_run
    assert not result.capacities[2].HasField("median_sa_g")
    assert warned(result, "weakest run collapsed")


@pytest.mark.parametrize(
    ("fields", "periods"),
    [
        ({}, lambda first: [first]),
        ({"intensity_measure": "pga"}, lambda first: [0]),
        ({"period_s": 1.2}, lambda first: [1.2]),
        ({"intensity_measure": "average_sa"}, lambda first: first * np.linspace(0.2, 3, 10)),
        ({"average_periods_s": [0.3, 2]}, lambda first: [0.3, 2]),
    ],
    ids=["sa_t1", "pga", "sa", "average_sa", "own average"],
)
def test_the_scaled_record_has_the_intensity_asked_for(client, fields, periods):
    record = shaking(duration=3)
    result = client.ida(FRAME, [record], levels_g=[0.05], **fields)
    [run] = result.curves[0].runs
    scaled = sidesway.record("scaled", record.dt_s, run.scale * np.array(record.accelerations_g))
    spectrum = client.spectra([scaled], periods_s=periods(result.first_period_s)).median_sa_g
    assert np.exp(np.log(spectrum).mean()) == pytest.approx(0.05, rel=1e-4)


def test_an_elastic_oscillator_reaches_a_drift_at_its_spectral_displacement(client):
    result = client.ida(portal(damping={"ratio": 0.05}), [shaking(duration=4)], levels_g=[1, 3])
    by_hand = 0.02 * HEIGHT * (2 * pi / result.first_period_s) ** 2 / G
    assert result.curves[0].capacities[0].sa_g == pytest.approx(by_hand, rel=0.01)
    assert warned(result, "An elastic frame")


@pytest.mark.parametrize("moment", [2e3, 2e6], ids=["very weak", "very strong"])
def test_the_steps_are_scaled_to_the_frame(client, moment):
    """The strengths are 0.005 and 5 times the weight."""
    gravity = {"leaning_loads_n": [5e5]}
    frame = portal(section(moment / 1e9, moment, area=100), modelling={"p_delta": True}, gravity=gravity)
    result = client.ida(frame, [shaking(duration=4)])
    runs, capacity = result.curves[0].runs, result.curves[0].capacities[2]
    lowest_collapse = min(run.sa_g for run in runs if run.result.outcome == history_pb2.OUTCOME_COLLAPSED)
    assert capacity.sa_g < lowest_collapse <= 1.1001 * capacity.sa_g
    assert runs[0].result.peak_base_shear_n < 0.5 * 4 * moment / HEIGHT


def test_a_real_ida_is_the_same_on_one_worker_and_on_two(client):
    records, fields = [shaking(1, 3), shaking(2, 3)], {"hunt_and_fill": {"max_runs": 6}}
    with sidesway.connect(workers=1, store=False) as single:
        assert single.ida(FRAME, records, **fields) == client.ida(FRAME, records, **fields)


def test_the_limit_drifts_follow_the_material_and_are_repeated(client, frame):
    def drifts(chosen, **fields):
        limits = client.ida(chosen, [shaking(duration=0.3)], levels_g=[0.001], **fields).limit_drifts
        return limits.io_drift_ratio, limits.cp_drift_ratio

    assert drifts(FRAME) == (0.02, 0.1)
    assert drifts(FRAME, settings={"collapse_drift_ratio": 0.06}, limit_drifts={"io_drift_ratio": 0.007}) == (
        0.007,
        0.06,
    )
    assert drifts(frame("concrete-portal")) == (0.01, 0.04)
    assert drifts(frame("six-storey-infilled")) == (0.005, 0.04)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"records": []}, "records"),
        ({"records": [shaking(), shaking()]}, "records[1].name"),
        ({"intensity_measure": "sa"}, "period_s"),
        ({"intensity_measure": "pga", "period_s": 1}, "period_s"),
        ({"intensity_measure": "sa_t1", "average_periods_s": [1]}, "average_periods_s"),
        ({"levels_g": [1], "hunt_and_fill": {"max_runs": 5}}, "hunt_and_fill"),
        ({"levels_g": [1, 0]}, "levels_g[1]"),
        ({"levels_g": np.arange(1, 102) / 100}, "levels_g"),
        ({"limit_drifts": {"cp_drift_ratio": 0.2}}, "limit_drifts.cp_drift_ratio"),
        ({"limit_drifts": {"io_drift_ratio": 0.05, "cp_drift_ratio": 0.03}}, "limit_drifts.io_drift_ratio"),
    ],
)
def test_bad_input_is_refused(client, fields, field):
    with pytest.raises(InvalidInputError) as caught:
        client.ida(**{"frame": FRAME, "records": [shaking()]} | fields)
    assert caught.value.field == field
