"""The animation of a time history: what its player is given, and the page that holds it alone."""

import json
from dataclasses import dataclass

import numpy as np

from sidesway.errors import InvalidInputError
from sidesway.report.history_tables import history_tables
from sidesway.report.markup import fill
from sidesway.report.plain import Plain
from sidesway.report.skeleton import STATES, Corner, Skeleton, state_of
from sidesway.report.units import SI, Units
from sidesway.report.wording import number
from sidesway.v1.frame_pb2 import BASE_PINNED
from sidesway.v1.history_pb2 import RunTimeHistoryResponse


@dataclass(frozen=True)
class Player:
    """`data` is the JSON that player.js reads. It holds no name: those are in `record`, which is shown as text."""

    data: str
    record: str
    magnification: str
    states: list[str]


def player(response: RunTimeHistoryResponse, units: Units) -> Player:
    run = response.playback
    if not run.times_s:
        raise InvalidInputError("result", "The run holds nothing to animate: ask for it with playback=True.")
    skeleton, sways = Skeleton(run.frame), np.array([floor.displacements_m for floor in run.floors]).T
    drifts = np.abs(np.diff(sways, axis=1, prepend=0.0) / np.array(run.frame.storey_heights_m))
    largest = max(float(np.abs(sways).max()), 1e-12)
    magnification = skeleton.magnification(largest, drifts.max())
    marks: dict[Corner, list[tuple[float, str]]] = {}
    for event in run.events:
        past = marks.setdefault(skeleton.mark(event.site), [])
        if not past or STATES.index(state_of(event)) > STATES.index(past[-1][1]):
            past.append((round(event.time_s, 5), state_of(event)))
    data = {
        "levels": skeleton.levels,
        "span": [skeleton.left, skeleton.right],
        "pieces": [[piece.kind, np.round(piece.corners, 4).tolist()] for piece in skeleton.pieces],
        "feet": skeleton.feet,
        "pinned": run.frame.base == BASE_PINNED,
        "marks": list(marks.items()),
        "times": np.round(run.times_s, 5).tolist(),
        "ground": [float(f"{value:.3g}") for value in run.ground_accelerations_g],
        # Whole numbers of a small step keep the page short.
        "step": largest / 1e6,
        "sways": np.rint(sways / largest * 1e6).astype(int).tolist(),
        "peak": int(drifts.max(axis=1).argmax()),
        "magnification": magnification,
        "unit": [units.displacement.label, units.displacement.size],
    }
    shown = {state for past in marks.values() for _, state in past}
    return Player(
        json.dumps(data, separators=(",", ":")),
        f"{run.record or 'The record'} × {number(response.scale)}",
        "to scale" if magnification == 1 else f"magnified {magnification:g} times",
        [state for state in STATES if state in shown],
    )


def run_page(response: RunTimeHistoryResponse, units: Units = SI) -> str:
    """The response must hold its playback."""
    run = response.playback
    return fill(
        "playback/run.html",
        Plain([run.record, *(part.section for part in run.frame.parts)]),
        title=run.frame.name or "A frame",
        run=player(response, units),
        tables=history_tables(response, units)[:2],
        warnings=response.warnings,
    )
