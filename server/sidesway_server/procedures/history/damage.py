"""The five damage indices of a hinge."""

import numpy as np

from sidesway.v1.damage_pb2 import DamageIndices, DamageSettings
from sidesway_server.formulas import damage_indices as indices
from sidesway_server.formulas.damage_indices import Array, Loop
from sidesway_server.formulas.mehanny_deierlein import DamageLaw
from sidesway_server.model.parts import Hinge
from sidesway_server.model.steel.side_plates import damage_law

DAMAGE_ASSUMPTION = (
    "Unless given, damage indices take each hinge's own ultimate rotation and energy capacity, a Park-Ang weight of "
    "0.025 (0.1 for peak-oriented hinges), and Mehanny-Deierlein exponents of 1, 1.5 and 6, or a side plate's own."
)


def _monotonic_area(hinge: Hinge, ultimate: float) -> float:
    """The area under the backbone, over the yield moment, up to that plastic rotation."""
    fall = hinge.post_peak_rotation * (1 - hinge.residual_ratio / hinge.peak_ratio)
    corners = [0, hinge.plastic_rotation, hinge.plastic_rotation + fall]
    rotations = np.minimum([*corners, ultimate], ultimate)
    return float(np.trapezoid(np.interp(rotations, corners, [1, hinge.peak_ratio, hinge.residual_ratio]), rotations))


def damage_indices(
    rotations: Array, moments: Array, hinge: Hinge, stiffness: float, settings: DamageSettings
) -> DamageIndices:
    """At the end of a history of the hinge's spring, whose elastic stiffness is `stiffness`."""
    loop = Loop(rotations, moments, stiffness)
    ultimate = settings.ultimate_rotation_rad or hinge.failure_rotation or hinge.ultimate_rotation
    own_law = hinge.side_plate.law if hinge.side_plate else DamageLaw(capacity=ultimate)
    beta = settings.park_ang_beta if settings.HasField("park_ang_beta") else 0.1 if hinge.peak_oriented else 0.025
    strength = (hinge.yield_moment + hinge.hogging_yield_moment) / 2
    area = _monotonic_area(hinge, ultimate)
    capacity = (settings.energy_capacity_rad or hinge.deterioration) * strength
    exponent = settings.energy_exponent or 1.0
    return DamageIndices(
        mehanny_deierlein=indices.mehanny_deierlein(loop, damage_law(settings.mehanny_deierlein, own_law)),
        park_ang=indices.park_ang(loop, strength, ultimate, beta),
        kratzig=indices.kratzig(loop, (area * hinge.yield_moment, area * hinge.hogging_yield_moment)),
        normalised_peak=loop.peak_rotation / ultimate,
        hysteretic_energy=indices.hysteretic_energy(loop, capacity, exponent) if capacity else None,
        dissipated_energy_n_m=loop.energy(),
    )
