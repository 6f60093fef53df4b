"""Tracing one record from the elastic range, through the first hinge, to the frame's failure and no further."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf, sqrt

from sidesway.v1 import behaviour_factor_pb2 as pb
from sidesway.v1.history_pb2 import OUTCOME_NOT_CONVERGED, RunResult
from sidesway_server.formulas.hunt_and_fill import MOST_FAILED_RUNS, bracket, is_resolved, rounded
from sidesway_server.procedures.ida.tracing import Results, survived

MOST_RUNS = 60
_HIGHEST_LEVEL = 1000.0


@dataclass(frozen=True)
class Criteria:
    """`roof_sway` is where the pushover has lost the given share of its strength; infinite if it never has."""

    drift: float
    roof_sway: float
    member_ultimate: bool

    def demand(self, result: RunResult) -> tuple[float, pb.FailureCause.ValueType]:
        """How near a run came to failure, which is 1, and by which criterion."""
        return max(
            (result.peak_drift_ratio / self.drift, pb.FAILURE_CAUSE_DRIFT),
            (result.peak_roof_displacement_m / self.roof_sway, pb.FAILURE_CAUSE_STRENGTH_LOSS),
            (result.ultimate_ratio * self.member_ultimate, pb.FAILURE_CAUSE_MEMBER_ULTIMATE),
        )

    def bracket(self, results: Results) -> tuple[float, float]:
        """The strongest run that holds below the weakest that fails, or zero; and that one, or infinity."""
        return bracket({level: survived(run) and self.demand(run)[0] < 1 for level, run in results.items()})


@dataclass(frozen=True)
class Point:
    """A state on a capacity curve."""

    roof_sway: float
    base_shear: float


@dataclass(frozen=True)
class Failure:
    """A record's capacity curve, which ends at its failure. `gap` is the bracket's width over the intensity."""

    intensity: float
    cause: pb.FailureCause.ValueType
    curve: tuple[Point, ...]
    first_yield: Point | None
    gap: float


def _yield_bracket(results: Results) -> tuple[float, float]:
    return bracket({level: survived(run) and not run.HasField("first_yield") for level, run in results.items()})


def _peaks(result: RunResult) -> Point:
    return Point(result.peak_roof_displacement_m, result.peak_base_shear_n)


@dataclass(frozen=True)
class FailureSearch:
    """Steps up by a constant ratio, closes in on the failure by interpolation, then on the first hinge by halves.

    All three are as fine as `resolution` is: at 5 %, steps of 60 % and a first hinge bracketed to 15 %.
    """

    first: float
    criteria: Criteria
    resolution: float

    def needed(self, accepted: Results) -> Sequence[float]:
        if len(accepted) >= MOST_RUNS or sum(survived(run) is None for run in accepted.values()) >= MOST_FAILED_RUNS:
            return []
        low, high = self.criteria.bracket(accepted)
        if high == inf and low < _HIGHEST_LEVEL:
            level = min(self._step_up(low, accepted), _HIGHEST_LEVEL)
        elif high < inf and not is_resolved(low, high, self.resolution):
            level = self._close_in(low, high, accepted)
        else:
            top, (low, high) = low, _yield_bracket(accepted)
            if high > top or is_resolved(low, high, max(3 * self.resolution, 0.02)):
                return []
            level = sqrt(low * high) if low else high / 2
        nudged = (rounded(low + share * (level - low)) for share in (1.0, 0.9, 0.8))
        return [level for level in nudged if level not in accepted][:1]

    def guesses(self, accepted: Results, ahead: Results) -> Mapping[float, float]:
        return {}

    def _step_up(self, low: float, accepted: Results) -> float:
        if not low:
            return self.first
        in_proportion = 1 / max(self.criteria.demand(accepted[low])[0], 1e-9)
        return low * min(max(1 + 12 * self.resolution, 1.15), 2.0, max(1.02 * in_proportion, 1.1))

    def _close_in(self, low: float, high: float, accepted: Results) -> float:
        if not low:
            return high / 2
        below, above = (self.criteria.demand(accepted[level])[0] for level in (low, high))
        share = min(max((1 - below) / (above - below), 0.2), 0.8) if survived(accepted[high]) else 0.5
        # A run no nearer to either end than the resolution finishes the search if it falls on the other side.
        closest = 1 + 0.99 * self.resolution
        if high / low <= closest**2:
            return sqrt(low * high)
        return min(max(low + share * (high - low), low * closest), high / closest)

    def failure(self, results: Results) -> Failure | None:
        """Interpolated between the two runs that bracket it, if both ran to the end. None if no run held."""
        low, high = self.criteria.bracket(results)
        if not low:
            return None
        held = [results[level] for level in sorted(results) if level <= low and survived(results[level])]
        intensity, end, cause = low, _peaks(held[-1]), pb.FAILURE_CAUSE_NOT_REACHED
        if high < inf:
            failing, below = results[high], self.criteria.demand(held[-1])[0]
            above, cause = self.criteria.demand(failing)
            if failing.outcome == OUTCOME_NOT_CONVERGED and above < 1:
                cause = pb.FAILURE_CAUSE_NOT_CONVERGED
            elif survived(failing):
                share, beyond = (1 - below) / (above - below), _peaks(failing)
                intensity += share * (high - low)
                end = Point(
                    end.roof_sway + share * (beyond.roof_sway - end.roof_sway),
                    end.base_shear + share * (beyond.base_shear - end.base_shear),
                )
        first_yield = _first_yield(held)
        points = [*map(_peaks, held), *([first_yield] if first_yield else [])]
        before = sorted({point for point in points if point.roof_sway < end.roof_sway}, key=lambda at: at.roof_sway)
        return Failure(intensity, cause, (Point(0.0, 0.0), *before, end), first_yield, high / low - 1)


def _first_yield(runs: Sequence[RunResult]) -> Point | None:
    """The weakest run to yield may do so early, under a smaller shear than a weaker run bore without yielding."""
    borne = Point(0.0, 0.0)
    for run in runs:
        if run.HasField("first_yield"):
            at_yield = Point(run.first_yield.roof_displacement_m, run.first_yield.base_shear_n)
            return max(borne, at_yield, key=lambda point: point.base_shear)
        borne = _peaks(run)
    return None
