"""When each part of a frame first yields, passes its peak and fails in a time history."""

import numpy as np

from sidesway_server.engine.gauges import Gauges
from sidesway_server.engine.interface import Array, Structure
from sidesway_server.engine.mesh.probes import Site


class Timeline:
    """Takes in the values of its `channels`, step after step."""

    def __init__(self, structure: Structure) -> None:
        self._gauges = Gauges(structure.mesh.probes)
        self.channels = self._gauges.channels
        self.size = sum(channel.size for channel in self.channels)
        self._steps = np.full((len(self._gauges.sites), 3), np.inf)
        self.take(structure.read(self.channels)[None], 0)

    def take(self, rows: Array, first: int) -> None:
        """`first` is the number of the first of these steps."""
        if rows.size:
            np.minimum(self._steps, first + self._gauges.first_rows(rows), out=self._steps)

    def events(self) -> list[tuple[int, Site, int]]:
        """The step, site and milestone of each, in order."""
        reached = sorted((self._steps[at, kind], kind, at) for at, kind in np.argwhere(np.isfinite(self._steps)))
        return [(int(step), self._gauges.sites[at], int(kind)) for step, kind, at in reached]
