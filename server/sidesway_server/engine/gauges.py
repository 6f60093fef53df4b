"""Following the parts of a frame: how near each is to yield, to its peak and to failure."""

from collections.abc import Sequence
from math import inf

import numpy as np
from numpy.typing import NDArray

from sidesway_server.engine.mesh.probes import Probe

YIELD, CAP, ULTIMATE = range(3)


class Gauges:
    """Turns the values of its `channels` into ratios. A site with several probes is as far along as the furthest."""

    def __init__(self, probes: Sequence[Probe]) -> None:
        self.sites = list(dict.fromkeys(probe.site for probe in probes))
        numbers = {site: number for number, site in enumerate(self.sites)}
        probes = sorted(probes, key=lambda probe: numbers[probe.site])
        self._firsts = np.unique([numbers[probe.site] for probe in probes], return_index=True)[1]
        self.channels = tuple(dict.fromkeys(probe.channel for probe in probes))
        starts = dict(zip(self.channels, np.cumsum([0, *(channel.size for channel in self.channels)]), strict=False))
        self._columns = np.array([starts[p.channel] + at for p in probes for at in range(len(p.weights))], dtype=int)
        self._weights = np.array([weight for probe in probes for weight in probe.weights])
        self._term_counts = np.array([len(probe.weights) for probe in probes], dtype=int)
        self._first_terms = self._term_counts.cumsum() - self._term_counts
        self._positive = np.array([probe.positive for probe in probes]).reshape(-1, 3)
        self._negative = np.array([probe.negative for probe in probes]).reshape(-1, 3)

    def _deformations(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.add.reduceat(values[..., self._columns] * self._weights, self._first_terms, axis=-1)

    def ratios(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Each site's deformation over that at yield, peak and failure: one row per site."""
        if not self.sites:
            return np.zeros((0, 3))
        deformations = self._deformations(values)[:, None]
        each = np.maximum(deformations / self._positive, -deformations / self._negative)
        return np.asarray(np.maximum.reduceat(each, self._firsts))

    def largest(self, rows: NDArray[np.float64], milestone: int, least: float) -> NDArray[np.float64]:
        """For each row of values, the largest ratio of any site to one milestone, where that is `least` or more.

        Elsewhere it is something less. The extremes of the values rule out most probes, which are then not worked out.
        """
        positive, negative = self._positive[:, milestone], self._negative[:, milestone]
        terms = np.array([rows.min(axis=0), rows.max(axis=0)])[:, self._columns] * self._weights
        lowest, highest = np.add.reduceat(np.sort(terms, axis=0), self._first_terms, axis=1)
        near = np.maximum(highest / positive, -lowest / negative) >= least
        if not near.any():
            return np.zeros(len(rows))
        own, counts = near.repeat(self._term_counts), self._term_counts[near]
        terms = rows[:, self._columns[own]] * self._weights[own]
        deformations = np.add.reduceat(terms, counts.cumsum() - counts, axis=1)
        return np.asarray(np.maximum(deformations / positive[near], -deformations / negative[near]).max(axis=1))

    def first_rows(self, rows: NDArray[np.float64]) -> NDArray[np.float64]:
        """For each site and milestone, the index of the first row of values that reaches it; infinite if none does."""
        deformations = self._deformations(rows)[:, :, None]
        reached = (deformations >= self._positive) | (-deformations >= self._negative)
        return np.asarray(np.minimum.reduceat(np.where(reached.any(axis=0), reached.argmax(axis=0), inf), self._firsts))


def crossing(before: NDArray[np.float64], after: NDArray[np.float64]) -> NDArray[np.float64]:
    """The share of a step at which each ratio reached 1; infinite for those that did not."""
    shares = np.clip((1 - before) / np.maximum(after - before, 1e-300), 0, 1)
    return np.where(after >= 1, shares, inf)
