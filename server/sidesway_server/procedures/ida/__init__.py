"""RunIda: the intensity measure, the tracing of each record, its limit states, and the summary of all."""

import asyncio
from collections.abc import AsyncGenerator, Sequence
from contextlib import aclosing

import numpy as np

from sidesway.v1 import ida_pb2
from sidesway.v1.history_pb2 import RunResult, RunSettings
from sidesway.v1.ida_pb2 import (
    IdaCurve,
    IdaResult,
    IdaRun,
    IdaStart,
    LimitDrifts,
    MedianSpectrum,
    RunIdaRequest,
    RunIdaResponse,
)
from sidesway.v1.record_pb2 import Record
from sidesway_server.engine.history import COLLAPSE_DRIFT
from sidesway_server.engine.modes import Modes
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.hunt_and_fill import HuntAndFill, rounded
from sidesway_server.formulas.p695 import SPECTRUM_PERIODS
from sidesway_server.formulas.spectra import geometric_mean, oscillator_peaks
from sidesway_server.model.describe import MATERIALS
from sidesway_server.model.motion import Motion
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.frame import note_damping
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.model.structure import Material, Model
from sidesway_server.procedures.design_forces import approximate_period, design_period
from sidesway_server.procedures.engines import ENGINES, choose_engine, note_springs
from sidesway_server.procedures.ida.engine_check import Check
from sidesway_server.procedures.ida.intensity import (
    Measure,
    MeasuredRecord,
    describe_measure,
    measure_kind,
    measure_records,
    resolve_measure,
)
from sidesway_server.procedures.ida.limit_states import (
    COLLAPSE,
    CP,
    IO,
    Limits,
    note_usual_drifts,
    read_curve,
    resolve_limits,
    usual_drifts,
)
from sidesway_server.procedures.ida.member_failures import member_failure_intensity
from sidesway_server.procedures.ida.overloads import note_overloads
from sidesway_server.procedures.ida.rough_capacity import rough_capacity
from sidesway_server.procedures.ida.summary import summarise
from sidesway_server.procedures.ida.tracing import Hunt, Plan, Stripes, Trace, trace_records
from sidesway_server.procedures.member_failure import lingering_members
from sidesway_server.procedures.modes import modes_under_gravity
from sidesway_server.procedures.record_names import check_names, some_of
from sidesway_server.procedures.spectra import resolve_motions
from sidesway_server.procedures.spectra.batches import for_each_motion
from sidesway_server.procedures.steps import check_steps
from sidesway_server.procedures.symmetry import note_polarity
from sidesway_server.workers.interface import Workers

MOST_RUNS = 100
_USUAL = HuntAndFill()
_MOST_BYTES = 128 * 2**20


def _check_levels(request: RunIdaRequest) -> None:
    if len(request.levels_g) > MOST_RUNS:
        raise InvalidInput(
            "levels_g", f"There are {len(request.levels_g)} levels: the limit is {MOST_RUNS} runs a record."
        )
    if request.levels_g and request.hunt_and_fill.ListFields():
        raise InvalidInput(
            "hunt_and_fill", "Fixed levels are run in place of hunting and filling: give one or the other."
        )


def check_result_size(model: Model, records: Sequence[Record], runs_each: int, settings: RunSettings) -> None:
    per_run = 250 + 8 * model.storeys * (2 + settings.floor_accelerations)
    size = runs_each * sum(per_run + len(record.name.encode()) for record in records)
    if size > _MOST_BYTES:
        raise InvalidInput(
            "records",
            f"The result would take {size / 2**20:.0f} MiB, and a message holds 128 MiB: send fewer records at a time.",
        )


