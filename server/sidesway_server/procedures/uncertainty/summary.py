"""What the capacities of the drawn models say together, and what a caller must know about that."""

from collections.abc import Mapping

import numpy as np

from sidesway.v1.ida_pb2 import LimitState
from sidesway.v1.uncertainty_pb2 import Estimate, ParameterEffect, UncertaintyResult
from sidesway_server.formulas.hazard import HazardFunction
from sidesway_server.model.notes import Notes
from sidesway_server.procedures.ida.limit_states import COLLAPSE, STATE_NAMES
from sidesway_server.procedures.uncertainty.drawn import Tally
from sidesway_server.procedures.uncertainty.statistics import Floats, Sample

_FEW_MODELS = 30
# One model that gives more than this share of an annual rate makes its standard error too small to trust.
_DOMINANT_SHARE = 0.25


def _sample(result: UncertaintyResult, column: int) -> Sample:
    """A record under which every run of the frame as given failed is left out."""
    places = {each.record: place for place, each in enumerate(result.nominal)}
    pairs = [
        (number, places[each.record], each.sa_g[column])
        for number, model in enumerate(result.models)
        for each in model.capacities
        if each.record in places
    ]
    models, records, capacities = np.reshape(pairs, (-1, 3)).T
    nominal, fallen = (
        [each.sa_g[column] for each in result.nominal],
        [float(bool(model.fall)) for model in result.models],
    )
    return Sample(
        np.log(nominal), models.astype(np.intp), records.astype(np.intp), np.log(capacities), np.array(fallen)
    )


def _note_rate(sample: Sample, hazard: HazardFunction, name: str, notes: Notes) -> None:
    capacities = np.exp(sample.logs)
    rates = hazard.rate(capacities)
    if (outside := rates[~hazard.covers(capacities)].sum() / rates.sum()) > 0.1:
        notes.warn(
            f"{100 * outside:.0f} % of the rate of `{name}` with model uncertainty comes from intensities that the "
            "hazard table does not cover: extend the table."
        )
    share = np.bincount(sample.models, rates).max() / rates.sum()
    if share > max(_DOMINANT_SHARE, 3 / len(sample.fallen)):
        notes.warn(
            f"One weak model gives {100 * share:.0f} % of the rate of `{name}`, so that rate is rougher than its "
            "standard error says: draw more models."
        )


def add_limit_states(
    result: UncertaintyResult,
    tally: Tally,
    hazard: HazardFunction | None,
    nominal_rates: Mapping[LimitState.ValueType, float],
    notes: Notes,
) -> None:
    for column, (state, name) in enumerate(STATE_NAMES.items()):
        sample, bounded = _sample(result, column), tally.bounded[state]
        entry = result.limit_states.add(
            limit_state=state, bounded=bounded, resting_on_non_convergence=tally.stalled[state]
        )
        count = len(sample.logs) + len(sample.nominal)
        if not len(sample.nominal) or bounded > count / 2:
            notes.warn(f"Most capacities for `{name}` were not found, so it has no estimates: allow more runs.")
            continue
        if bounded:
            notes.warn(
                f"{bounded} of {count} capacities for `{name}` are only bounds and are taken at those, so its "
                "dispersions are too small: allow more runs."
            )
        estimates = sample.with_errors(sample.capacity)
        if hazard and state in nominal_rates:
            estimates |= sample.with_errors(sample.risk(hazard.rate, nominal_rates[state]))
            if len(sample.logs):
                _note_rate(sample, hazard, name, notes)
        for field, (value, error, seed_error) in estimates.items():
            getattr(entry, field).CopyFrom(Estimate(value=value, standard_error=error, seed_error=seed_error))


def add_effects(
    result: UncertaintyResult, dispersions: Mapping[str, float], scores: Mapping[str, Floats], notes: Notes
) -> None:
    """Ranks the parameters. Without runs to rank them by, they are listed with no effect."""
    effects = [ParameterEffect(name=name, dispersion=dispersion) for name, dispersion in dispersions.items()]
    sample = _sample(result, list(STATE_NAMES).index(COLLAPSE))
    if effects and result.limit_states[-1].HasField("model_dispersion"):
        slopes, errors, together = sample.effects(np.column_stack([scores[name] for name in dispersions]))
        for each, slope, error in zip(effects, slopes, errors, strict=True):
            each.effect, each.share = slope, slope**2 / (slopes @ slopes or 1.0)
            if np.isfinite(error):
                each.effect_error = error
        if not together:
            notes.warn(f"There are too few models to tell {len(effects)} parameters apart, so their ranking is rough.")
    result.parameters.extend(sorted(effects, key=lambda each: -abs(each.effect)))


def note_sample(result: UncertaintyResult, tally: Tally, notes: Notes) -> None:
    notes.assume(
        "Each parameter is lognormal about the frame's own value and independent of the others. One factor scales it "
        "in all beams, or in all columns, walls and panel zones, or in all braces, or in all masonry."
    )
    notes.assume(
        "Standard errors come from resampling the models and the records. They leave out doubt about the hazard, the "
        "dispersions themselves, and anything that the model cannot show."
    )
    if len(result.models) < _FEW_MODELS:
        notes.warn(f"With fewer than {_FEW_MODELS} models the estimates are rough: draw 100 or more.")
    if len(result.records) == 1:
        notes.warn("One record gives no dispersion from record to record: use 20 or more.")
    if falls := [model.fall for model in result.models if model.fall]:
        notes.warn(
            f"{len(falls)} of {len(result.models)} drawn models fall under gravity alone. They count as no capacity in "
            "the medians and as certain failure in the probabilities, but the dispersions and annual rates are those "
            f"of the rest. The first: {falls[0]}"
        )
    if tally.failed_runs:
        notes.warn(
            f"{tally.failed_runs} of {tally.runs} runs failed, of all models together, so capacities may be off: run "
            "the analysis again."
        )
    if stalled := tally.stalled[COLLAPSE]:
        notes.warn(f"Of all models together, {stalled} collapse capacities rest on non-convergence.")
