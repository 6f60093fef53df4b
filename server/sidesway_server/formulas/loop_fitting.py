"""Fitting any spring to a measured loop, by robust least squares on its points and on each excursion's peak and work.

A real loop has rounded corners and may pinch. Its points alone would settle for a spring that is too weak in the early
cycles and too strong in the late ones, which is the wrong way round for a collapse analysis.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sidesway_server.formulas.damage_indices import Array

# By name: an unknown's bounds, where the search starts, and how far from there its logarithm is expected to be. The
# last keeps what a loop cannot tell near its usual value, and weighs as much as one measured point.
Unknowns = Mapping[str, tuple[float, float, float, float]]
# The moments at some rotations, from the logarithms of the first so many unknowns.
Spring = Callable[[Array, Array], Array]
# The errors to minimise beside those of the points, from a trace and the moments fitted to it.
_Further = Callable[["Trace", Array], Array]

_SEARCH_POINTS, _FINAL_POINTS = 400, 2500
_USUAL_SCATTER = 0.02
# The errors that weigh alike: in an excursion's peak moment, and in its work as a share of the largest.
_PEAK_SCATTER, _WORK_SCATTER = 0.02, 0.1
# The worst peak matters most. In the last pass, an error beyond this weighs many times as much.
_GROSS_ERROR, _GROSS_SCATTER = 0.07, 0.004
_ROBUST_SCALE = 2
_DOUBTFUL = 0.2


def turning_points(rotations: Array) -> list[int]:
    """The first and last points, and each reversal that stands out from the noise."""
    noise = np.median(np.abs(np.diff(rotations, 3))) / (0.6745 * 20**0.5)
    # In a table of few points to a cycle, the corners themselves look like noise.
    threshold = min(8 * noise, 0.1 * np.abs(rotations).max())
    turns, extreme, direction, values = [0], 0, 0, rotations.tolist()
    for index, value in enumerate(values):
        move = value - values[extreme]
        if move * direction > 0:
            extreme = index
        elif abs(move) > threshold:
            turns.append(extreme)
            extreme, direction = index, 1 if move > 0 else -1
    return sorted({*turns, extreme, len(values) - 1})


def _without_jitter(rotations: Array, turns: list[int]) -> Array:
    """Monotonic between the turning points, or a stiff spring would unload at every tremor of the gauge."""
    from scipy.optimize import isotonic_regression

    steady = rotations.copy()
    for start, end in pairwise(turns):
        leg = slice(start, end + 1)
        steady[leg] = isotonic_regression(rotations[leg], increasing=rotations[end] > rotations[start]).x
    return steady


@dataclass(frozen=True, eq=False)
class Trace:
    """A measured loop, monotonic between its `turns`. Moments are in units of the largest one."""

    rotations: Array
    moments: Array
    turns: list[int]

    @staticmethod
    def of(rotations: Array, moments: Array, turns: list[int]) -> "Trace":
        return Trace(_without_jitter(rotations, turns), moments / np.abs(moments).max(), turns)

    @property
    def reach(self) -> float:
        return float(np.abs(self.rotations).max())

    def thinned(self, count: int) -> "Trace":
        """Spread half by distance and half by order, so that both the large cycles and the elastic legs are seen."""
        distance = np.cumsum(np.abs(np.diff(self.rotations, prepend=self.rotations[0])))
        progress = distance / distance[-1] + np.linspace(0, 1, len(distance))
        kept = np.union1d(self.turns, np.searchsorted(progress, np.linspace(0, 2, count, endpoint=False)))
        return Trace(self.rotations[kept], self.moments[kept], np.searchsorted(kept, self.turns).tolist())

    @cached_property
    def _ways(self) -> Array:
        return np.sign(np.diff(self.rotations[self.turns]))

    @cached_property
    def _near_reversal(self) -> Array:
        """Which points lie in the last twentieth of their excursion. At its very end a test is often unloading."""
        starts, ends = (np.repeat(self.rotations[at], np.diff(self.turns)) for at in (self.turns[:-1], self.turns[1:]))
        return np.asarray(np.abs(ends - self.rotations[1:]) <= 0.05 * np.abs(ends - starts))

    def _peaks(self, moments: Array, among: Array | bool = True) -> Array:
        onward = np.where(among, moments[1:] * np.repeat(self._ways, np.diff(self.turns)), -np.inf)
        return np.maximum.reduceat(onward, self.turns[:-1])

    def _works(self, moments: Array) -> Array:
        return np.add.reduceat((moments[1:] + moments[:-1]) / 2 * np.diff(self.rotations), self.turns[:-1])

    @cached_property
    def _measured(self) -> tuple[Array, Array, NDArray[np.bool_]]:
        """Each excursion's peak and work, and whether its peak shows the strength: a small or broken one's does not."""
        peaks, works = self._peaks(self.moments), self._works(self.moments)
        is_whole = self._ways * self.rotations[self.turns[1:]] > 0
        return peaks, works, is_whole & (peaks > 0.1) & ((peaks > 0.7) | (works > 0.1 * works.max()))

    def peak_errors(self, moments: Array) -> Array:
        """Of each excursion that yields, over its measured peak."""
        peaks, _, counted = self._measured
        return np.asarray(self._peaks(moments)[counted] / peaks[counted] - 1)

    def excursion_errors(self, moments: Array) -> Array:
        """In the peaks, in the moments at the reversals, and in the works, each over its scatter."""
        peaks, works, counted = self._measured
        fitted, measured = (self._peaks(each, self._near_reversal) for each in (moments, self.moments))
        at_reversals = (fitted - measured)[counted] / peaks[counted]
        in_strengths = np.concatenate((self.peak_errors(moments), at_reversals)) / _PEAK_SCATTER
        in_works = (self._works(moments) - works) / works.max()
        return np.concatenate((in_strengths, in_works / _WORK_SCATTER))

    def gross_errors(self, moments: Array) -> Array:
        excess = np.maximum(np.abs(self.peak_errors(moments)) - _GROSS_ERROR, 0.0)
        return np.concatenate((self.excursion_errors(moments), excess / _GROSS_SCATTER))

    def misfit(self, moments: Array) -> float:
        return float(np.linalg.norm(self.gross_errors(moments)))

    def unloading_stiffness(self) -> float:
        """The median slope from each high turning point to where half its moment is gone."""
        rotations, moments, slopes = self.rotations, self.moments, []
        for start, end in pairwise(self.turns):
            kept = moments[start : end + 1] * np.sign(moments[start])
            unloaded = start + np.flatnonzero(kept < kept[0] / 2)
            if kept[0] > 0.4 and len(unloaded) and (turn := rotations[unloaded[0]] - rotations[start]):
                slopes.append(abs((moments[unloaded[0]] - moments[start]) / turn))
        half = np.argmax(np.abs(moments) > 0.5)
        return float(np.median(slopes)) if slopes else abs(moments[half]) / max(abs(rotations[half]), 1e-7)


@dataclass(frozen=True, eq=False)
class Solution:
    """`doubtful` names the unknowns whose standard error is over 20 %."""

    logs: Array
    cost: float
    doubtful: tuple[str, ...]


def _likeness(errors: Array) -> float:
    """How alike neighbouring points err: near 0 for noise, and near 1 where the spring has the wrong shape."""
    return min(max(float(errors[1:] @ errors[:-1]) / max(float(errors @ errors), 1e-30), 0.0), 0.999)


def _independent_scatter(errors: Array) -> float:
    """More points that err alike tell nothing new."""
    alike = _likeness(errors)
    return float(max(1.48 * np.median(np.abs(errors)) * ((1 + alike) / (1 - alike)) ** 0.5, 1e-3))


def _solve(
    trace: Trace, spring: Spring, unknowns: Unknowns, start: Array, scatter: float, further: _Further
) -> Solution:
    """Fits as many of the unknowns as `start` has."""
    from scipy.optimize import least_squares

    lowest, highest, usual, spreads = np.array(list(unknowns.values()))[: len(start)].T

    def residuals(logs: Array) -> Array:
        fitted = spring(logs, trace.rotations)
        of_points, of_usual = (fitted - trace.moments) / scatter, (logs - np.log(usual)) / spreads
        # A stray point is discounted by the robust loss, but a missed excursion must not be: this undoes it.
        missed = further(trace, fitted)
        return np.concatenate((of_points, missed * np.sqrt(1 + (missed / (2 * _ROBUST_SCALE)) ** 2), of_usual))

    bounds = np.log(lowest), np.log(highest)
    found = least_squares(
        residuals,
        np.clip(start, *bounds),
        bounds=bounds,
        loss="soft_l1",
        f_scale=_ROBUST_SCALE,
        ftol=1e-4,
        max_nfev=25,
    )
    errors = np.sqrt(np.diag(np.linalg.inv(found.jac.T @ found.jac + 1e-6 * np.eye(len(start)))))
    doubtful = tuple(name for name, error in zip(unknowns, errors, strict=False) if error > _DOUBTFUL)
    return Solution(found.x, found.cost, doubtful)


def _search(
    trace: Trace, spring: Spring, unknowns: Unknowns, scatter: float, further: _Further
) -> tuple[Solution, bool]:
    few, start = trace.thinned(_SEARCH_POINTS), np.log([row[2] for row in unknowns.values()])[:-2]
    start[0] = np.log(trace.unloading_stiffness())
    best = _solve(few, spring, unknowns, start, scatter, further)

    # The cost is level in the place of the peak wherever the falling branch is not met, so try several.
    start[:2] = best.logs[:2]
    falls_tried = ((share * trace.reach, fall) for share in (0.15, 0.4, 0.7) for fall in (0.07, 0.2))
    starts = (np.append(start, np.log(fall)) for fall in falls_tried)
    found = (_solve(few, spring, unknowns, each, scatter, further) for each in starts)
    falling = min(found, key=lambda solution: solution.cost)
    if falls := falling.cost < 0.9 * best.cost - 1:
        best = falling
    many = trace.thinned(_FINAL_POINTS)
    scatter = _independent_scatter(spring(best.logs, many.rotations) - many.moments)
    return _solve(many, spring, unknowns, best.logs, scatter, further), falls


def search(trace: Trace, spring: Spring, unknowns: Unknowns) -> tuple[Solution, bool]:
    """The best fit, and whether the loop meets the falling branch.

    The unknowns start with the stiffness and the yield moment, and end with the plastic and post-peak rotations.
    Without those two, the spring must harden throughout.
    """
    plain, falls = _search(trace, spring, unknowns, _USUAL_SCATTER, further=lambda *_: np.empty(0))
    few = trace.thinned(_SEARCH_POINTS)
    errors = spring(plain.logs, few.rotations) - few.moments
    # Noise raises the measured peaks. Where nothing but noise is left over, the points alone are the better guide.
    if _likeness(errors) < 0.5 or np.abs(errors).max() < _PEAK_SCATTER:
        return plain, falls
    scatter = max(_independent_scatter(errors), _USUAL_SCATTER)
    best, falls = _search(trace, spring, unknowns, scatter, Trace.excursion_errors)
    return _solve(few, spring, unknowns, best.logs, scatter, Trace.gross_errors), falls
