"""The steps of a time history as they arrive: their peaks, the latest of them, and on request all of them."""

import numpy as np

from sidesway_server.engine.interface import Array, Shaking, Steps
from sidesway_server.formulas.constants import GRAVITY


class Trace:
    """Its columns are those of `Steps.table`, with floor accelerations made absolute, in g."""

    def __init__(self, storeys: int, shaking: Shaking, at_rest: Array, start: int, window: int, *, whole: bool) -> None:
        """The frame rests until step `start`, with `at_rest` in its channels. The last `window` steps are kept."""
        self._shaking, self._start, self._window, self._whole = shaking, start, window, whole
        self.sways, self.drifts = slice(1, 1 + storeys), slice(1 + storeys, 1 + 2 * storeys)
        self.accelerations = slice(self.drifts.stop, self.drifts.stop + storeys * shaking.accelerations)
        self.channels = slice(self.accelerations.stop, None)
        first = np.concatenate([np.zeros(self.channels.start), at_rest])
        resting = np.tile(first, (start + 1 if whole else min(start + 1, window), 1))
        resting[-1, self.accelerations] = shaking.ground[0]
        self._blocks, self.lows, self.highs = [resting], first, first.copy()
        # The number of rows so far, the one at time zero included, and of those that are kept.
        self.steps, self._kept = start + 1, len(resting)
        self.has_collapsed = False
        self._note_extremes(resting[-1:])

    def _note_extremes(self, rows: Array) -> None:
        columns = np.ascontiguousarray(rows.T)
        np.minimum(self.lows, columns.min(axis=1), out=self.lows)
        np.maximum(self.highs, columns.max(axis=1), out=self.highs)
        self.peaks: Array = np.maximum(self.highs, -self.lows) + 0.0

    def take(self, steps: Steps) -> None:
        """Take in the steps up to the one in which the frame collapses."""
        rows, limit = steps.table, self._shaking.collapse_drift
        if not len(rows):
            return
        if (drifts := np.abs(rows[:, self.drifts])).max() >= limit:
            self.has_collapsed, rows = True, rows[: int((drifts.max(axis=1) >= limit).argmax()) + 1]
        if self._shaking.accelerations:
            ground = self._shaking.ground[self.steps - self._start :][: len(rows)]
            rows[:, self.accelerations] /= GRAVITY
            rows[: len(ground), self.accelerations] += ground[:, None]
        self._note_extremes(rows)
        self._blocks.append(rows)
        self.steps, self._kept = self.steps + len(rows), self._kept + len(rows)
        while not self._whole and self._kept - len(self._blocks[0]) >= self._window:
            self._kept -= len(self._blocks.pop(0))

    @property
    def peak_drifts(self) -> Array:
        return self.peaks[self.drifts]

    def recent_drifts(self) -> Array:
        """Those of the last `window` steps."""
        return np.concatenate([block[:, self.drifts] for block in self._blocks])[-self._window :]

    def is_still_growing(self) -> bool:
        """Whether the largest drift was reached within the last half window."""
        return bool(np.abs(self.recent_drifts()[-(self._window // 2) :]).max() >= self.peak_drifts.max() > 0)

    def table(self) -> Array:
        """The steps that are kept."""
        return np.concatenate(self._blocks)
