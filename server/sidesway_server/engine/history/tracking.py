"""Following the members through a time history: the first to yield, and the nearest to failure."""

from dataclasses import replace
from math import inf

import numpy as np
from numpy.typing import NDArray

from sidesway.v1.history_pb2 import RunResult
from sidesway_server.engine.gauges import ULTIMATE, YIELD, Gauges, crossing
from sidesway_server.engine.interface import Steps, Structure
from sidesway_server.engine.mesh.probes import Probe


def _followed(probe: Probe, *, braces_count: bool) -> Probe:
    """A brace can fail, but in a moment frame its yield is not the frame's first."""
    if probe.site.is_on_member or braces_count:
        return probe
    return replace(probe, positive=(inf, *probe.positive[1:]), negative=(inf, *probe.negative[1:]))


class Tracker:
    def __init__(self, structure: Structure, interval: int) -> None:
        """After the first yield only peaks matter, and members are read every `interval` steps."""
        probes, braces_count = structure.mesh.probes, structure.mesh.model.is_simply_braced
        self.gauges = Gauges([_followed(probe, braces_count=braces_count) for probe in probes if probe.site.can_fail])
        self._interval = interval
        self._result = RunResult(ultimate_ratio=0.0)
        # Until the first yield: the gauges' values, and the base shear and roof sway, in the last two steps; and the
        # peaks of those two.
        self._values = np.tile(structure.read(self.gauges.channels), (2, 1))
        self._responses, self._peaks = np.zeros((2, 2)), np.zeros(2)

    @property
    def interval(self) -> int:
        """The steps between readings from now on."""
        return self._interval if self._result.HasField("first_yield") else 1

    def take(self, steps: Steps, first: int) -> None:
        """`first` is the number of the first of these steps."""
        values = steps.gauged
        if not self.gauges.sites or not len(values):
            return
        if not self._result.HasField("first_yield"):
            numbers = np.arange(len(values))
            values = values[(numbers <= self._seek_yield(steps)) | ((first + numbers) % self._interval == 0)]
        so_far = self._result.ultimate_ratio
        self._result.ultimate_ratio = max(so_far, self.gauges.largest(values, ULTIMATE, so_far).max())

    def _seek_yield(self, steps: Steps) -> int:
        """The index of the step in which a member first yields, which is past the last if none does."""
        yielded = self.gauges.largest(steps.gauged, YIELD, 1.0) >= 1
        at = int(yielded.argmax()) if yielded.any() else len(yielded)
        values = np.vstack([self._values, steps.gauged])[at : at + 3]
        responses = np.vstack([self._responses, np.column_stack([steps.base_shears, steps.sways[:, -1]])])
        self._peaks = np.maximum(self._peaks, np.abs(responses[: at + 2]).max(axis=0))
        self._values, self._responses = values, responses[at : at + 2]
        if yielded.any():
            self._note_yield(values, responses[at : at + 3])
        return at

    def _note_yield(self, values: NDArray[np.float64], responses: NDArray[np.float64]) -> None:
        """Both have rows for the two steps before the yield, and for its own."""
        earlier, before, after = (self.gauges.ratios(row)[:, YIELD] for row in values)
        # A hinge turns much faster once it yields, so its pace in the step before tells better when that was.
        shares = np.maximum(crossing(before, after), np.minimum(crossing(before, 2 * before - earlier), 1.0))
        share = float(shares.min())
        # So does the frame's response, which bends at the yield.
        then = responses[2] if share >= 1 else responses[1] + share * (responses[1] - responses[0])
        first = self._result.first_yield
        first.site.CopyFrom(self.gauges.sites[int(shares.argmin())].message())
        first.base_shear_n, first.roof_displacement_m = np.maximum(self._peaks, np.abs(then))

    def report(self, result: RunResult) -> None:
        result.MergeFrom(self._result)
