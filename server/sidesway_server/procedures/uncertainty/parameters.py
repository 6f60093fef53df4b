"""The parameters that are in doubt, their dispersions, and the draw of models and of their records."""

from collections.abc import Mapping
from difflib import get_close_matches
from math import ceil

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri
from scipy.stats import qmc

from sidesway_server.faults import InvalidInput
from sidesway_server.model.notes import Notes
from sidesway_server.model.structure import Material, Model
from sidesway_server.procedures.uncertainty.perturbation import perturbed

_OF_MEMBERS = ("strength", "stiffness", "plastic_rotation", "post_peak_rotation", "deterioration")
_STEEL = dict(zip(_OF_MEMBERS, (0.10, 0.05, 0.32, 0.25, 0.35), strict=True))
_CONCRETE = dict(zip(_OF_MEMBERS, (0.20, 0.36, 0.60, 0.72, 0.50), strict=True))
_WIDEST = 1.5


def _usual(material: Material) -> dict[str, float]:
    members = _CONCRETE if material is Material.CONCRETE else _STEEL
    return {
        **{f"{part}.{name}": value for part in ("beams", "columns") for name, value in members.items()},
        **{f"braces.{name}": _STEEL[name] for name in ("strength", "stiffness")},
        "masonry.strength": 0.30,
        "masonry.stiffness": 0.60,
        "damping": 0.60,
    }


PARAMETERS = tuple(_usual(Material.STEEL))


def _keys(parameter: str) -> list[str]:
    """The keys that set a parameter. The first that is given wins."""
    return [parameter, *reversed(parameter.split(".")), "all"]


def check_dispersions(given: Mapping[str, float]) -> None:
    known = sorted({key for parameter in PARAMETERS for key in _keys(parameter)})
    for key, value in sorted(given.items()):
        if key not in known:
            close = get_close_matches(key, known, 1)
            cure = f"Did you mean {close[0]}?" if close else "Give one such as beams.strength, strength, beams or all."
            raise InvalidInput("dispersions", f"There is no parameter {key[:60]!r}. {cure}")
        if not 0 <= value <= _WIDEST:
            raise InvalidInput(
                "dispersions",
                f"That of {key} is {value:g}: give the standard deviation of its logarithm, from 0 to {_WIDEST:g}.",
            )


def resolve_dispersions(given: Mapping[str, float], model: Model, notes: Notes) -> dict[str, float]:
    """Of the parameters that the model has and that are not switched off."""
    present = [name for name in PARAMETERS if perturbed(model, {name: 0.9}, refit=False) != model]
    if idle := sorted(key for key in given if given[key] and not any(key in _keys(name) for name in present)):
        notes.warn(f"The frame has nothing that the dispersion of {', '.join(idle)} applies to.")
    chosen = {name: next((given[key] for key in _keys(name) if key in given), None) for name in present}
    if None in chosen.values():
        kind = "concrete" if model.material is Material.CONCRETE else "steel"
        unstated = ", since the frame's material is not stated" * (model.material is Material.UNKNOWN)
        notes.assume(
            f"Dispersions that were not given are the defaults for {kind}{unstated}. They are unconfirmed: replace "
            "them where you know better."
        )
    usual = _usual(model.material)
    dispersions = {name: usual[name] if value is None else value for name, value in chosen.items()}
    return {name: value for name, value in dispersions.items() if value}


def draw_scores(samples: int, seed: int) -> dict[str, NDArray[np.float64]]:
    """Standard normal scores by a Latin hypercube, at the middles of its strata.

    Every parameter is drawn whether it is used or not, so that switching one off leaves the others as they were.
    """
    cube = qmc.LatinHypercube(len(PARAMETERS), scramble=False, seed=seed).random(samples)
    return dict(zip(PARAMETERS, ndtri(cube).T, strict=True))


def deal_records(samples: int, records: int, each: int, seed: int) -> list[list[int]]:
    """For each model, `each` or more different records, or all of them. Every record is dealt equally often."""
    generator, deck, hands = np.random.default_rng([seed, 1]), list[int](), []
    total = traces_of(samples, records, each)
    for sample in range(samples):
        size = (sample + 1) * total // samples - sample * total // samples
        hand, deck = deck[:size], deck[size:]
        if missing := size - len(hand):
            # The records already in this hand go to the bottom of the next deck.
            deck = sorted(generator.permutation(records).tolist(), key=hand.__contains__)
            hand, deck = hand + deck[:missing], deck[missing:]
        hands.append(hand)
    return hands


def traces_of(samples: int, records: int, each: int) -> int:
    """How many pairs of a drawn model and a record there are."""
    return records * ceil(samples * min(each, records) / records)
