"""The intensity at which a member first fails, and what it means that the frame stands beyond it."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from sidesway.v1.ida_pb2 import IdaCurve
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.ida.limit_states import COLLAPSE, Reading
from sidesway_server.procedures.member_failure import KEEPS_STRENGTH
from sidesway_server.procedures.record_names import some_of


def member_failure_intensity(reading: Reading) -> float | None:
    """Interpolated between the survivors on either side of it. None if no survivor had a failed member."""
    ratios = np.array([0.0, *(run.result.ultimate_ratio for run in reading.survivors)])
    if not (past := int(np.argmax(ratios >= 1))):
        return None
    return float(np.interp(1.0, ratios[past - 1 : past + 1], reading.curve.intensities[past - 1 : past + 1]))


def note_member_failures(curves: Sequence[IdaCurve], notes: Notes) -> None:
    if not (failed := [curve for curve in curves if curve.HasField("member_failure_sa_g")]):
        return
    first = median(curve.member_failure_sa_g for curve in failed)
    last = median(each.sa_g for curve in failed for each in curve.capacities if each.limit_state == COLLAPSE)
    notes.warn(
        f"The frame survives past a member's failure under {some_of([curve.record for curve in failed])}: in the "
        f"median a member fails at {first:.3g} g, and the frame stands to {last:.3g} g. In the model {KEEPS_STRENGTH}, "
        "so capacities above the first figure may be too high."
    )
