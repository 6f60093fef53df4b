"""The frame's own hinge that best fits a measured loop, for a connection without side plates."""

from dataclasses import astuple, dataclass

import numpy as np

from sidesway_server.engine.choice import Engine
from sidesway_server.engine.lone_hinge import lone_hinge
from sidesway_server.formulas.calibration import BACKBONE_UNKNOWNS, FALL_UNKNOWNS, Fit, backbone_of, usual_peak
from sidesway_server.formulas.damage_indices import Array
from sidesway_server.formulas.loop_fitting import Trace, search
from sidesway_server.model.parts import Hinge

_UNKNOWNS = BACKBONE_UNKNOWNS | {"deterioration": (0.05, 100.0, 1.5, 3.0)} | FALL_UNKNOWNS
# No measured rotation gets there.
_UNBROKEN = 1.0


@dataclass(frozen=True)
class Cycling:
    """The fields of a hinge that its backbone leaves open."""

    deterioration: float
    peak_oriented: bool


def _fit(trace: Trace, unit: float, engine: Engine, *, peak_oriented: bool) -> Fit[Cycling]:
    def moments(logs: Array, rotations: Array) -> Array:
        backbone, (deterioration,) = backbone_of(logs, 1, trace.reach, unit)
        stiffness, strength, *shape, _ = astuple(backbone)
        peak_ratio, plastic, post_peak, residual = shape
        hinge = Hinge(
            strength, strength, peak_ratio, plastic, post_peak, residual, _UNBROKEN, deterioration, peak_oriented
        )
        with lone_hinge(hinge, stiffness, engine) as moment_at:
            return np.nan_to_num([moment_at(rotation) for rotation in rotations.tolist()], posinf=0, neginf=0)

    best, falls = search(trace, lambda logs, rotations: moments(logs, rotations) / unit, _UNKNOWNS)
    backbone, (deterioration,) = backbone_of(best.logs, 1, trace.reach, unit)
    fitted = moments(best.logs, trace.rotations)
    backbone = backbone if falls else usual_peak(backbone, trace.rotations, fitted)
    return Fit(backbone, Cycling(deterioration, peak_oriented), falls, best.doubtful, fitted)


def fit_hinge(rotations: Array, moments: Array, turns: list[int], engine: Engine) -> Fit[Cycling]:
    """With bilinear loops or, if they are nearer, peak-oriented ones: a buckled or composite beam pinches."""
    trace, unit = Trace.of(rotations, moments, turns), float(np.abs(moments).max())
    fits = (_fit(trace, unit, engine, peak_oriented=each) for each in (False, True))
    return min(fits, key=lambda fit: trace.misfit(fit.moments / unit))
