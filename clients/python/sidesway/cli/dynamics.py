"""The options of time histories and of an IDA, which several commands share."""

from dataclasses import dataclass, replace
from math import ceil, log2
from typing import Annotated, Any, Literal, Self

from cyclopts import Group, Parameter

from sidesway.cli.inputs import Ratio, numbers
from sidesway.v1.history_pb2 import RunSettings
from sidesway.v1.ida_pb2 import HuntAndFill, LimitDrifts


@Parameter(name="*", group=Group("Time histories", sort_key=5))
@dataclass(frozen=True, kw_only=True)
class Running:
    collapse_drift: Ratio = None
    """The storey drift ratio that counts as collapse. Default: 0.1."""
    time_step: float | None = None
    """The integration step, in seconds. Default: chosen from the frame's periods and the record."""
    no_long_steps: bool = False
    """Never take a step longer than the record's."""
    no_early_stop: bool = False
    """Run to the end of the record, even when the rest is too weak to matter."""

    def settings(self, *, floor_accelerations: bool | None = None) -> RunSettings:
        return RunSettings(
            collapse_drift_ratio=self.collapse_drift,
            time_step_s=self.time_step,
            long_steps=False if self.no_long_steps else None,
            early_stop=False if self.no_early_stop else None,
            floor_accelerations=floor_accelerations,
        )


@Parameter(name="*", group=Group("Limit states", sort_key=4))
@dataclass(frozen=True, kw_only=True)
class Limits:
    io_drift: Ratio = None
    """The drift ratio of immediate occupancy. Default: 0.02; 0.01 for concrete; 0.005 with infills."""
    cp_drift: Ratio = None
    """The drift ratio of collapse prevention. Default: 0.1; 0.04 for concrete or with infills."""

    @property
    def drifts(self) -> LimitDrifts:
        return LimitDrifts(io_drift_ratio=self.io_drift, cp_drift_ratio=self.cp_drift)


_IDA = Group("IDA", sort_key=3)
_USUAL_RUNS, _USUAL_RESOLUTION, _FINE_RESOLUTION = 12, 0.1, 0.02


@Parameter(name="*", group=_IDA)
@dataclass(frozen=True, kw_only=True)
class Hunting:
    intensity: Literal["sa_t1", "pga", "sa", "average_sa"] | None = None
    """The intensity measure. Default: sa_t1, or sa if --period is given."""
    period: float | None = None
    """The period of sa or average_sa, in seconds."""
    max_runs: int | None = None
    """The budget of runs for each record. Default: 12; in assess, enough for the resolution."""
    resolution: float | None = None
    """How closely to bracket collapse: the gap over the highest survivor. Default: 0.1; in assess, 0.02."""

    def fields(self, limits: Limits, running: Running) -> dict[str, Any]:
        """The fields of the request, but for the frame and the records."""
        hunting = HuntAndFill(max_runs=self.max_runs, resolution=self.resolution)
        return {
            "intensity_measure": self.intensity,
            "period_s": self.period,
            "hunt_and_fill": hunting if hunting.ListFields() else None,
            "limit_drifts": limits.drifts,
            "settings": running.settings(),
        }


@Parameter(name="*", group=_IDA)
@dataclass(frozen=True, kw_only=True)
class Tracing(Hunting):
    levels: Annotated[str | None, Parameter(metavar="SA,SA...")] = None
    """Run every record at these intensities, in g, in place of hunting and filling."""
    floor_accelerations: bool = False
    """Keep each run's peak floor accelerations. Slower."""

    def fields(self, limits: Limits, running: Running) -> dict[str, Any]:
        return super().fields(limits, running) | {
            "levels_g": None if self.levels is None else numbers(self.levels, "--levels"),
            "settings": running.settings(floor_accelerations=self.floor_accelerations or None),
        }

    def finer(self) -> Self:
        """With an assessment's defaults. A budget that is too small for them keeps the usual resolution."""
        if self.levels is not None:
            return self
        is_enough = self.max_runs is None or self.max_runs >= _runs_for(_FINE_RESOLUTION)
        resolution = _FINE_RESOLUTION if self.resolution is None and is_enough else self.resolution
        budget = _runs_for(resolution) if self.max_runs is None and resolution else self.max_runs
        return replace(self, resolution=resolution, max_runs=budget)


def _runs_for(resolution: float) -> int:
    """The usual budget, a run for each further halving of the gap, and one for a longer hunt."""
    if not 0.001 <= resolution < _USUAL_RESOLUTION:
        return _USUAL_RUNS
    return _USUAL_RUNS + ceil(log2(_USUAL_RESOLUTION / resolution)) + 1


RUNNING = Running()
LIMITS = Limits()
HUNTING = Hunting()
TRACING = Tracing()
