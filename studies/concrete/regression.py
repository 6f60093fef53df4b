"""A linear regression with the significance of its terms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats


@dataclass(frozen=True)
class Regression:
    """`coefficients` start with the constant. A term's p-value is that of the F test for leaving it alone out."""

    coefficients: tuple[float, ...]
    p_values: tuple[float, ...]
    mean_error: float


def _fit(design: NDArray[np.float64], values: NDArray[np.float64]) -> tuple[NDArray[np.float64], float]:
    coefficients = np.linalg.lstsq(design, values)[0]
    return coefficients.astype(float), float(np.sum((values - design @ coefficients) ** 2))


def regress(predictors: ArrayLike, observed: ArrayLike) -> Regression | None:
    """Of `predictors[case, term]`. None if the cases are too few, or too alike, to tell the terms apart."""
    values = np.asarray(observed, dtype=float)
    if not len(values):
        return None
    design = np.column_stack((np.ones(len(values)), np.asarray(predictors, dtype=float)))
    terms = design.shape[1] - 1
    freedoms = len(values) - terms - 1
    if freedoms < 1 or np.linalg.matrix_rank(design) <= terms:
        return None
    coefficients, residual = _fit(design, values)

    def p_value(term: int) -> float:
        lost = max(_fit(np.delete(design, term, axis=1), values)[1] - residual, 0.0)
        return float(stats.f.sf(lost / (residual / freedoms), 1, freedoms))

    mean_error = float(np.mean(np.abs(design @ coefficients / values - 1)))
    return Regression(tuple(coefficients.tolist()), tuple(map(p_value, range(1, terms + 1))), mean_error)
