"""The Ibarra-Medina-Krawinkler spring that stands for the reference spring on OpenSees.

Both have the same backbone. After an excursion that dissipates E My, the IMK spring's yield moment in the other
direction is multiplied by 1 - rate (E/Λ)^c, and its falling branch likewise with its own Λ. Both Λ and c are fitted
on the plastic rotations below, with the elastic rotation, a few per cent of them, left out.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.formulas.reference_spring import Backbone, ReferenceSpring

Array = NDArray[np.float64]

# The IMK spring breaks when its Λ is spent, and weakens ever faster before that; the reference spring does neither.
# A high rate with a large Λ keeps it far from there.
_RATE = 1e4
_TYPICAL_ENERGY = 0.05
_RIGID = 1e6
_POINTS = 9
# The AISC 341 protocol to 4 or 5 % drift, as hinges see it; then what earthquakes do: a pulse that dies away, a drift
# to one side, and both on the way to collapse.
_PROTOCOL = tuple(sign * size for size in (0.007, 0.013, 0.026, 0.038, 0.051) for sign in (1, -1, 1, -1))
_EARTHQUAKES = (
    (0.008, -0.012, 0.035, -0.01, 0.02, 0.0, 0.012, 0.005),
    (0.012, 0.004, 0.03, 0.012, 0.05, 0.03, 0.065, 0.05, 0.085),
    (-0.01, 0.025, -0.03, 0.04, 0.01, 0.06, 0.04, 0.08, 0.07, 0.1),
)
# The protocol is what connections are judged by, so its error is held under this where that is possible.
_PROTOCOL_TOLERANCE = 0.08


@dataclass(frozen=True)
class FrameSpring:
    """`protocol_error` is the worst relative error in the peak moment of an excursion of the protocol."""

    law: DamageLaw
    yield_energy: float
    falling_energy: float
    exponent: float
    rate: float
    protocol_error: float


@dataclass(frozen=True)
class _Excursion:
    """Rotations are mirrored so that it runs upwards."""

    sign: int
    rotations: Array
    reference_peak: float


def _excursions(backbone: Backbone, law: DamageLaw, targets: tuple[float, ...]) -> list[_Excursion]:
    spring, excursions = ReferenceSpring(backbone, law), []
    for start, end in zip((0.0, *targets), targets, strict=False):
        if abs(end) >= backbone.ultimate_rotation:
            break
        sign, rotations = 1 if end > start else -1, np.linspace(start, end, _POINTS)
        peak = max(sign * spring.move_to(rotation) for rotation in (rotations + sign * 10 / _RIGID).tolist())
        excursions.append(_Excursion(sign, sign * rotations, peak))
    return excursions


def _peak_errors(backbone: Backbone, excursions: list[_Excursion], candidates: Array) -> Array:
    """Each candidate's worst error. Its rows: loss of a typical excursion, exponent, the falling branch's share."""
    loss, exponent, share = candidates[:, :, None]
    residual, peak = backbone.residual_ratio, backbone.peak_ratio
    hardening, softening = (peak - 1) / backbone.plastic_rotation, peak / backbone.post_peak_rotation
    strength = {sign: np.ones_like(loss) for sign in (1, -1)}
    intercept = {sign: np.full_like(loss, peak + softening * backbone.plastic_rotation) for sign in (1, -1)}
    worst = np.zeros(len(loss))
    for excursion in excursions:
        sign, rotations = excursion.sign, excursion.rotations
        # The material flattens its falling branch as its yield moment nears the residual one.
        slope = softening * np.clip((strength[sign] - residual) / max(1 - residual, 1e-9), 0, 1)
        rising, falling = strength[sign] * (1 + hardening * rotations), intercept[sign] - slope * rotations
        moments = np.maximum(np.minimum(rising, falling), residual)
        error = abs(moments.max(axis=1) - excursion.reference_peak) / max(excursion.reference_peak, 0.1)
        worst = np.maximum(worst, error)
        energy = moments.mean(axis=1, keepdims=True) * (rotations[-1] - rotations[0])
        lost = np.minimum(loss * (energy / _TYPICAL_ENERGY) ** exponent, 1)
        strength[-sign] = strength[-sign] * (1 - lost)
        intercept[-sign] = intercept[-sign] * (1 - share * lost)
    return worst


@lru_cache(maxsize=1024)
def fit_frame_spring(
    law: DamageLaw, peak_ratio: float, plastic: float, post_peak: float, residual_ratio: float, ultimate: float
) -> FrameSpring:
    """Search a grid and then a finer one, which takes milliseconds and cannot fail to converge."""
    backbone = Backbone(_RIGID, 1.0, peak_ratio, plastic, post_peak, residual_ratio, ultimate)
    histories = [_excursions(backbone, law, targets) for targets in (_PROTOCOL, *_EARTHQUAKES)]
    losses = np.geomspace(1e-4, 2, 19)
    for _ in range(2):
        candidates = np.reshape(np.meshgrid(losses, np.linspace(0.6, 1.6, 6), (0.3, 0.5, 0.7, 0.9)), (3, -1))
        errors = np.array([_peak_errors(backbone, history, candidates) for history in histories])
        best = ((errors**4).mean(axis=0) ** 0.25 + 10 * np.maximum(errors[0] - _PROTOCOL_TOLERANCE, 0)).argmin()
        losses = candidates[0, best] * np.geomspace(0.65, 1.55, 23)
    loss, exponent, share = candidates[:, best].tolist()
    energies = (_TYPICAL_ENERGY * (_RATE / part) ** (1 / exponent) for part in (loss, share * loss))
    return FrameSpring(law, next(energies), next(energies), exponent, _RATE, float(errors[0, best]))
