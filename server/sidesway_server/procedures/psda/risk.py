"""The fragility and annual rate of each limit state, from traced curves or from stripes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import expm1, inf

import numpy as np
from numpy.typing import NDArray

from sidesway.v1 import psda_pb2
from sidesway.v1.ida_pb2 import IdaCurve, LimitState
from sidesway.v1.psda_pb2 import FragilityCurve, LimitStateRisk, RateInterval
from sidesway_server.formulas.capacities import Capacities
from sidesway_server.formulas.fragility import Lognormal, fit_likelihood, fit_moments
from sidesway_server.formulas.hazard import HazardFunction, closed_form_rate, lognormal_rate, stripe_weights
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.ida.limit_states import COLLAPSE, STATE_NAMES, Limits, Reading
from sidesway_server.procedures.ida.tracing import survived

RESAMPLES = 2000
_BATCH = 100
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Setting:
    hazard: HazardFunction
    limits: Limits
    confidence: float
    seed: int
    notes: Notes


def _set_rate(risk: LimitStateRisk, rate: Callable[[Floats], Floats], records: int, setting: Setting) -> None:
    """`rate` takes rows that say how often each record counts, and gives the annual rate for each row."""
    risk.annual_rate = max(float(rate(np.ones((1, records)))[0]), 1e-100)
    risk.return_period_years = 1 / risk.annual_rate
    risk.probability_in_50_years = -expm1(-50 * risk.annual_rate)
    generator, chances = np.random.default_rng(setting.seed), np.full(records, 1 / records)
    draws = (generator.multinomial(records, chances, _BATCH).astype(float) for _ in range(RESAMPLES // _BATCH))
    tail = (1 - setting.confidence) / 2
    low, high = np.quantile(np.concatenate([rate(counts) for counts in draws]), [tail, 1 - tail])
    if high > low * (1 + 1e-9):
        risk.annual_rate_interval.CopyFrom(RateInterval(low=low, high=high))


def _set_fit(risk: LimitStateRisk, fit: Lognormal, setting: Setting) -> None:
    risk.median_sa_g, risk.dispersion = fit.median, fit.dispersion
    risk.annual_rate_lognormal, extrapolated = lognormal_rate(setting.hazard, fit)
    risk.annual_rate_closed_form = closed_form_rate(setting.hazard, fit)
    intensities = (fit.median * np.exp(fit.dispersion * np.linspace(-3.5, 3, 66))).tolist()
    risk.lognormal.CopyFrom(FragilityCurve(sa_g=intensities, probabilities=map(fit.probability, intensities)))
    if extrapolated > 0.1:
        setting.notes.warn(
            f"{100 * extrapolated:.0f} % of the lognormal rate of `{STATE_NAMES[risk.limit_state]}` comes from "
            "intensities that the hazard table does not cover: extend the table."
        )


def _note_coverage(intensities: Floats, what: str, setting: Setting) -> None:
    if outside := int((~setting.hazard.covers(intensities)).sum()):
        low, high = np.exp(setting.hazard.log_intensities[[0, -1]])
        setting.notes.warn(
            f"The hazard table covers {low:.3g} to {high:.3g} g, which leaves out {outside} of the {len(intensities)} "
            f"{what}: it is extrapolated along its end slopes. Extend the table."
        )


def _ratio(counts: Floats, numerators: Floats, denominators: Floats) -> Floats:
    """Resampled weighted means. One that draws no weight takes the whole sample's value."""
    above, below = counts @ numerators, counts @ denominators
    whole = numerators.sum(axis=0) / denominators.sum(axis=0)
    return np.where(below > 0, above / np.where(below > 0, below, 1.0), whole)


@dataclass(frozen=True)
class TracedRisk:
    """Each record has a capacity."""

    readings: Sequence[Reading]
    setting: Setting

    def demand_rate(self, drift: float) -> float | None:
        """The hazard between each upward crossing and the next downward one, averaged over the records."""
        capacities = Capacities.of([reading.curve.first_reach(drift) for reading in self.readings])
        if capacities.censored.all():
            return None
        crossings = [reading.curve.crossings(drift) for reading in self.readings]
        signed = [weight * (-1.0) ** np.arange(len(x)) for weight, x in zip(capacities.weights, crossings, strict=True)]
        return float(np.concatenate(signed) @ self.setting.hazard.rate(np.concatenate(crossings)))

    def limit_state(self, state: LimitState.ValueType) -> LimitStateRisk:
        setting, name = self.setting, STATE_NAMES[state]
        capacities = Capacities.of([reading.reach(state, setting.limits) for reading in self.readings])
        censored, weights, rates = capacities.censored, capacities.weights, setting.hazard.rate(capacities.intensities)
        risk = LimitStateRisk(limit_state=state, drift_ratio=setting.limits[state], censored=int(censored.sum()))
        _note_coverage(capacities.intensities, f"`{name}` capacities", setting)
        if censored.any():
            risk.annual_rate_lower_bound = float((rates * ~censored).mean())
            risk.annual_rate_upper_bound = float(rates.mean())
        if censored.all():
            setting.notes.warn(f"No record reached `{name}`, so its rate has only bounds: run to higher intensities.")
            return risk
        if censored.any():
            setting.notes.warn(
                f"{risk.censored} of {len(rates)} records never reached `{name}`, so its rate lies between "
                f"{risk.annual_rate_lower_bound:.3g} and {risk.annual_rate_upper_bound:.3g} a year."
            )
        _set_rate(risk, lambda counts: _ratio(counts, weights * rates, weights), len(rates), setting)
        intensities, shares = capacities.steps()
        risk.empirical.CopyFrom(FragilityCurve(sa_g=intensities.tolist(), probabilities=shares.tolist()))
        self._fit(risk, capacities)
        return risk

    def _fit(self, risk: LimitStateRisk, capacities: Capacities) -> None:
        values, censored, below = capacities.intensities, capacities.censored, capacities.below_first_run
        exact = values[~censored & ~below]
        is_complete = len(exact) == len(values)
        fit = fit_moments(exact) if is_complete else fit_likelihood(exact, values[censored], values[below])
        if fit:
            risk.fit = psda_pb2.FRAGILITY_FIT_MOMENTS if is_complete else psda_pb2.FRAGILITY_FIT_CENSORED
            _set_fit(risk, fit, self.setting)
            return
        if is_complete:
            risk.median_sa_g = exact[0]
        self.setting.notes.warn(
            f"`{STATE_NAMES[risk.limit_state]}` has no lognormal fit, since its capacities show no dispersion: use "
            "more records, and trace them more closely."
        )


