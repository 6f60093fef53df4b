"""ComputeSpectra: the response spectra and intensity measures of records."""

import asyncio
from collections.abc import Sequence

import numpy as np

from sidesway.v1.record_pb2 import Record
from sidesway.v1.spectra_pb2 import ComputeSpectraRequest, ComputeSpectraResponse, RecordSpectrum
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.spectra import USUAL_DAMPING, geometric_mean, ground_peaks, oscillator_peaks
from sidesway_server.model.motion import Motion, resolve_motion
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.record_names import some_of
from sidesway_server.procedures.spectra.batches import for_each_motion
from sidesway_server.workers.interface import Workers

MOST_PERIODS = 1000
_USUAL_PERIODS = tuple(float(f"{period:.3g}") for period in np.logspace(-2, 1, 61))


def resolve_motions(records: Sequence[Record]) -> list[Motion]:
    """The motions of a request's `records`, of which there must be some."""
    if not records:
        raise InvalidInput("records", "There is no record: give at least one.")
    return [resolve_motion(record, f"records[{index}]") for index, record in enumerate(records)]


def _measure(motion: Motion, periods: Sequence[float], damping: float) -> tuple[RecordSpectrum, bool]:
    """The record's spectrum, and whether an oscillator swings notably further once the record has ended."""
    values, dt = motion.accelerations, motion.dt
    ground = ground_peaks(values, dt)
    peaks = [oscillator_peaks(values, dt, period, damping) for period in periods]
    spectrum = RecordSpectrum(
        dt_s=dt,
        points=len(values),
        duration_s=dt * (len(values) - 1),
        significant_duration_s=ground.significant_duration,
        pga_g=ground.acceleration,
        pgv_m_per_s=ground.velocity,
        pgd_m=ground.displacement,
        arias_intensity_m_per_s=ground.arias_intensity,
        sa_g=[during for during, _ in peaks],
    )
    return spectrum, any(after > 1.1 * during for during, after in peaks)


async def compute_spectra(request: ComputeSpectraRequest, workers: Workers) -> ComputeSpectraResponse:
    if len(request.periods_s) > MOST_PERIODS:
        raise InvalidInput("periods_s", f"There are {len(request.periods_s):,} periods: the limit is {MOST_PERIODS:,}.")
    motions = await asyncio.to_thread(resolve_motions, request.records)
    periods = list(request.periods_s or _USUAL_PERIODS)
    damping = request.damping_ratio if request.HasField("damping_ratio") else USUAL_DAMPING
    response, cut_short = ComputeSpectraResponse(periods_s=periods, damping_ratio=damping), []
    measured = await for_each_motion(_measure, motions, periods, workers, damping)
    for record, (spectrum, swings_on) in zip(request.records, measured, strict=True):
        spectrum.record = record.name
        response.records.append(spectrum)
        cut_short += [record.name] * swings_on
    response.median_sa_g.extend(map(geometric_mean, np.array([list(each.sa_g) for each in response.records]).T))

    notes = Notes()
    notes.assume(
        f"Sa is the pseudo-acceleration at {100 * damping:g} % damping. As in PEER's spectra, it is read at least ten "
        "times a period, and only until the record ends."
    )
    if cut_short:
        notes.warn(
            f"An oscillator swings over 10 % further after the end of {some_of(cut_short)} than during it, and Sa "
            "leaves that out: add zeros to a record that was cut short."
        )
    response.assumptions.extend(notes.assumptions)
    response.warnings.extend(notes.warnings)
    return response
