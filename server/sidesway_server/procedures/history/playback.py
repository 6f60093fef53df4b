"""A run cut down to what an animation needs."""

from math import ceil

import numpy as np

from sidesway.v1 import pushover_pb2
from sidesway.v1.playback_pb2 import FloorSway, HistoryEvent, Playback
from sidesway_server.engine.history import Response
from sidesway_server.model.describe import describe
from sidesway_server.model.motion import Motion
from sidesway_server.model.structure import Model

_MOST_INSTANTS = 1500
_MILESTONES = pushover_pb2.MILESTONE_YIELD, pushover_pb2.MILESTONE_CAP, pushover_pb2.MILESTONE_ULTIMATE


def playback(model: Model, motion: Motion, scale: float, response: Response) -> Playback:
    sways, step = response.sways, response.result.time_step_s
    peaks = np.abs(np.column_stack([np.diff(sways, axis=1, prepend=0.0), sways[:, -1]])).argmax(axis=0)
    kept = np.unique([*range(0, len(sways), ceil(len(sways) / _MOST_INSTANTS)), *peaks, len(sways) - 1])
    # The largest sample of each stretch, since samples picked at the instants would miss the record's peaks.
    edges = np.rint(kept * step / motion.dt).astype(int)
    stretches = (motion.accelerations[a : max(b, a + 1)] for a, b in zip(edges, [*edges[1:], 0], strict=True))
    return Playback(
        frame=describe(model),
        times_s=(kept * step).tolist(),
        ground_accelerations_g=[scale * part[np.abs(part).argmax()] if len(part) else 0.0 for part in stretches],
        floors=[FloorSway(displacements_m=floor.tolist()) for floor in sways[kept].T],
        events=[
            HistoryEvent(site=site.message(), milestone=_MILESTONES[kind], time_s=at * step, buckled=site.buckles)
            for at, site, kind in response.events
        ],
    )