@dataclass(frozen=True)
class StripeRisk:
    """Each run counts for itself, at its level. `curves` and `readings` are of the same records."""

    curves: Sequence[IdaCurve]
    readings: Sequence[Reading]
    setting: Setting

    @cached_property
    def levels(self) -> Floats:
        return np.unique([run.sa_g for curve in self.curves for run in curve.runs if survived(run.result) is not None])

    @cached_property
    def _drifts(self) -> Floats:
        """By record and level: infinite for a collapse, and negative where there is no run."""
        drifts = np.full((len(self.curves), len(self.levels)), -1.0)
        columns = {level: column for column, level in enumerate(self.levels.tolist())}
        for row, curve in zip(drifts, self.curves, strict=True):
            for run in curve.runs:
                if (stood := survived(run.result)) is not None:
                    row[columns[run.sa_g]] = run.result.peak_drift_ratio if stood else inf
        return drifts

    @cached_property
    def _present(self) -> Floats:
        return (self._drifts >= 0).astype(float)

    @cached_property
    def _weights(self) -> Floats:
        return stripe_weights(self.setting.hazard, self.levels)

    def reached(self, state: LimitState.ValueType) -> NDArray[np.bool_]:
        reached = self._drifts >= (inf if state == COLLAPSE else self.setting.limits[state])
        if state != COLLAPSE:
            softenings = [reading.curve.softening() for reading in self.readings]
            softened = self.levels > np.array([each.intensity if each else inf for each in softenings])[:, None]
            reached |= softened & (self._drifts >= 0)
        return reached

    def demand_rate(self, drift: float) -> float | None:
        fractions = (self._drifts >= drift).sum(axis=0) / self._present.sum(axis=0)
        return float(fractions @ self._weights) if fractions.any() else None

    def limit_state(self, state: LimitState.ValueType) -> LimitStateRisk:
        setting, name, levels, reached = self.setting, STATE_NAMES[state], self.levels, self.reached(state)
        hits = reached.astype(float)
        fractions = hits.sum(axis=0) / self._present.sum(axis=0)
        risk = LimitStateRisk(limit_state=state, drift_ratio=setting.limits[state])
        risk.censored = int((~reached.any(axis=1)).sum())
        risk.empirical.CopyFrom(FragilityCurve(sa_g=levels.tolist(), probabilities=fractions.tolist()))
        _note_coverage(levels, "stripes", setting)
        if fractions[-1] < 1:
            risk.annual_rate_lower_bound = float(fractions @ self._weights)
            unseen = (1 - fractions[-1]) * float(setting.hazard.rate(levels[-1]))
            risk.annual_rate_upper_bound = risk.annual_rate_lower_bound + unseen
        if not reached.any():
            setting.notes.warn(f"No run reached `{name}`, so its rate has only bounds: add higher stripes.")
            return risk
        _set_rate(risk, lambda counts: _ratio(counts, hits, self._present) @ self._weights, len(hits), setting)
        if fractions[0] > 0:
            risk.ClearField("annual_rate_upper_bound")
            setting.notes.warn(
                f"{100 * fractions[0]:.0f} % of the lowest stripe already reached `{name}`, and weaker shaking is not "
                "counted, so its annual rate is too low: add lower stripes."
            )
        if fractions[-1] < 1 and unseen > 0.1 * risk.annual_rate:
            setting.notes.warn(
                f"Only {100 * fractions[-1]:.0f} % of the highest stripe reached `{name}`, so its annual rate may be "
                f"up to {100 * unseen / risk.annual_rate:.0f} % higher than given: add higher stripes."
            )
        by_run = np.broadcast_to(levels, reached.shape)
        if fit := fit_likelihood([], by_run[~reached & (self._present > 0)], by_run[reached]):
            risk.fit = psda_pb2.FRAGILITY_FIT_STRIPES
            _set_fit(risk, fit, setting)
        else:
            setting.notes.warn(
                f"`{name}` has no lognormal fit, which needs fractions that rise through two stripes or more between "
                "0 and 100 %: add stripes there."
            )
        return risk
