"""The integration step, and the ground motion sampled at it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from sidesway.v1.history_pb2 import RunSettings
from sidesway_server.engine.history.early_stop import demand_to_come
from sidesway_server.model.motion import Motion

# Newmark's method lengthens a period by (2π/n)²/12 at n steps per period: 0.13 % at 50, which a coarse record is
# subdivided to reach. A fine record is thinned only while the first and third modes keep many more than that.
_LEAST_STEPS_PER_PERIOD = 50
_THINNED_STEPS_PER_PERIOD = 120
_THINNED_STEPS_PER_HIGHER_PERIOD = 36
_MOST_SUBDIVISION = 40
# A prepared record is kept for its next run, unless that would take this many times the record's own memory.
_MOST_GROWTH = 12


def is_on(settings: RunSettings, switch: str) -> bool:
    """Whether a shortcut is allowed. Floor accelerations lie in the short periods and late pulses that both drop."""
    turned_off = settings.HasField(switch) and not getattr(settings, switch)  # type: ignore[arg-type]
    return not turned_off and not settings.floor_accelerations


def time_step(record_step: float, periods: Sequence[float], settings: RunSettings) -> float:
    """Unless the caller chose it, a whole fraction of the record's step, or a multiple of half of it."""
    if settings.time_step_s:
        return settings.time_step_s
    if record_step > (coarsest := periods[0] / _LEAST_STEPS_PER_PERIOD):
        return record_step / min(ceil(record_step / coarsest), _MOST_SUBDIVISION)
    longest = min(periods[0] / _THINNED_STEPS_PER_PERIOD, periods[:3][-1] / _THINNED_STEPS_PER_HIGHER_PERIOD)
    return record_step * max(floor(2 * longest / record_step) / 2, 1) if is_on(settings, "long_steps") else record_step


def sample(motion: Motion, step: float) -> NDArray[np.float64]:
    """The accelerations at every step. Before thinning, what the longer step would fold back is filtered out."""
    values, ratio = motion.accelerations, step / motion.dt
    if ratio > 1.001:
        reach = ceil(6 * ratio)
        kernel = np.sinc(np.arange(-reach, reach + 1) / ratio) * np.blackman(2 * reach + 1)
        values = np.convolve(values, kernel / kernel.sum())[reach:-reach]
    positions = np.arange(ceil((len(values) - 1) / ratio - 1e-9) + 1) * ratio
    return np.asarray(np.interp(positions, np.arange(len(values) + 1), np.append(values, 0.0)))


@dataclass(frozen=True)
class Excitation:
    """A record at the integration step, unscaled. `to_come` is from `demand_to_come`, or else empty."""

    ground: NDArray[np.float64]
    # The last step before any motion. Those before it are not taken: they would leave OpenSees's tangents to chance.
    start: int
    to_come: NDArray[np.float64]


def _prepare(motion: Motion, step: float, periods: tuple[float, ...], free_steps: int, cracks: bool) -> Excitation:
    ground = sample(motion, step)
    start = max(int(np.argmax(np.abs(ground) > 1e-7 * np.abs(ground).max())) - 1, 0)
    to_come = demand_to_come(np.pad(ground, (0, free_steps)), step, periods, cracks=cracks) if periods else np.empty(0)
    return Excitation(ground, start, to_come)


_kept: WeakKeyDictionary[Motion, tuple[object, Excitation]] = WeakKeyDictionary()


def prepare(motion: Motion, step: float, periods: tuple[float, ...], free_steps: int, *, cracks: bool) -> Excitation:
    """`periods` are the frame's, or none if the run may not stop early. `cracks` says that it softens for good."""
    arguments = step, periods, free_steps, cracks
    if motion in _kept and _kept[motion][0] == arguments:
        return _kept[motion][1]
    record = _prepare(motion, *arguments)
    if len(record.ground) + len(record.to_come) <= _MOST_GROWTH * len(motion.accelerations):
        _kept[motion] = arguments, record
    return record
