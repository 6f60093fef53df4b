"""RunPsda: fragilities and annual rates from anyone's IDA curves and a site's hazard, and the P695 verdict."""

import asyncio
from collections.abc import Sequence

import numpy as np

from sidesway.v1 import frame_pb2, ida_pb2
from sidesway.v1.ida_pb2 import IdaCurve, IdaResult, LimitDrifts
from sidesway.v1.psda_pb2 import HazardCurve, RunPsdaRequest, RunPsdaResponse
from sidesway_server.engine.history import COLLAPSE_DRIFT
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.hazard import HazardFunction
from sidesway_server.formulas.hunt_and_fill import HuntAndFill, rounded
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.ida.limit_states import (
    COLLAPSE,
    Limits,
    Reading,
    note_curves,
    note_limits,
    note_tracing,
    read_curve,
    resolve_limits,
    usual_drifts,
)
from sidesway_server.procedures.psda.curves import find_tracing, ordered_curves
from sidesway_server.procedures.psda.p695_verdict import compare_with_site, p695_verdict
from sidesway_server.procedures.psda.risk import RESAMPLES, Setting, StripeRisk, TracedRisk
from sidesway_server.procedures.psda.site_hazard import period_of, resolve_hazard
from sidesway_server.workers.interface import Workers

MOST_DRIFTS = 1000
_FEW_RECORDS = 7
_LIGHT_COUNT, _LIGHT_BYTES = 200, 2**20


def _limits(request: RunPsdaRequest) -> Limits:
    ida, given = request.ida, LimitDrifts()
    given.MergeFrom(ida.limit_drifts)
    given.MergeFrom(request.limit_drifts)
    usual = usual_drifts(concrete=ida.material == frame_pb2.MATERIAL_CONCRETE)
    return resolve_limits(given, usual, ida.collapse_drift_ratio or COLLAPSE_DRIFT)


def _demand_drifts(request: RunPsdaRequest, collapse_drift: float) -> list[float]:
    if len(request.drift_ratios) > MOST_DRIFTS:
        raise InvalidInput("drift_ratios", f"There are too many drifts: the limit is {MOST_DRIFTS:,}.")
    usual = np.geomspace(min(0.001, collapse_drift / 10), collapse_drift, 41)
    return sorted(set(request.drift_ratios or map(rounded, usual)))


def _hazard_used(hazard: HazardFunction, ida: IdaResult, curves: Sequence[IdaCurve]) -> HazardCurve:
    intensities = np.exp(hazard.log_intensities)
    if hazard.is_power_law:
        highest = min(2 * max(curve.runs[-1].sa_g for curve in curves), 1000)
        intensities = np.geomspace(highest / 300, highest, 51)
    return HazardCurve(
        sa_g=intensities.tolist(),
        annual_rates=hazard.rate(intensities).tolist(),
        intensity_measure=ida.intensity_measure,
        period_s=period_of(ida),
    )


def _note_sample(readings: Sequence[Reading], notes: Notes) -> None:
    if len(readings) < _FEW_RECORDS:
        notes.warn(
            f"With fewer than {_FEW_RECORDS} records the dispersions and rates are rough, and their intervals too "
            "narrow: use 20 or more."
        )


def _assess(request: RunPsdaRequest) -> RunPsdaResponse:
    ida, limits, notes = request.ida, _limits(request), Notes(warnings=list(request.ida.warnings))
    curves = ordered_curves(ida, limits[COLLAPSE])
    hazard, drifts = resolve_hazard(request.hazard, ida, notes), _demand_drifts(request, limits[COLLAPSE])
    tracing, read = find_tracing(ida, curves, notes), [read_curve(curve) for curve in curves]
    readings = [reading for reading in read if reading]
    if not readings:
        raise InvalidInput("ida.curves", "Every run of the IDA failed, so it says nothing: run it again.")
    note_limits(limits, notes)
    note_curves(curves, readings, limits, notes)
    _note_sample(readings, notes)
    curves = [curve for curve, reading in zip(curves, read, strict=True) if reading]

    setting = Setting(hazard, limits, request.confidence or 0.9, request.seed, notes)
    risk: TracedRisk | StripeRisk = TracedRisk(readings, setting)
    if tracing == ida_pb2.TRACING_STRIPES:
        risk = StripeRisk(curves, readings, setting)
        notes.assume(
            "Each run of a stripe counts for itself. The fractions are taken as zero below the lowest stripe, linear "
            "in ln Sa between stripes, and constant above the highest."
        )
    else:
        note_tracing(readings, ida.hunt_and_fill.resolution or HuntAndFill().resolution, notes)
    notes.assume(
        f"The intervals come from {RESAMPLES:,} resamples of the records, and leave out any uncertainty in the hazard "
        "or the model."
    )
    response = RunPsdaResponse(
        hazard=_hazard_used(hazard, ida, curves), tracing=tracing, records=len(readings), confidence=setting.confidence
    )
    for state in limits:
        response.limit_states.append(risk.limit_state(state))
        resting = sum(reading.capacity(state, limits).rests_on_non_convergence for reading in readings)
        response.limit_states[-1].resting_on_non_convergence = resting
    for drift in drifts:
        if (rate := risk.demand_rate(drift)) is not None:
            response.demand_hazard.drift_ratios.append(drift)
            response.demand_hazard.annual_rates.append(rate)
    if request.HasField("p695") and (verdict := p695_verdict(request.p695, ida, curves, readings, notes)):
        compare_with_site(verdict, request.p695, ida, hazard, notes)
        response.p695.CopyFrom(verdict)
        if tracing == ida_pb2.TRACING_STRIPES:
            notes.warn("With stripes, the FEMA P695 margin is too low by up to the spacing of the levels.")
    response.assumptions.extend(notes.assumptions)
    response.warnings.extend(notes.warnings)
    return response


async def run_psda(request: RunPsdaRequest, workers: Workers) -> RunPsdaResponse:
    # The usual study is done before a worker would have imported what it needs.
    if max(len(request.ida.curves), len(request.drift_ratios)) <= _LIGHT_COUNT and request.ByteSize() <= _LIGHT_BYTES:
        return await asyncio.to_thread(_assess, request)
    return await workers.call(_assess, request)
