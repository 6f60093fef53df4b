"""The collapse margin of FEMA P695 (2009), chapter 7."""

from collections.abc import Iterable
from math import exp, hypot
from statistics import NormalDist
from typing import Literal

import numpy as np

LEAST_PERIOD = 0.25
# The periods at which an IDA keeps its records' median spectrum.
SPECTRUM_PERIODS = (
    *(0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0),
    *(2.2, 2.4, 2.6, 2.8, 3.0, 3.5, 4.0, 4.5, 5.0, 7.0, 10.0),
)
# The median Sa of the normalised far-field set, in g, by period.
FAR_FIELD_MEDIANS = {0.5: 0.736, 1.0: 0.348, 2.0: 0.148}
FAR_FIELD_RECORDS = 44


def approximate_period(height: float, system: Literal["steel", "concrete", "other"]) -> float:
    """Ta of a steel or a concrete moment frame, or of any other system, whose height is in m (ASCE 7, 12.8.2.1)."""
    factor, exponent = {"steel": (0.0724, 0.8), "concrete": (0.0466, 0.9), "other": (0.0488, 0.75)}[system]
    return float(factor * height**exponent)


def code_period(approximate: float, one_second_sa: float) -> float:
    """Cu Ta, from S_M1 (ASCE 7, table 12.8-1)."""
    return approximate * float(np.interp(one_second_sa / 1.5, (0.1, 0.15, 0.2, 0.3), (1.7, 1.6, 1.5, 1.4)))


def mce_acceleration(period: float, short_period_sa: float, one_second_sa: float) -> float:
    """S_MT, from S_MS and S_M1."""
    return min(short_period_sa, one_second_sa / period)


def mce_spectrum(period: float, short_period_sa: float, one_second_sa: float) -> float:
    """The same with the rise from the ground's acceleration to the plateau, which S_MT leaves out."""
    rising = short_period_sa * (0.4 + 3 * period * short_period_sa / one_second_sa)
    return min(rising, mce_acceleration(period, short_period_sa, one_second_sa)) if period else rising


def spectral_shape_factor(period: float, ductility: float, target_epsilon: float) -> float:
    """SSF: how much the far-field set understates the capacity under rare motions, whose spectra are peaked."""
    sensitivity = 0.14 * (min(max(ductility, 1.0), 8.0) - 1) ** 0.42
    set_epsilon = min(max(0.6 * (1.5 - period), 0.0), 0.6)
    return exp(sensitivity * (target_epsilon - set_epsilon))


def total_dispersion(ductility: float, ratings: Iterable[float]) -> float:
    """β_TOT: the record-to-record dispersion with those of the quality ratings, to the nearest 0.025."""
    record_to_record = min(0.1 + 0.1 * max(ductility, 1.0), 0.4)
    return round(40 * hypot(record_to_record, *ratings)) / 40


def acceptable_ratio(dispersion: float, collapse_probability: float) -> float:
    """The adjusted collapse margin ratio at which the MCE has that probability of causing collapse."""
    return exp(-NormalDist().inv_cdf(collapse_probability) * dispersion)
