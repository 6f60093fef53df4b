"""The limit on the length of a run, which bounds its memory and its time."""

from collections.abc import Sequence

from sidesway.v1.history_pb2 import RunSettings
from sidesway_server.engine.history import FREE_PERIODS, MOST_FREE_SPELLS
from sidesway_server.engine.history.excitation import time_step
from sidesway_server.faults import InvalidInput
from sidesway_server.model.motion import Motion

MOST_STEPS = 5_000_000


def check_steps(motions: Sequence[Motion], field: str, settings: RunSettings, periods: Sequence[float] = ()) -> None:
    """Refuses a run that could pass the limit. `field` is the path of a record, with {} for its index.

    Without the frame's `periods`, it refuses what is too long for any frame, and so needs no worker.
    """
    swing = MOST_FREE_SPELLS * FREE_PERIODS * periods[0] if periods else 0.0
    for index, motion in enumerate(motions):
        step = time_step(motion.dt, periods, settings) if periods else settings.time_step_s
        if step and (steps := round(((len(motion.accelerations) - 1) * motion.dt + swing) / step)) > MOST_STEPS:
            record = field.format(index)
            raise InvalidInput(
                "settings.time_step_s" if settings.time_step_s else f"{record}.accelerations_g",
                f"A run of {record} would take {steps:,} steps of {step:.3g} s, and the limit is {MOST_STEPS:,}: "
                "give a longer time step, or trim the record.",
            )
