"""The reference spring that best fits a measured loop."""

from dataclasses import dataclass, replace
from math import inf
from typing import Generic, TypeVar

import numpy as np

from sidesway_server.formulas.damage_indices import Array
from sidesway_server.formulas.loop_fitting import Trace, search
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.reference_spring import Backbone, ReferenceSpring, respond

# Moments are in units of the largest one; `hardening` is the slope after yield over the yield moment.
BACKBONE_UNKNOWNS = {
    "stiffness": (1.0, 1e7, 100.0, inf),
    "yield_moment": (0.2, 1.2, 0.9, inf),
    "hardening": (1e-3, 200.0, 3.0, 5.0),
    "residual_ratio": (0.01, 0.95, 0.4, 0.4),
}
FALL_UNKNOWNS = {"plastic_rotation": (1e-3, 1.0, 0.03, 5.0), "post_peak_rotation": (5e-3, 10.0, 0.2, 5.0)}
_LAW_UNKNOWNS = {
    "capacity": (0.005, 10.0, 0.2, 3.0),
    "alpha": (0.25, 5.0, 1.0, 0.3),
    "beta": (0.25, 5.0, 1.5, 0.3),
    "gamma": (1.0, 20.0, 6.0, 0.5),
}
_USUAL_PEAK_RATIO = 1.1

Law = TypeVar("Law")


@dataclass(frozen=True)
class Fit(Generic[Law]):
    """Unless the loop `falls`, the backbone has the usual peak and falling branch, as far as the loop allows.

    `law` is how it deteriorates, and `doubtful` names the unknowns whose standard error is over 20 %.
    """

    backbone: Backbone
    law: Law
    falls: bool
    doubtful: tuple[str, ...]
    moments: Array


def backbone_of(logs: Array, others: int, reach: float, unit: float) -> tuple[Backbone, list[float]]:
    """The backbone, and the values of the so many other unknowns that come before those of its fall."""
    stiffness, strength, hardening, residual, *rest = np.exp(logs).tolist()
    plastic, post_peak = rest[others:] or (max(reach - strength / stiffness, 1e-3), 1.0)
    peak_ratio = min(1 + hardening * plastic, 3.0)
    return Backbone(stiffness * unit, strength * unit, peak_ratio, plastic, post_peak, residual, inf), rest[:others]


def usual_peak(backbone: Backbone, rotations: Array, moments: Array) -> Backbone:
    """Damage lowers the loops beneath the falling branch and hides it. Carrying the undamaged hardening line on to the
    largest rotation would then credit a monotonic push with a strength that the test never showed."""
    post_peak, strength = FALL_UNKNOWNS["post_peak_rotation"][2], backbone.yield_moment
    slope = (backbone.peak_ratio - 1) / backbone.plastic_rotation
    beyond_yield = np.sign(moments) * rotations - strength / backbone.stiffness
    above_residual = np.abs(moments) > 1.001 * backbone.residual_ratio * strength
    usual = min((_USUAL_PEAK_RATIO - 1) / slope, backbone.plastic_rotation)
    for plastic in np.linspace(usual, backbone.plastic_rotation, 200).tolist():
        falling = strength * (1 + slope * plastic) * (1 - (beyond_yield - plastic) / post_peak)
        if (falling >= np.abs(moments))[above_residual].all():
            break
    return replace(backbone, peak_ratio=1 + slope * plastic, plastic_rotation=plastic, post_peak_rotation=post_peak)


def calibrate(rotations: Array, moments: Array, turns: list[int]) -> Fit[DamageLaw]:
    """`turns` are the loop's turning points."""
    trace = Trace.of(rotations, moments, turns)

    def spring(logs: Array, unit: float = 1.0) -> tuple[Backbone, DamageLaw]:
        backbone, law = backbone_of(logs, len(_LAW_UNKNOWNS), trace.reach, unit)
        return backbone, DamageLaw(*law)

    unknowns = BACKBONE_UNKNOWNS | _LAW_UNKNOWNS | FALL_UNKNOWNS
    best, falls = search(trace, lambda logs, at: respond(ReferenceSpring(*spring(logs)), at), unknowns)
    backbone, law = spring(best.logs, float(np.abs(moments).max()))
    fitted = respond(ReferenceSpring(backbone, law), trace.rotations)
    return Fit(backbone if falls else usual_peak(backbone, trace.rotations, fitted), law, falls, best.doubtful, fitted)
