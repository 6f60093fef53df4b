"""The fibres of a concrete section: a confined core, a cover that spalls, and the bars."""

from dataclasses import replace

from numpy.polynomial.legendre import leggauss

from sidesway.v1 import concrete_pb2
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.confinement import confined
from sidesway_server.formulas.reinforcement import Reinforced
from sidesway_server.model.materials import ConcreteCurve, Fibre, FibreSection, Gauge, SteelCurve

BAR_HARDENING = 0.01
SPALLING_STRAIN = 0.006
CORE_RESIDUAL = 0.2
# Bars that have buckled in earlier cycles break well short of their ultimate strain in a tension test.
USABLE_BAR_STRAIN = 0.6


def cover_curve(section: Reinforced) -> ConcreteCurve:
    """The peak strain gives the parabola the concrete's modulus."""
    peak_strain = 2 * section.strength / section.modulus
    return ConcreteCurve(section.strength, peak_strain, 0.0, max(SPALLING_STRAIN, 1.5 * peak_strain))


def core_curve(section: Reinforced) -> tuple[ConcreteCurve, float]:
    """The curve with Mander's modulus, strength and stress at the ultimate strain; and that strain.

    A parabola that peaked at Mander's strain would have as little as half the modulus. His curve is nearly flat
    there, so peaking earlier costs far less.
    """
    core = confined(section)
    peak_strain = 2 * core.strength / section.modulus
    ultimate = max(core.ultimate_strain, 1.5 * peak_strain)
    loss = max(1 - core.stress(ultimate, section.modulus) / core.strength, 0.02)
    residual_strain = peak_strain + (ultimate - peak_strain) * (1 - CORE_RESIDUAL) / loss
    return ConcreteCurve(core.strength, peak_strain, CORE_RESIDUAL * core.strength, residual_strain), ultimate


def _given_curve(curve: concrete_pb2.ConcreteCurve, field: str) -> ConcreteCurve:
    if curve.residual_strain <= curve.peak_strain:
        raise InvalidInput(f"{field}.residual_strain", "The fall must end after the peak: make it exceed peak_strain.")
    if curve.residual_strength_pa > curve.strength_pa:
        raise InvalidInput(f"{field}.residual_strength_pa", "The residual strength exceeds the peak: lower it.")
    return ConcreteCurve(curve.strength_pa, curve.peak_strain, curve.residual_strength_pa, curve.residual_strain)


def _strip(bottom: float, top: float, width: float, count: int, curve: ConcreteCurve) -> list[Fibre]:
    """Fibres at Gauss points: they crowd towards the edges, where the stress is, so few are needed."""
    middle, half = (top + bottom) / 2, (top - bottom) / 2
    points, weights = (values.tolist() for values in leggauss(count))
    return [Fibre(middle + half * x, width * half * w, curve) for x, w in zip(points, weights, strict=True)]


def fibre_section(section: Reinforced, given: concrete_pb2.ConcreteSection, field: str) -> FibreSection:
    """The section laid out as `section`, with any curves of the message `given`, whose path is `field`."""
    cover = cover_curve(section)
    if given.HasField("cover_curve"):
        cover = _given_curve(given.cover_curve, f"{field}.cover_curve")
    core, crushing_strain = core_curve(section)
    if given.HasField("core_curve"):
        core = _given_curve(given.core_curve, f"{field}.core_curve")
        crushing_strain = core.residual_strain
    hardening = given.bar_hardening if given.HasField("bar_hardening") else BAR_HARDENING
    # A cracked section with bilinear bars is piecewise linear, and OpenSees then takes a slow iteration inside the
    # element for a finished one: it accepts sections that are far from equilibrium, and cannot recover.
    steel = SteelCurve(section.bar_strength, section.bar_modulus, hardening, rounded=True)

    core_width, core_depth = section.core
    face, edge = section.depth / 2, core_depth / 2
    # A wall's compression zone is a small part of its length, and its end cover a smaller part still.
    core_count, side_count, span_count = (24, 14, 12) if section.depth > 3 * section.width else (12, 4, 6)
    bars = [Fibre(layer.y, layer.area, steel) for layer in section.layers]
    fibres = [
        *_strip(-edge, edge, core_width, core_count, core),
        *_strip(-edge, edge, section.width - core_width, side_count, cover),
        *_strip(edge, face, section.width, 2, cover),
        *_strip(-face, -edge, section.width, 2, cover),
        *bars,
    ]
    # Concrete softens only in the hinges, where its length is known.
    lasting = replace(core, residual_strength=core.strength)
    span = [*_strip(-face, face, section.width, span_count, lasting), *bars]
    yield_strain, breaking_strain = steel.strength / steel.modulus, USABLE_BAR_STRAIN * section.bar_ultimate_strain
    outer_bars = (section.layers[0].y, section.layers[-1].y)
    gauges = [
        *(Gauge(y, yield_tension=yield_strain, ultimate_tension=breaking_strain) for y in outer_bars),
        *(Gauge(y, yield_compression=cover.peak_strain) for y in (face, -face)),
        *(Gauge(y, ultimate_compression=crushing_strain) for y in (edge, -edge)),
    ]
    return FibreSection(tuple(fibres), tuple(gauges), span_fibres=tuple(span))
