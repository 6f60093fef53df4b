"""The intensity measure of an IDA, and the records measured by it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sidesway.v1 import ida_pb2
from sidesway.v1.ida_pb2 import IntensityMeasure, RunIdaRequest
from sidesway.v1.record_pb2 import Record
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.hunt_and_fill import rounded
from sidesway_server.formulas.spectra import geometric_mean, mean_spectral_acceleration
from sidesway_server.model.motion import Motion
from sidesway_server.procedures.spectra.batches import for_each_motion
from sidesway_server.workers.interface import Workers

_MOST_AVERAGED = 100
_LEAST_INTENSITY = 1e-9


@dataclass(frozen=True)
class Measure:
    """The geometric mean of Sa at `periods`, which is one period but for average Sa."""

    kind: IntensityMeasure.ValueType
    period: float
    periods: tuple[float, ...]

    def usual_ratio(self, first_period: float) -> float:
        """This measure over Sa at the first period, in a typical spectrum."""

        def shape(period: float) -> float:
            return min(1 + 12 * period, 2.2, 1.0 / max(period, 1e-9), 2.0 / max(period, 1e-9) ** 2)

        return geometric_mean([shape(period) for period in self.periods]) / shape(first_period)


@dataclass(frozen=True)
class MeasuredRecord:
    """`intensity` is that of the record as given."""

    name: str
    motion: Motion
    intensity: float

    def scale(self, level: float) -> float:
        return level / self.intensity


def describe_measure(kind: IntensityMeasure.ValueType, period: float | None) -> str:
    if kind == ida_pb2.INTENSITY_MEASURE_PGA or period == 0:
        return "peak ground acceleration"
    if kind == ida_pb2.INTENSITY_MEASURE_AVERAGE_SA:
        return "average Sa" + (f" around {period:.3g} s" if period else "")
    return f"Sa({period:.3g} s)" if period else "Sa at an unstated period"


def measure_kind(request: RunIdaRequest) -> IntensityMeasure.ValueType:
    """The measure asked for, once the periods given are known to suit it."""
    has_period, kind = request.HasField("period_s"), request.intensity_measure
    if not kind and request.average_periods_s:
        kind = ida_pb2.INTENSITY_MEASURE_AVERAGE_SA
    kind = kind or (ida_pb2.INTENSITY_MEASURE_SA if has_period else ida_pb2.INTENSITY_MEASURE_SA_T1)
    if kind == ida_pb2.INTENSITY_MEASURE_SA and not has_period:
        raise InvalidInput("period_s", "The intensity measure `sa` needs a period: give one, or choose `sa_t1`.")
    if kind in (ida_pb2.INTENSITY_MEASURE_SA_T1, ida_pb2.INTENSITY_MEASURE_PGA) and has_period:
        raise InvalidInput("period_s", "This intensity measure has its own period: leave it out, or choose `sa`.")
    if request.average_periods_s and kind != ida_pb2.INTENSITY_MEASURE_AVERAGE_SA:
        raise InvalidInput("average_periods_s", "Only `average_sa` takes these periods: choose it, or leave them out.")
    if len(request.average_periods_s) > _MOST_AVERAGED:
        raise InvalidInput("average_periods_s", f"There are too many periods: the limit is {_MOST_AVERAGED}.")
    return kind


def resolve_measure(request: RunIdaRequest, first_period: float) -> Measure:
    kind = measure_kind(request)
    period = 0.0 if kind == ida_pb2.INTENSITY_MEASURE_PGA else request.period_s or first_period
    if kind != ida_pb2.INTENSITY_MEASURE_AVERAGE_SA:
        return Measure(kind, period, (period,))
    return Measure(kind, period, tuple(request.average_periods_s or map(rounded, period * np.linspace(0.2, 3, 10))))


def _intensity(motion: Motion, periods: Sequence[float]) -> float:
    return mean_spectral_acceleration(motion.accelerations, motion.dt, periods)


async def measure_records(
    records: Sequence[Record], motions: Sequence[Motion], periods: Sequence[float], workers: Workers
) -> list[MeasuredRecord]:
    measured, intensities = [], await for_each_motion(_intensity, motions, periods, workers)
    for index, (record, motion, intensity) in enumerate(zip(records, motions, intensities, strict=True)):
        if intensity < _LEAST_INTENSITY:
            raise InvalidInput(
                f"records[{index}].accelerations_g",
                f"Record {record.name!r} is too faint to scale, at {intensity:.2g} g: check its unit, or leave it out.",
            )
        measured.append(MeasuredRecord(record.name, motion, rounded(intensity, 8)))
    return measured
