"""Concrete and masonry with no tension: Kent and Park's (1971) envelope, and Karsan and Jirsa's (1969) unloading.

It unloads and reloads on one straight line. Inside this file, shortening and compression are positive.
"""

from sidesway_server.engine.compiled.jit import Record, Row, inlined, record
from sidesway_server.model.materials import ConcreteCurve

# The unloading line has the slope `unloading`, and runs from no stress at `closing` to the envelope at `furthest`.
STATE = record("closing furthest unloading modulus strength per_peak peak_strain softening residual residual_strain")


def at_rest(law: ConcreteCurve) -> Row:
    return {
        "unloading": law.modulus,
        "modulus": law.modulus,
        "strength": law.strength,
        "per_peak": 1 / law.peak_strain,
        "peak_strain": law.peak_strain,
        "softening": (law.residual_strength - law.strength) / (law.residual_strain - law.peak_strain),
        "residual": law.residual_strength,
        "residual_strain": law.residual_strain,
    }


@inlined
def trial(state: Record, strain: float) -> tuple[float, float]:
    shortening = -strain
    if shortening < state.closing:
        return 0.0, 0.0
    if shortening < state.furthest:
        return state.unloading * (state.closing - shortening), state.unloading
    if shortening < state.peak_strain:
        share = shortening * state.per_peak
        return -state.strength * share * (2 - share), state.modulus * (1 - share)
    if shortening < state.residual_strain:
        return -state.strength - state.softening * (shortening - state.peak_strain), state.softening
    return -state.residual, 0.0


@inlined
def commit(state: Record, strain: float) -> None:
    if -strain <= state.furthest:
        return
    stress = trial(state, strain)[0]
    state.furthest = -strain
    # Karsan and Jirsa's parabola goes on as a straight line past twice the peak strain, and stops at the residual.
    share = min(-strain, state.residual_strain) * state.per_peak
    plastic = state.peak_strain * (share * (0.145 * share + 0.13) if share < 2 else 0.707 * (share - 2) + 0.834)
    # It never unloads more steeply than it first loaded.
    recovered = max(state.furthest - plastic, -stress / state.modulus)
    state.closing, state.unloading = state.furthest - recovered, -stress / recovered
