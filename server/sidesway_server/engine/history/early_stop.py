"""Deciding that the rest of a record can no longer change a run's peaks."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

# A yielded frame is softer, so long waves late in a record are weighed at these multiples of its first period.
# Concrete and masonry soften for good as they crack, and by more.
_LENGTHENING = (1.0, 1.4, 2.0)
_LENGTHENING_WHEN_CRACKED = (1.0, 1.4, 2.0, 2.8, 4.0)
_HIGHER_MODE_WEIGHT = 0.5
# What remains must ask for less than this share of the largest base shear so far.
_HARMLESS_SHARE = 0.5
_DAMPING = 0.05


def demand_to_come(
    ground: NDArray[np.float64], step: float, periods: Sequence[float], *, cracks: bool
) -> NDArray[np.float64]:
    """At each step, the largest base shear over weight that linear oscillators reach from then on."""
    factors = _LENGTHENING_WHEN_CRACKED if cracks else _LENGTHENING
    size = 1 << int(len(ground) + 10 * factors[-1] * periods[0] / step).bit_length()
    spectrum, frequencies = np.fft.rfft(ground, size), np.fft.rfftfreq(size, step)
    oscillators = [(factor * periods[0], factor) for factor in factors]
    oscillators += [(period, _HIGHER_MODE_WEIGHT) for period in periods[1:3]]
    demand = np.zeros(size)
    for period, weight in oscillators:
        tuning = frequencies * period
        response = np.fft.irfft(spectrum / (1 - tuning**2 + 2j * _DAMPING * tuning), size)
        demand = np.maximum(demand, weight * np.abs(response))
    return np.maximum.accumulate(demand[: len(ground)][::-1])[::-1]


def is_harmless(shear_to_come: float, peak_shear: float) -> bool:
    return shear_to_come <= _HARMLESS_SHARE * peak_shear


def has_died_down(recent_drifts: NDArray[np.float64], peak_drifts: NDArray[np.float64]) -> bool:
    """True once every storey swings well inside the peak that it has reached."""
    highest, lowest = recent_drifts.max(axis=0), recent_drifts.min(axis=0)
    return bool((np.abs(highest + lowest) / 2 + 1.5 * (highest - lowest) / 2 < peak_drifts).all())
