"""EstimateUncertainty: models drawn about the frame, each traced under a few records, set against its own IDA."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing
from math import exp

from sidesway.v1.history_pb2 import RunSettings
from sidesway.v1.ida_pb2 import IdaResult, IdaStart, RunIdaRequest
from sidesway.v1.psda_pb2 import RunPsdaRequest
from sidesway.v1.uncertainty_pb2 import EstimateUncertaintyRequest, EstimateUncertaintyResponse, UncertaintyResult
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.hunt_and_fill import HuntAndFill, rounded
from sidesway_server.model.notes import Notes
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.procedures.engines import ENGINES
from sidesway_server.procedures.ida import run_ida
from sidesway_server.procedures.ida.intensity import MeasuredRecord
from sidesway_server.procedures.ida.limit_states import COLLAPSE, CP, IO
from sidesway_server.procedures.ida.tracing import Hunt
from sidesway_server.procedures.psda import run_psda
from sidesway_server.procedures.psda.site_hazard import resolve_hazard
from sidesway_server.procedures.spectra import resolve_motions
from sidesway_server.procedures.uncertainty.drawn import Draw, Tally
from sidesway_server.procedures.uncertainty.parameters import (
    check_dispersions,
    deal_records,
    draw_scores,
    resolve_dispersions,
    traces_of,
)
from sidesway_server.procedures.uncertainty.summary import add_effects, add_limit_states, note_sample
from sidesway_server.workers.interface import Workers

MOST_TRACES = 50_000
_USUAL_SAMPLES = 100
_USUAL_RECORDS_EACH = 3


def _ida_request(request: EstimateUncertaintyRequest) -> RunIdaRequest:
    shared = RunIdaRequest.DESCRIPTOR.fields_by_name
    return RunIdaRequest(**{field.name: value for field, value in request.ListFields() if field.name in shared})


def _start(request: EstimateUncertaintyRequest, nominal: IdaStart, traces: int) -> EstimateUncertaintyResponse:
    """Also refuses a hazard that does not suit the intensity measure, before any run."""
    event, notes = EstimateUncertaintyResponse(start=nominal), Notes()
    if request.HasField("hazard"):
        measure = IdaResult(intensity_measure=nominal.intensity_measure, period_s=nominal.period_s)
        resolve_hazard(request.hazard, measure, notes)
    event.start.runs += traces * (nominal.runs // nominal.records)
    return event


def _same_hunt(request: EstimateUncertaintyRequest, ida: IdaResult) -> Hunt:
    """The drawn models are run at the intensities of the frame as given, for as long as their outcomes agree."""
    used, given = ida.hunt_and_fill, request.hunt_and_fill
    hurries = not given.HasField("step_g") and not given.HasField("step_increase_g")
    return Hunt(
        HuntAndFill(used.first_sa_g, used.step_g, used.step_increase_g, used.resolution, used.max_runs, hurries)
    )


def _nominal_result(ida: IdaResult, tally: Tally) -> UncertaintyResult:
    result = UncertaintyResult(
        frame_name=ida.frame_name,
        intensity_measure=ida.intensity_measure,
        period_s=ida.period_s,
        average_periods_s=ida.average_periods_s,
        records=[curve.record for curve in ida.curves],
        engine=ida.engine,
        engine_check=ida.engine_check if ida.HasField("engine_check") else None,
    )
    for index, curve in enumerate(ida.curves):
        tally.add(curve.runs, curve.capacities)
        if curve.capacities:
            result.nominal.add(record=index, sa_g=[each.sa_g for each in curve.capacities])
    return result


async def estimate_uncertainty(
    request: EstimateUncertaintyRequest, workers: Workers
) -> AsyncGenerator[EstimateUncertaintyResponse, None]:
    check_dispersions(request.dispersions)
    motions = await asyncio.to_thread(resolve_motions, request.records)
    samples, each = request.samples or _USUAL_SAMPLES, request.records_per_sample or _USUAL_RECORDS_EACH
    if (traces := traces_of(samples, len(motions), each)) > MOST_TRACES:
        raise InvalidInput(
            "samples",
            f"That makes {traces:,} pairs of a model and a record, and the limit is {MOST_TRACES:,}: draw fewer.",
        )

    async with aclosing(run_ida(_ida_request(request), workers)) as events:
        async for event in events:
            if event.HasField("start"):
                yield _start(request, event.start, traces)
            elif event.HasField("run"):
                yield EstimateUncertaintyResponse(run=event.run)
    ida, tally = event.result, Tally()
    result, notes = _nominal_result(ida, tally), Notes(list(ida.assumptions), list(ida.warnings))
    hazard, rates = None, {}
    if request.HasField("hazard") and result.nominal:
        hazard, psda = resolve_hazard(request.hazard, ida, notes), RunPsdaRequest(ida=ida, hazard=request.hazard)
        risk = await run_psda(psda, workers)
        rates = {state.limit_state: state.annual_rate for state in risk.limit_states if state.HasField("annual_rate")}
        for warning in risk.warnings:
            notes.warn(warning)

    model = await asyncio.to_thread(resolve_frame, request.frame, Notes(), nonlinear=True)
    dispersions = await asyncio.to_thread(resolve_dispersions, request.dispersions, model, notes)
    scores = draw_scores(samples, request.seed)
    # Rounded, so that every machine draws the same models, and finds their runs in a shared store.
    factors = [{name: rounded(exp(by * scores[name][n])) for name, by in dispersions.items()} for n in range(samples)]
    engine = next(engine for engine, value in ENGINES.items() if value == ida.engine)
    draw = Draw(model, factors, deal_records(samples, len(motions), each, request.seed), engine)
    result.models.extend(await draw.stand(workers))

    records = [MeasuredRecord(c.record, m, c.unscaled_sa_g) for c, m in zip(ida.curves, motions, strict=True)]
    limits = {
        IO: ida.limit_drifts.io_drift_ratio,
        CP: ida.limit_drifts.cp_drift_ratio,
        COLLAPSE: ida.collapse_drift_ratio,
    }
    settings = RunSettings(floor_accelerations=False)
    settings.MergeFrom(request.settings)
    tracing = draw.trace(result.models, records, _same_hunt(request, ida), settings, limits, tally, workers)
    async with aclosing(tracing) as runs:
        async for run in runs:
            yield EstimateUncertaintyResponse(run=run)

    note_sample(result, tally, notes)
    await asyncio.to_thread(add_limit_states, result, tally, hazard, rates, notes)
    await asyncio.to_thread(add_effects, result, dispersions, scores, notes)
    for drawn, own in zip(result.models, factors, strict=True):
        drawn.factors.extend(own[parameter.name] for parameter in result.parameters)
    result.seed, result.runs, result.failed_runs = request.seed, tally.runs, tally.failed_runs
    result.fallen_models = sum(bool(drawn.fall) for drawn in result.models)
    result.assumptions.extend(notes.assumptions)
    result.warnings.extend(notes.warnings)
    yield EstimateUncertaintyResponse(result=result)
