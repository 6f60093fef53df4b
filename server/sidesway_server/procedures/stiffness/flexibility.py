"""The linear analyses behind storey stiffness."""

from dataclasses import dataclass
from itertools import repeat

import numpy as np

from sidesway_server.engine.choice import Engine
from sidesway_server.engine.statics import solve_load_cases
from sidesway_server.faults import UnstableFrame
from sidesway_server.formulas.exact_stiffness import Values
from sidesway_server.model.structure import Model
from sidesway_server.procedures.stiffness.storeys import isolated_storeys

# The most that a second solution of the same load may change a drift, as a share of it.
_ROUNDING = 1e-4
# A storey that is this many times as flexible alone as in the frame is held by rounding errors only.
_MECHANISM = 1e8


@dataclass(frozen=True)
class Flexibility:
    """`drifts[i, j]` is the drift of storey i under a unit shear in storey j. `isolated` is each storey's stiffness
    when it stands alone: 0 if it is then a mechanism."""

    drifts: Values
    isolated: Values


def _drift_flexibility(model: Model, engine: Engine) -> Values:
    """Case i shears storey i alone. The last case is solved twice, to measure the rounding."""
    cases = np.eye(model.storeys) - np.eye(model.storeys, k=-1)
    sways = solve_load_cases(model, np.vstack([cases, cases[-1]]), engine)
    if sways is None:
        raise UnstableFrame(
            "The frame's stiffness is singular: check for members that are very much stiffer than the rest."
        )
    drifts = np.diff(sways, axis=1, prepend=0.0)
    rounding = np.abs(drifts[-1] - drifts[-2]) / np.abs(drifts[:-1].diagonal())
    if not rounding.max() < _ROUNDING:
        raise UnstableFrame(
            f"The drift of storey {np.nan_to_num(rounding, nan=np.inf).argmax() + 1} is lost in rounding, because some "
            "members are too much stiffer than others: a million times as stiff is enough to make one rigid."
        )
    return np.asarray(drifts[:-1].T)


def _stiffness_alone(storey: Model, drift_in_frame: float, engine: Engine) -> float:
    sways = solve_load_cases(storey, np.ones((1, 1)), engine)
    drift = 0.0 if sways is None else float(sways[0, 0])
    return 1 / drift if 0 < drift < _MECHANISM * drift_in_frame else 0.0


def find_flexibility(model: Model, engine: Engine) -> Flexibility:
    """One factorisation serves every storey's load. The isolated storeys together cost about one more frame."""
    model = model.linear()
    drifts = _drift_flexibility(model, engine)
    alone = map(_stiffness_alone, isolated_storeys(model), drifts.diagonal(), repeat(engine))
    return Flexibility(drifts, np.fromiter(alone, float))
