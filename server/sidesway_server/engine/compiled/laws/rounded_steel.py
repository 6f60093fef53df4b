"""Reinforcing steel after Menegotto and Pinto (1973), with Filippou, Popov and Bertero's (1983) rule for the rounding.

Each branch is a smooth curve from the last reversal to the hardening line ahead. Its corner is where the elastic line
from the reversal meets that line.
"""

from math import exp, log, log1p

from sidesway_server.engine.compiled.jit import Record, Row, inlined, kernel, record
from sidesway_server.engine.mesh.laws import ROUNDING
from sidesway_server.model.materials import SteelCurve

# The branch runs in the direction `sign` from (`start_strain`, `start_stress`). `per_reach` is one over the strain to
# its corner. `extremes` are the furthest reversals in tension and in compression, as sizes.
STATE = record(
    "strain stress sign start_strain start_stress per_reach sharpness"
    " modulus hardening yield_strain extremes*2 sharpest dulling half_dulled"
)
# Below this, a short series stands for the root of one plus the curve's power.
_SMALL = 1e-3


def at_rest(law: SteelCurve) -> Row:
    yield_strain, (sharpest, dulling, half_dulled) = law.strength / law.modulus, ROUNDING
    return {
        "modulus": law.modulus,
        "hardening": law.hardening,
        "yield_strain": yield_strain,
        "extremes": (yield_strain, yield_strain),
        "sharpest": sharpest,
        "dulling": dulling,
        "half_dulled": half_dulled,
    }


@inlined
def _branch(state: Record, sign: float) -> tuple[float, float]:
    """One over the reach, and the sharpness, of a branch that starts at the committed point."""
    elastic_strain = state.stress / state.modulus
    reach = sign * state.yield_strain + (state.hardening * state.strain - elastic_strain) / (1 - state.hardening)
    excursion = abs(sign * state.extremes[int(sign < 0)] - state.strain - reach) / state.yield_strain
    return 1 / reach, state.sharpest * (1 - state.dulling * excursion / (state.half_dulled + excursion))


@kernel
def trial(state: Record, strain: float) -> tuple[float, float]:
    move = strain - state.strain
    if move * state.sign > 0 or (move == 0 and state.sign != 0):
        start_strain, start_stress = state.start_strain, state.start_stress
        per_reach, sharpness = state.per_reach, state.sharpness
    else:
        start_strain, start_stress = state.strain, state.stress
        per_reach, sharpness = _branch(state, 1.0 if move > 0 else -1.0)
    gone = strain - start_strain
    share = abs(gone * per_reach)
    # So far from a sharp corner, the power is under 1e-10.
    if share == 0 or (share < 0.25 and sharpness > 17):
        return start_stress + state.modulus * gone, state.modulus
    power = exp(sharpness * log(share))
    if power < _SMALL:
        small = power / sharpness
        rounding = 1 - small + 0.5 * (1 + sharpness) * small * small
    else:
        rounding = exp(-log1p(power) / sharpness)
    elastic_part = (1 - state.hardening) * rounding
    stress = start_stress + state.modulus * gone * (state.hardening + elastic_part)
    return stress, state.modulus * (state.hardening + elastic_part / (1 + power))


@inlined
def commit(state: Record, strain: float, stress: float) -> None:
    move = strain - state.strain
    if move != 0 and move * state.sign <= 0:
        state.sign = 1.0 if move > 0 else -1.0
        state.per_reach, state.sharpness = _branch(state, state.sign)
        state.start_strain, state.start_stress = state.strain, state.stress
        behind = int(move > 0)
        state.extremes[behind] = max(state.extremes[behind], -state.sign * state.strain)
    state.strain, state.stress = strain, stress
