"""Idealising a capacity curve as elastic-perfectly-plastic."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Bilinear:
    yield_displacement: float
    yield_shear: float
    ultimate_displacement: float

    @property
    def ductility(self) -> float:
        return self.ultimate_displacement / self.yield_displacement


def cut_at(displacements: ArrayLike, shears: ArrayLike, end: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The curve up to where it first reaches the displacement `end`."""
    d, v = np.asarray(displacements, dtype=float), np.asarray(shears, dtype=float)
    if not (d >= end).any():
        return d, v
    past = max(int(np.argmax(d >= end)), 1)
    last = np.interp(end, d[past - 1 : past + 1], v[past - 1 : past + 1])
    return np.append(d[:past], end), np.append(v[:past], last)


def first_strength_loss(displacements: ArrayLike, shears: ArrayLike, loss: float = 0.2) -> float | None:
    """Where the curve has first lost that share of its peak, whatever it regains, or None if it never has."""
    d, v = np.asarray(displacements, dtype=float), np.asarray(shears, dtype=float)
    top = int(v.argmax())
    below = top + np.flatnonzero(v[top:] < (1 - loss) * v[top])
    return strength_loss_displacement(d[: below[0] + 1], v[: below[0] + 1], loss) if below.size else None


def strength_loss_displacement(displacements: ArrayLike, shears: ArrayLike, loss: float = 0.2) -> float | None:
    """Where the curve has lost that share of its peak for good, or None if it has not by its end."""
    d, v = np.asarray(displacements, dtype=float), np.asarray(shears, dtype=float)
    level = (1 - loss) * v.max()
    last = int(np.flatnonzero(v >= level)[-1])
    if last == len(v) - 1:
        return None
    return float(np.interp(level, [v[last + 1], v[last]], [d[last + 1], d[last]]))


def equal_energy_fit(displacements: ArrayLike, shears: ArrayLike) -> Bilinear:
    """The fit to a curve that starts at the origin and ends at the ultimate displacement.

    Its first branch is the secant through the curve at 60 % of the yield shear, as in FEMA 356, and its plateau
    makes the areas equal. A curve that is straight, or stiffens, yields at its end.
    """
    d, v = np.asarray(displacements, dtype=float), np.asarray(shears, dtype=float)
    area, end = float(np.trapezoid(v, d)), float(d[-1])
    rising = np.maximum.accumulate(v)
    strength = float(v.max())
    for _ in range(100):
        past = max(int(np.argmax(rising >= 0.6 * strength)), 1)
        stiffness = 0.6 * strength / float(np.interp(0.6 * strength, v[past - 1 : past + 1], d[past - 1 : past + 1]))
        slack = end**2 - 2 * area / stiffness
        if slack <= 1e-9 * end**2:
            return Bilinear(end, 2 * area / end, end)
        earlier, strength = strength, stiffness * (end - slack**0.5)
        if abs(strength - earlier) <= 1e-12 * strength:
            break
    return Bilinear(strength / stiffness, strength, end)
