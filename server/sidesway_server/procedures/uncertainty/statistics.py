"""The split of a capacity's dispersion between models and records, from a few records for each model.

Each capacity is set against that of the frame as given under the same record. That takes out most of what the record
does, and makes every estimate the plain IDA's when the models do not differ.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import ceil, nan

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.special import ndtri

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
# From rows that say how often each model and each record counts, the estimates by name, one for each row. NaN is one
# that cannot be made.
Estimator = Callable[[Floats, Floats], Mapping[str, Floats]]

RESAMPLES = 400
_MOST_VALUES_AT_ONCE = 50_000


def _mean(values: Floats, weights: Floats) -> Floats:
    return np.asarray((weights * values).sum(axis=1) / weights.sum(axis=1))


def _pair_sums(values: Floats, weights: Floats, groups: csr_array) -> Floats:
    """Over the pairs within a group: the weighted sum of their squared differences, and twice that of their weights."""
    count, first, second = (weights * values**power @ groups for power in range(3))
    return np.array([(count * second - first**2).sum(axis=1), (count**2).sum(axis=1) - (weights**2).sum(axis=1)], float)


@dataclass(frozen=True, eq=False)
class Sample:
    """The logarithms of capacities: `nominal` by record, and `logs` for each pair of `models` and `records`."""

    nominal: Floats
    models: Indices
    records: Indices
    logs: Floats
    # By model, 1 if it falls under gravity. It is then in no pair.
    fallen: Floats

    @property
    def shifts(self) -> Floats:
        return self.logs - self.nominal[self.records]

    @cached_property
    def _groups(self) -> list[csr_array]:
        """Matrices that sum the pairs: all together, by model and by record."""
        count = len(self.logs)
        kinds = (np.zeros_like(self.models), 1), (self.models, len(self.fallen)), (self.records, len(self.nominal))
        return [csr_array((np.ones(count), (np.arange(count), of)), shape=(count, size)) for of, size in kinds]

    def _variances(self, values: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """Half the mean squared difference between records: of different models, then of the same model."""
        everything, same_model, same_record = (_pair_sums(values, weights, groups) for groups in self._groups)
        apart = everything - same_model - (same_record if len(self.nominal) > 1 else 0)
        across, within = (np.where(count > 0, total / count, nan) for total, count in (apart, same_model))
        return across, within

    def capacity(self, by_model: Floats, by_record: Floats) -> dict[str, Floats]:
        """An Estimator of the medians and dispersions, by the method of moments."""
        weights, count = by_model[:, self.models] * by_record[:, self.records], len(self.nominal)
        centre = _mean(self.nominal, by_record)
        across, within = self._variances(self.shifts, weights)
        total = model = np.maximum(across, 0.0)
        if count > 1:
            total = _mean((self.nominal - centre[:, None]) ** 2, by_record) * count / (count - 1)
            total += self._variances(self.logs, weights)[0] - self._variances(self.nominal[self.records], weights)[0]
            model = np.maximum(across - within, 0.0)
            total = np.maximum(total, model)
        # The models that fall take up the lowest share of the distribution.
        fallen = _mean(self.fallen, by_model)
        lowered = np.where(fallen > 0, ndtri((0.5 - fallen) / (1 - fallen)) * np.sqrt(total), 0.0)
        return {
            "nominal_median_sa_g": np.exp(centre),
            "median_sa_g": np.where(fallen < 0.5, np.exp(centre + _mean(self.shifts, weights) + lowered), 0.0),
            "record_dispersion": np.sqrt(total - model) * (1 if count > 1 else nan),
            "model_dispersion": np.sqrt(model),
            "total_dispersion": np.sqrt(total),
        }

    def risk(self, hazard: Callable[[Floats], Floats], nominal_rate: float) -> Estimator:
        """`hazard` gives the annual rate at intensities. `nominal_rate` is the PSDA's, for the frame as given."""
        nominal, rates = hazard(np.exp(self.nominal)), hazard(np.exp(self.logs))

        def estimate(by_model: Floats, by_record: Floats) -> dict[str, Floats]:
            without = nominal_rate * _mean(nominal, by_record) / nominal.mean()
            own, as_given = (by_record[:, self.records] * of @ self._groups[1] for of in (rates, nominal[self.records]))
            own_rates = without[:, None] * own / np.where(as_given > 0, as_given, 1.0)
            # Models weigh as their records do, so that the mean of their rates is the mean over all pairs.
            weights, fallen = by_model * as_given, _mean(self.fallen, by_model)
            chance = fallen + (1 - fallen) * _mean(-np.expm1(-50 * own_rates), weights)
            return {
                "nominal_annual_rate": without,
                "annual_rate": _mean(own_rates, weights),
                "probability_in_50_years": np.where(fallen < 1, chance, 1.0),
            }

        return estimate

    @np.errstate(invalid="ignore", divide="ignore")
    def with_errors(self, estimator: Estimator) -> dict[str, tuple[float, float, float]]:
        """Each estimate, its standard error when models and records are both resampled, and when only models are."""
        generator, sizes = np.random.default_rng(0), (len(self.fallen), len(self.nominal))
        batches = min(ceil(RESAMPLES * max(len(self.logs), *sizes) / _MOST_VALUES_AT_ONCE), RESAMPLES)
        both, alone = [], []
        for _ in range(batches):
            by_model, by_record = (
                generator.multinomial(n, [1 / n] * n, RESAMPLES // batches).astype(float) for n in sizes
            )
            both.append(estimator(by_model, by_record))
            alone.append(estimator(by_model, np.ones_like(by_record)))

        def error(resamples: list[Mapping[str, Floats]], name: str) -> float:
            values = np.concatenate([batch[name] for batch in resamples])
            return float(np.nanstd(values)) if np.isfinite(values).any() else 0.0

        return {
            name: (float(value), max(error(both, name), error(alone, name)), error(alone, name))
            for name, [value] in estimator(*(np.ones((1, size)) for size in sizes)).items()
            if np.isfinite(value)
        }

    def effects(self, scores: Floats) -> tuple[Floats, Floats, bool]:
        """The slope of each model's mean shift on each column of `scores`, with its standard error.

        They are fitted together if the models are enough, as the last value says, or else one at a time. A model that
        falls under gravity counts as the weakest of those that stand.
        """
        counts = np.bincount(self.models, minlength=len(self.fallen))
        means = np.bincount(self.models, self.shifts, len(self.fallen)) / np.maximum(counts, 1)
        known = (counts > 0) | (self.fallen > 0)
        means, scores = np.where(self.fallen, means[counts > 0].min(), means)[known], scores[known]
        if len(means) >= scores.shape[1] + 4:
            return *_regress(means, scores), True
        slopes, errors = np.hstack([_regress(means, column[:, None]) for column in scores.T])
        return slopes, errors, False


def _regress(values: Floats, scores: Floats) -> tuple[Floats, Floats]:
    design = np.column_stack([np.ones(len(values)), scores])
    inverse = np.linalg.pinv(design)
    slopes = inverse @ values
    freedoms = len(values) - design.shape[1]
    scatter = float(np.square(values - design @ slopes).sum()) / freedoms if freedoms > 0 else nan
    return slopes[1:], np.sqrt(scatter * np.square(inverse).sum(axis=1))[1:]
