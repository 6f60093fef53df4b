"""Elastic between two parallel hardening lines: Prager's kinematic hardening."""

from sidesway_server.engine.compiled.jit import Record, Row, inlined, record
from sidesway_server.engine.mesh.laws import ElasticPlastic
from sidesway_server.model.materials import SteelCurve

# `upper` and `lower` are the lines' stresses at zero strain, and `offset` that of the present elastic line.
STATE = record("modulus hardening upper lower offset")


def at_rest(law: SteelCurve | ElasticPlastic) -> Row:
    if isinstance(law, ElasticPlastic):
        hardening, upper, lower = 0.0, law.modulus * law.tension, -law.modulus * law.compression
    else:
        hardening, upper = law.hardening * law.modulus, law.strength * (1 - law.hardening)
        lower = -upper
    return {"modulus": law.modulus, "hardening": hardening, "upper": upper, "lower": lower}


@inlined
def trial(state: Record, strain: float) -> tuple[float, float]:
    stress, hardened = state.offset + state.modulus * strain, state.hardening * strain
    if stress > hardened + state.upper:
        return hardened + state.upper, state.hardening
    if stress < hardened + state.lower:
        return hardened + state.lower, state.hardening
    return stress, state.modulus


@inlined
def commit(state: Record, strain: float, stress: float) -> None:
    if stress != state.offset + state.modulus * strain:
        state.offset = stress - state.modulus * strain
