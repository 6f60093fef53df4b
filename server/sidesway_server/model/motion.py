"""A ground motion, as the engine takes it."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sidesway.v1.record_pb2 import Record
from sidesway_server.faults import InvalidInput

# Far below any instrument's noise. The squares of much smaller values vanish, and with them durations and energies.
_LEAST_PEAK = 1e-30


@dataclass(frozen=True, eq=False)
class Motion:
    """Accelerations in g, the first at time zero."""

    dt: float
    accelerations: NDArray[np.float64]

    @cached_property
    def digest(self) -> str:
        """Names the motion by its content."""
        return hashlib.sha256(repr(self.dt).encode() + self.accelerations.tobytes()).hexdigest()


def resolve_motion(record: Record, field: str) -> Motion:
    """The motion of a record whose path in the request is `field`."""
    accelerations = np.array(record.accelerations_g, dtype=np.float64)
    if len(accelerations) < 2:
        raise InvalidInput(f"{field}.accelerations_g", f"Record {record.name!r} has no motion: give its samples.")
    if not accelerations.any():
        raise InvalidInput(
            f"{field}.accelerations_g", f"Record {record.name!r} is all zeros: check its file, or leave it out."
        )
    if (peak := np.abs(accelerations).max()) < _LEAST_PEAK:
        raise InvalidInput(
            f"{field}.accelerations_g",
            f"Record {record.name!r} is too faint to analyse, at {peak:.2g} g: check its unit, or leave it out.",
        )
    return Motion(record.dt_s, accelerations)