def _hunt_rule(given: ida_pb2.HuntAndFill, model: Model, modes: Modes, measure: Measure, limits: Limits) -> HuntAndFill:
    """By default the first run is elastic, and the hunt passes the expected capacity a third into the budget."""
    max_runs = given.max_runs or _USUAL.max_runs
    rough = rough_capacity(model, modes.periods[0], modes.shapes[0], limits[COLLAPSE])
    ratio, steps = measure.usual_ratio(modes.periods[0]), min(max(max_runs // 4, 1), 3)
    step = given.step_g or rounded(min(max(1.1 * ratio * rough.collapse / (steps * (steps + 3) / 4), 1e-4), 100), 2)
    first = given.first_sa_g or rounded(max(min(step / 20, ratio * rough.yielding / 10), 1e-5), 1)
    increase = given.step_increase_g if given.HasField("step_increase_g") else step / 2
    hurries = not given.HasField("step_g") and not given.HasField("step_increase_g")
    return HuntAndFill(first, step, increase, given.resolution or _USUAL.resolution, max_runs, hurries)


def _spectrum(motion: Motion, periods: Sequence[float]) -> list[float]:
    return [oscillator_peaks(motion.accelerations, motion.dt, period)[0] for period in periods]


async def _normalised_spectrum(
    records: Sequence[Record], motions: Sequence[Motion], own: Sequence[float], workers: Workers
) -> MedianSpectrum:
    periods = sorted({*SPECTRUM_PERIODS, *(period for period in own if 0.01 <= period <= 100)})
    factors = np.array([record.normalisation_factor or 1.0 for record in records])
    spectra = np.array(await for_each_motion(_spectrum, motions, periods, workers)).T
    medians = [rounded(max(geometric_mean(factors * values), 1e-20), 8) for values in spectra]
    return MedianSpectrum(periods_s=periods, sa_g=medians)


def _curve(trace: Trace, record: Record, limits: Limits, *, lingering: bool) -> IdaCurve:
    curve = IdaCurve(
        record=record.name,
        runs=trace.runs(),
        unscaled_sa_g=trace.record.intensity,
        normalisation_factor=record.normalisation_factor or None,
    )
    if reading := read_curve(curve):
        curve.capacities.extend(reading.capacity(state, limits) for state in limits)
        if lingering and (intensity := member_failure_intensity(reading)):
            curve.member_failure_sa_g = intensity
    return curve


def _note_setting(model: Model, measure: Measure, records: Sequence[MeasuredRecord], notes: Notes) -> None:
    note_damping(model, notes)
    note_polarity(model, notes)
    notes.assume(f"The intensity is {describe_measure(measure.kind, measure.period)}; any Sa is at 5 % damping.")
    if model.material is Material.UNKNOWN and not model.infills:
        notes.assume("The frame's material is not stated, so the default limit drifts are those of steel.")
    strengths = [member.properties.strengths for member in model.members] + [brace.strengths for brace in model.braces]
    if not model.infills and not any(strengths):
        notes.warn("An elastic frame reaches any drift if shaken hard enough: its `cp` and `collapse` mean nothing.")
    names: dict[str, list[str]] = {}
    for record in records:
        names.setdefault(record.motion.digest, []).append(record.name)
    if repeats := [name for same in names.values() for name in same[1:]]:
        notes.warn(f"The motion of an earlier record is repeated by {some_of(repeats)}, and so counts twice.")


def _blank_result(request: RunIdaRequest, model: Model, modes: Modes, measure: Measure, limits: Limits) -> IdaResult:
    return IdaResult(
        frame_name=request.frame.name,
        intensity_measure=measure.kind,
        period_s=measure.period,
        average_periods_s=measure.periods if measure.kind == ida_pb2.INTENSITY_MEASURE_AVERAGE_SA else (),
        first_period_s=modes.periods[0],
        design_period_s=design_period(request.frame.design, model, modes.periods[0]),
        approximate_period_s=approximate_period(model),
        tracing=ida_pb2.TRACING_STRIPES if request.levels_g else ida_pb2.TRACING_HUNT_AND_FILL,
        limit_drifts=LimitDrifts(io_drift_ratio=limits[IO], cp_drift_ratio=limits[CP]),
        collapse_drift_ratio=limits[COLLAPSE],
        material=MATERIALS[model.material],
    )


async def run_ida(request: RunIdaRequest, workers: Workers) -> AsyncGenerator[RunIdaResponse, None]:
    measure_kind(request)
    _check_levels(request)
    check_names((record.name for record in request.records), "records[{}].name")
    notes, motions = Notes(), await asyncio.to_thread(resolve_motions, request.records)
    check_steps(motions, "records[{}]", request.settings)
    model = await asyncio.to_thread(resolve_frame, request.frame, notes, nonlinear=True)
    lingering = bool(lingering_members(model))
    settings = RunSettings(floor_accelerations=False, track_members=lingering or None)
    settings.MergeFrom(request.settings)
    usual = usual_drifts(concrete=model.material is Material.CONCRETE, infilled=bool(model.infills))
    limits = resolve_limits(request.limit_drifts, usual, settings.collapse_drift_ratio or COLLAPSE_DRIFT)
    note_usual_drifts(request.limit_drifts, model, notes)
    levels = tuple(sorted(set(request.levels_g)))
    runs_each = len(levels) or request.hunt_and_fill.max_runs or _USUAL.max_runs
    check_result_size(model, request.records, runs_each, settings)

    engine = await choose_engine(request.engine, workers, notes, shaking=True)
    note_springs(model, engine, notes)
    modes = await modes_under_gravity(model, 1, engine, workers, notes)
    check_steps(motions, "records[{}]", settings, modes.periods)
    measure = resolve_measure(request, modes.periods[0])
    records = await measure_records(request.records, motions, measure.periods, workers)
    await asyncio.to_thread(_note_setting, model, measure, records, notes)
    await note_overloads(model, modes, engine, workers, notes)
    result = _blank_result(request, model, modes, measure, limits)
    result.engine = ENGINES[engine]
    plan: Plan = Stripes(levels)
    if not levels:
        rule = await asyncio.to_thread(_hunt_rule, request.hunt_and_fill, model, modes, measure, limits)
        plan, used = Hunt(rule), result.hunt_and_fill
        used.max_runs, used.resolution = rule.max_runs, rule.resolution
        used.first_sa_g, used.step_g, used.step_increase_g = rule.first, rule.step, rule.step_increase
    yield RunIdaResponse(
        start=IdaStart(
            records=len(records),
            runs=runs_each * len(records),
            intensity_measure=measure.kind,
            period_s=measure.period,
            warnings=notes.warnings,
        )
    )

    async def run(record: MeasuredRecord, level: float) -> RunResult:
        return await workers.run(model, record.motion, record.scale(level), settings, engine)

    traces, curves = [Trace(index, record, plan) for index, record in enumerate(records)], {}
    check = Check(request, model, engine, workers)
    own_periods = (measure.period, modes.periods[0])
    spectrum = asyncio.create_task(_normalised_spectrum(request.records, motions, own_periods, workers))
    try:
        async with aclosing(check.follow(traces, settings, trace_records(traces, run, workers))) as events:
            async for event in events:
                if isinstance(event, IdaRun):
                    yield RunIdaResponse(run=event)
                else:
                    curves[event.index] = _curve(event, request.records[event.index], limits, lingering=lingering)
                    yield RunIdaResponse(curve=curves[event.index])
        result.normalised_spectrum.CopyFrom(await spectrum)
    finally:
        spectrum.cancel()
        await asyncio.gather(spectrum, return_exceptions=True)
    check.report(result, notes)
    result.curves.extend(curves[index] for index in range(len(records)))
    await asyncio.to_thread(summarise, result, limits, notes)
    yield RunIdaResponse(result=result)
