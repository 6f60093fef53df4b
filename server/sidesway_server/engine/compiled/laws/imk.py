"""What the two hinges of Ibarra, Medina and Krawinkler (2005) share: the backbone, and the rule of deterioration.

A hinge has two sides, sagging and hogging, and each is worked on as if it were the positive one. A side's strength is
the lower of a hardening line and a falling line, but no less than the residual.
"""

from sidesway_server.engine.compiled.jit import Record, Row, inlined, kernel
from sidesway_server.engine.mesh.laws import Imk

STRENGTH, FALLING_BRANCH, UNLOADING, RELOADING = range(4)
# `rising` and `falling` are the lines' moments at zero rotation. `work` is all that has been done on the hinge, and
# `spent` what it had dissipated when its moment last changed sign. `sign` is that of the side that it is on.
# Between the rotations `least` and `most` it stays on its elastic line, and nothing else need be looked at.
FIELDS = (
    "least most rotation moment unloading sign work spent broken ultimate rising*2 hardening*2 falling*2 softening*2"
    " residual*2 yield_moment*2 stiffness rate capacities*4 exponents*4"
)
# Of the yield rotation: what is left to the full rules, so that rounding never decides between the two.
_MARGIN = 1e-6


def at_rest(law: Imk) -> Row:
    moments, decays = (
        law.yield_moments,
        (law.strength, law.falling_branch, law.unloading, law.reloading or law.strength),
    )
    hardening = [moment * (law.peak_ratio - 1) / law.plastic_rotation for moment in moments]
    most, least = (min((1 - _MARGIN) * moment / law.stiffness, law.ultimate_rotation) for moment in moments)
    return {
        "least": -least,
        "most": most,
        "unloading": law.stiffness,
        "sign": 1.0,
        "ultimate": law.ultimate_rotation,
        "rising": [moment * (1 - slope / law.stiffness) for moment, slope in zip(moments, hardening, strict=True)],
        "hardening": hardening,
        "falling": [
            moment * law.peak_ratio * (1 + (moment / law.stiffness + law.plastic_rotation) / law.post_peak_rotation)
            for moment in moments
        ],
        "softening": [moment * law.peak_ratio / law.post_peak_rotation for moment in moments],
        "residual": [moment * law.residual_ratio for moment in moments],
        "yield_moment": moments,
        "stiffness": law.stiffness,
        "rate": law.rate,
        "capacities": [decay.capacity * moments[0] for decay in decays],
        "exponents": [decay.exponent for decay in decays],
    }


@inlined
def backbone(
    rotation: float, rising: float, hardening: float, falling: float, softening: float, residual: float
) -> tuple[float, float]:
    """The strength at a rotation, and its slope."""
    moment, slope = rising + hardening * rotation, hardening
    if falling - softening * rotation < moment:
        moment, slope = falling - softening * rotation, -softening
    return (residual, 0.0) if moment <= residual else (moment, slope)


@inlined
def is_elastic(state: Record, rotation: float) -> bool:
    return bool(state.least < rotation < state.most)


@inlined
def elastic_moment(state: Record, rotation: float) -> float:
    return float(state.moment + state.unloading * (rotation - state.rotation))


@inlined
def set_elastic_range(state: Record, reach: float) -> None:
    """From zero moment to `reach`, a rotation on the present side. It is empty if that is not further."""
    sign, margin = state.sign, _MARGIN * state.yield_moment[0] / state.stiffness
    near = max(sign * (state.rotation - state.moment / state.unloading), -state.ultimate) + margin
    far = min(reach, state.ultimate) - margin
    state.least, state.most = (near, far) if sign > 0 else (-far, -near)


@inlined
def commit_elastically(state: Record, rotation: float, moment: float) -> None:
    state.work += (state.moment + moment) * (rotation - state.rotation) / 2
    state.rotation, state.moment, state.sign = rotation, moment, -1.0 if moment < 0 else 1.0


@kernel
def loss(state: Record, mode: int, dissipated: float) -> float:
    """β: the excursion's energy over what is left, to a power. At 1 the hinge has no energy left, and breaks."""
    excursion, left = dissipated - state.spent, state.capacities[mode] - dissipated
    if excursion <= 0:
        return 0.0
    if excursion >= left:
        return 1.0
    return float(excursion / left if state.exponents[mode] == 1 else (excursion / left) ** state.exponents[mode])


@inlined
def turn_back(state: Record, keep: bool) -> float:
    """The stiffness with which it begins to unload.

    If that takes the last of its energy it breaks, but only once the step is committed. Otherwise the least turn back
    would drop its moment to nothing, which turns it forwards again, and no state would be in equilibrium.
    """
    lost = loss(state, UNLOADING, state.work - state.moment**2 / (2 * state.unloading))
    if lost >= 1 and keep:
        state.broken = 1.0
    return float(state.unloading if lost >= 1 else state.unloading * (1 - lost))
