"""A first guess at the intensities that yield a frame and bring it down. It only places an IDA's runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import pi

import numpy as np

from sidesway_server.formulas.constants import GRAVITY
from sidesway_server.formulas.ductility_factor import nassar_krawinkler
from sidesway_server.model.structure import Material, Model
from sidesway_server.procedures.stiffness.storey_strength import storey_strengths


@dataclass(frozen=True)
class RoughCapacity:
    """Sa at the first period, in g. `yielding` is at most `collapse`."""

    yielding: float
    collapse: float


def rough_capacity(model: Model, period: float, shape: Sequence[float], collapse_drift: float) -> RoughCapacity:
    """From the first mode, the storeys' strengths and a drift that such frames seldom come back from."""
    masses, sways = np.array(model.floor_masses), np.array(shape)
    sways = sways * (masses @ sways) / (masses @ sways**2) * GRAVITY
    drift_per_g = float(np.abs(np.diff(sways, prepend=0.0) / model.storey_heights).max()) * (period / (2 * pi)) ** 2
    shears_per_g = np.maximum(np.abs(np.cumsum((masses * sways)[::-1])[::-1]), 1e-9)
    strengths = np.array([[max(storey.mixed, 1e-9) for storey in push] for push in storey_strengths(model)]).min(axis=0)
    yielding = float((strengths / shears_per_g).min())
    if yielding * drift_per_g >= collapse_drift:
        return RoughCapacity(collapse_drift / drift_per_g, collapse_drift / drift_per_g)
    drift = min(collapse_drift, 0.04 if model.material is Material.CONCRETE or model.infills else 0.06)
    if model.p_delta:
        # P-Delta leaves a storey no strength at a drift of its strength over its load.
        drift = min(drift, 0.4 * float((strengths / np.maximum(model.storey_loads, 1e-9)).min()))
    ductility = max(drift / (yielding * drift_per_g), 1.0)
    return RoughCapacity(yielding, yielding * nassar_krawinkler(ductility, period))
