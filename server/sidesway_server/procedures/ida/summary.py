"""What the curves of an IDA say together: capacities, fractile curves and drift profiles."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sidesway.v1 import history_pb2, ida_pb2
from sidesway.v1.ida_pb2 import CapacitySummary, DriftProfile, FractileCurve, IdaResult, LimitState
from sidesway_server.formulas.capacities import Capacities
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.ida.limit_states import (
    COLLAPSE,
    Limits,
    Reading,
    note_curves,
    note_limits,
    note_tracing,
    read_curve,
)
from sidesway_server.procedures.ida.member_failures import note_member_failures

_FRACTIONS = (0.16, 0.5, 0.84)


def _capacity_summary(readings: Sequence[Reading], state: LimitState.ValueType, limits: Limits) -> CapacitySummary:
    capacities = Capacities.of([reading.reach(state, limits) for reading in readings])
    low, median, high = map(capacities.fractile, _FRACTIONS)
    return CapacitySummary(
        limit_state=state,
        p16_sa_g=low,
        median_sa_g=median,
        p84_sa_g=high,
        censored=int(capacities.censored.sum()),
        resting_on_non_convergence=sum(each.capacity(state, limits).rests_on_non_convergence for each in readings),
    )


def _keep_in_order(summaries: Sequence[CapacitySummary]) -> None:
    """Each record's capacities are in order, but censoring weighs the records differently for each limit state."""
    for later, earlier in pairwise(reversed(summaries)):
        for field in ("p16_sa_g", "median_sa_g", "p84_sa_g"):
            if 0 < getattr(later, field) < getattr(earlier, field):
                setattr(earlier, field, getattr(later, field))


def _fractile_curves(readings: Sequence[Reading], collapse_drift: float) -> list[FractileCurve]:
    curves = [FractileCurve(fraction=fraction, drift_ratios=[0.0], sa_g=[0.0]) for fraction in _FRACTIONS]
    growing = list(curves)
    for hundredths in (0.25, 0.5, *range(1, 21), *range(22, 101, 2)):
        drift = round(collapse_drift * hundredths / 100, 12)
        capacities = Capacities.of([reading.curve.first_reach(drift) for reading in readings])
        for curve in list(growing):
            if (intensity := capacities.fractile(curve.fraction)) is None:
                growing.remove(curve)
            else:
                curve.drift_ratios.append(drift)
                curve.sa_g.append(intensity)
    return curves


def _storey_drifts(reading: Reading, intensity: float) -> list[float]:
    by_run = np.array([list(run.result.peak_drift_ratios) for run in reading.survivors])
    return [float(np.interp(intensity, reading.curve.intensities, [0.0, *drifts])) for drifts in by_run.T]


def _drift_profiles(readings: Sequence[Reading]) -> list[DriftProfile]:
    capacities, profiles = Capacities.of([reading.curve.end() for reading in readings]), []
    for fraction in _FRACTIONS:
        if (intensity := capacities.fractile(fraction)) is not None:
            standing = [each for each in readings if each.curve.intensities[-1] >= intensity * (1 - 1e-12)]
            drifts = np.median([_storey_drifts(each, intensity) for each in standing], axis=0)
            profiles.append(
                DriftProfile(
                    collapse_probability=fraction, sa_g=intensity, drift_ratios=drifts.tolist(), records=len(standing)
                )
            )
    return profiles


def summarise(result: IdaResult, limits: Limits, notes: Notes) -> None:
    """Completes a result that holds its curves."""
    outcomes = [run.result.outcome for curve in result.curves for run in curve.runs]
    result.runs = len(outcomes)
    result.failed_runs = outcomes.count(history_pb2.OUTCOME_FAILED)
    result.not_converged_runs = outcomes.count(history_pb2.OUTCOME_NOT_CONVERGED)
    readings = [reading for reading in map(read_curve, result.curves) if reading]
    note_limits(limits, notes)
    note_curves(result.curves, readings, limits, notes)
    note_member_failures(result.curves, notes)
    if result.tracing == ida_pb2.TRACING_HUNT_AND_FILL:
        note_tracing(readings, result.hunt_and_fill.resolution, notes)
    else:
        notes.assume("With fixed levels, a capacity is known only as closely as the levels are spaced.")
    if readings:
        result.capacities.extend(_capacity_summary(readings, state, limits) for state in limits)
        _keep_in_order(result.capacities)
        result.fractiles.extend(_fractile_curves(readings, limits[COLLAPSE]))
        result.drift_profiles.extend(_drift_profiles(readings))
    result.unmodelled_failures.extend(sorted(notes.unmodelled))
    result.assumptions.extend(notes.assumptions)
    result.warnings.extend(notes.warnings)
