"""Laws as OpenSees materials."""

from collections.abc import Callable
from itertools import count

from sidesway_server.engine.mesh.laws import ROUNDING, ElasticPlastic, Imk, Law, Linear, Parallel, Pinched, SidePlate
from sidesway_server.engine.opensees import ops
from sidesway_server.model.materials import ConcreteCurve, SteelCurve

Arguments = tuple[str | float, ...]


def _imk(law: Imk) -> Arguments:
    rotations = (law.plastic_rotation, law.post_peak_rotation, law.ultimate_rotation)
    backbones = [x for moment in law.yield_moments for x in (*rotations, moment, law.peak_ratio, law.residual_ratio)]
    decays = [decay for decay in (law.strength, law.falling_branch, law.reloading, law.unloading) if decay]
    energies, exponents = [decay.capacity for decay in decays], [decay.exponent for decay in decays]
    name = "IMKPeakOriented" if law.reloading else "IMKBilin"
    return name, law.stiffness, *backbones, *energies, *exponents, law.rate, law.rate


def _hysteretic(law: Pinched) -> Arguments:
    sides = ((1, law.tension), (-1, law.compression))
    corners = [sign * value for sign, side in sides for strain, stress in side for value in (stress, strain)]
    return "Hysteretic", *corners, *law.knee, 0.0, law.loops.strength_decay, law.loops.stiffness_decay


def material_of(law: Law, tag_of: Callable[[Law], int]) -> Arguments:
    """The material's name and arguments. `tag_of` defines a law that it is made of."""
    match law:
        case Linear():
            return "Elastic", law.stiffness
        case ElasticPlastic():
            return "ElasticPP", law.modulus, law.tension, -law.compression
        case Pinched():
            return _hysteretic(law)
        case Parallel():
            return "Parallel", *map(tag_of, law.parts)
        case SteelCurve(rounded=True):
            return "Steel02", law.strength, law.modulus, law.hardening, *ROUNDING
        case SteelCurve():
            return "Steel01", law.strength, law.modulus, law.hardening
        case ConcreteCurve():
            # Concrete02 commits a near-zero tangent when unloaded, which corrupts periods and damping.
            return "Concrete01", -law.strength, -law.peak_strain, -law.residual_strength, -law.residual_strain
        case Imk():
            return _imk(law)
        case SidePlate():
            return _imk(law.fitted)


class Materials:
    """Defines each law once, under a tag from `new_tag`."""

    def __init__(self, new_tag: Callable[[], int]) -> None:
        self._new_tag = new_tag
        self._tags: dict[Law, int] = {}

    def tag(self, law: Law) -> int:
        if (tag := self._tags.get(law)) is None:
            name, *arguments = material_of(law, self.tag)
            tag = self._tags[law] = self._new_tag()
            ops.uniaxialMaterial(name, tag, *arguments)
        return tag


def law_alone(law: Law) -> Callable[[float], float]:
    ops.testUniaxialMaterial(Materials(count(1).__next__).tag(law))

    def force_at(deformation: float) -> float:
        ops.setStrain(deformation)
        return float(ops.getStress())

    return force_at
