"""Members with a hinge at each end, condensed into one element."""

from math import inf

from sidesway_server.engine.mesh.elements import HingedElement, Span
from sidesway_server.engine.mesh.laws import Decay, Imk, Law, Linear, SidePlate
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import BuiltHinge, Channel, Probe, Quantity, Site
from sidesway_server.model.parts import Elastic, Hinge, Member
from sidesway_server.model.steel.side_plates import reference_spring

# A spring is this many times as stiff as its member, and the elastic part is stiffened to make up for it.
_STIFFNESS_RATIO = 10
# A reference energy so large that nothing deteriorates. The laws divide by it, so zero will not do.
_EVERLASTING = 1e12
# The stiffness of a spring where there is no hinge, over that of a hinge: at an end that is held, and at a pin.
_HELD, _PINNED = 1e3, 1e-8


def imk_law(hinge: Hinge, stiffness: float) -> Imk:
    """At side plates, the spring that was fitted to the Mehanny-Deierlein spring."""
    strength = falling = unloading = Decay(hinge.deterioration or _EVERLASTING)
    if fit := hinge.side_plate:
        strength, falling = Decay(fit.yield_energy, fit.exponent), Decay(fit.falling_energy, fit.exponent)
        unloading = Decay(_EVERLASTING)
    return Imk(
        stiffness,
        (hinge.yield_moment, hinge.hogging_yield_moment),
        # A joint whose hinges all have a level plateau would have no stiffness at all.
        max(hinge.peak_ratio, 1.0001),
        hinge.plastic_rotation,
        hinge.post_peak_rotation,
        # The law divides by the strength that it has to lose.
        min(hinge.residual_ratio, 0.9999),
        hinge.ultimate_rotation,
        strength,
        falling,
        unloading,
        reloading=strength if hinge.peak_oriented else None,
        rate=fit.rate if fit else 1.0,
    )


def hinge_law(hinge: Hinge, stiffness: float, *, fitted: bool = False) -> Law:
    law = imk_law(hinge, stiffness)
    if fitted or not hinge.side_plate:
        return law
    return SidePlate(reference_spring(hinge, stiffness).backbone, hinge.side_plate.law, law)


def spring_stiffness(member: Member, elastic: Elastic) -> float:
    """`elastic` is that of the piece, in a spliced column."""
    return (_STIFFNESS_RATIO + 1) * 6 * elastic.modulus * elastic.inertia / member.hinge_span


def _milestones(hinge: Hinge, moment: float, stiffness: float) -> tuple[float, float, float]:
    cap = moment / stiffness + hinge.plastic_rotation
    ultimate = hinge.failure_rotation or hinge.ultimate_rotation
    return moment / stiffness, cap if cap < hinge.ultimate_rotation else inf, ultimate


def add_hinged_element(
    mesh: Mesh,
    member: Member,
    elastic: Elastic,
    span: Span,
    ends: tuple[tuple[Site, Hinge | None], tuple[Site, Hinge | None]],
    pins: tuple[bool, bool],
) -> int:
    stiffness, fitted = spring_stiffness(member, elastic), mesh.model.fitted_springs
    first, second = (
        hinge_law(hinge, stiffness, fitted=fitted) if hinge else Linear((_PINNED if pin else _HELD) * stiffness)
        for (_, hinge), pin in zip(ends, pins, strict=True)
    )
    # Of the member's flexibility, the springs are 1/(n + 1) in double curvature, and half of that in single.
    inertia = elastic.inertia / (1 - (0.5 if member.single_curvature else 1.0) / (_STIFFNESS_RATIO + 1))
    element = mesh.add(HingedElement(span, elastic.modulus, elastic.area, inertia, (first, second)))
    channel = Channel(element, Quantity.HINGES)
    for index, (site, hinge) in zip((0, 2), ends, strict=True):
        if hinge:
            sagging, hogging = (
                _milestones(hinge, m, stiffness) for m in (hinge.yield_moment, hinge.hogging_yield_moment)
            )
            mesh.probes.append(Probe(site, channel, (*[0.0] * index, 1.0), sagging, hogging))
            mesh.hinges.append(BuiltHinge(site, hinge, stiffness, channel, index))
    return element
