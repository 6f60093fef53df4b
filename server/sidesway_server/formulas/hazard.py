"""A hazard curve, and the annual rates that fragilities give under it."""

from dataclasses import dataclass
from math import exp, log, pi, sqrt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sidesway_server.formulas.fragility import Lognormal

# Extrapolated rates are kept within e to this power, and its inverse, so that all that follows is finite.
_LARGEST_LOG_RATE = 230.0


@dataclass(frozen=True, eq=False)
class HazardFunction:
    """Straight lines between points in log-log, the first and last of which go on for ever."""

    log_intensities: NDArray[np.float64]
    log_rates: NDArray[np.float64]
    is_power_law: bool = False

    @staticmethod
    def power_law(k: float, t: float) -> "HazardFunction":
        return HazardFunction(np.array([0.0, 1.0]), np.array([log(k), log(k) + t]), is_power_law=True)

    def log_rate(self, log_intensities: ArrayLike) -> NDArray[np.float64]:
        x, y, asked = self.log_intensities, self.log_rates, np.asarray(log_intensities, dtype=float)
        start = np.clip(np.searchsorted(x, asked) - 1, 0, len(x) - 2)
        found = y[start] + (asked - x[start]) * (y[start + 1] - y[start]) / (x[start + 1] - x[start])
        return np.asarray(np.clip(found, -_LARGEST_LOG_RATE, _LARGEST_LOG_RATE))

    def rate(self, intensities: ArrayLike) -> NDArray[np.float64]:
        return np.exp(self.log_rate(np.log(intensities)))

    def intensity_at(self, rate: float) -> float | None:
        """The intensity with that annual rate. None if a table does not reach it."""
        x, y, asked = self.log_intensities, self.log_rates, log(rate)
        if self.is_power_law:
            return exp(x[0] + (asked - y[0]) * (x[1] - x[0]) / (y[1] - y[0]))
        return exp(np.interp(-asked, -y, x)) if y[-1] <= asked <= y[0] else None

    def covers(self, intensities: ArrayLike) -> NDArray[np.bool_]:
        logs = np.log(intensities)
        inside = (logs >= self.log_intensities[0] - 1e-9) & (logs <= self.log_intensities[-1] + 1e-9)
        return np.asarray(inside | self.is_power_law)

    def towards(self, other: "HazardFunction", share: float) -> "HazardFunction | None":
        """That share of the way to another curve, in log rate, where both are tabulated. None if that is nowhere."""
        x = np.union1d(self.log_intensities, other.log_intensities)
        x = x[self.covers(np.exp(x)) & other.covers(np.exp(x))]
        x = x[np.diff(x, prepend=-np.inf) > 1e-6]
        return HazardFunction(x, (1 - share) * self.log_rate(x) + share * other.log_rate(x)) if len(x) > 1 else None


def rates_from_probabilities(probabilities: ArrayLike, years: float) -> NDArray[np.float64]:
    """For Poisson arrivals."""
    return np.asarray(-np.log1p(-np.asarray(probabilities, dtype=float)) / years)


def lognormal_rate(hazard: HazardFunction, fragility: Lognormal) -> tuple[float, float]:
    """∫ F |dλ|, which is the mean hazard at the capacity; then the share of it from beyond the hazard's table."""
    z = np.linspace(-40, 10, 10001)
    log_capacities = log(fragility.median) + fragility.dispersion * z
    parts = np.exp(hazard.log_rate(log_capacities) - z**2 / 2) * (z[1] - z[0]) / sqrt(2 * pi)
    return float(parts.sum()), float(parts[~hazard.covers(np.exp(log_capacities))].sum() / parts.sum())


def closed_form_rate(hazard: HazardFunction, fragility: Lognormal) -> float:
    """k θ^t exp(t²β²/2). The power law passes through the hazard at 0.5 and 1.5 dispersions below the median."""
    beta = fragility.dispersion
    upper, lower = hazard.log_rate(log(fragility.median) - beta * np.array([0.5, 1.5]))
    t = (upper - lower) / beta
    return exp(min(max(upper + t * beta / 2 + (t * beta) ** 2 / 2, -_LARGEST_LOG_RATE), _LARGEST_LOG_RATE))


def stripe_weights(hazard: HazardFunction, levels: NDArray[np.float64]) -> NDArray[np.float64]:
    """The weights w for which ∫ F |dλ| = Σ w F(level).

    F is zero below the first level, linear in the logarithm of intensity between levels, and constant above the last.
    """
    logs, shares = np.log(levels), (np.arange(200) + 0.5) / 200
    between = np.exp(hazard.log_rate(logs[:-1, None] + np.diff(logs)[:, None] * shares)).mean(axis=1)
    return -np.diff([hazard.rate(levels)[0], *between, 0.0])
