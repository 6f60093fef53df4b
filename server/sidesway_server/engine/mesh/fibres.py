"""Force-based members made of fibres."""

from functools import cache
from math import inf

from numpy.polynomial.legendre import Legendre

from sidesway_server.engine.mesh.elements import FibreElement, Span
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.mesh.probes import Channel, Probe, Quantity, Site
from sidesway_server.model.materials import LONGEST_HINGE, FibreSection

Rule = tuple[tuple[float, ...], tuple[float, ...]]


@cache
def lobatto_rule(points: int) -> Rule:
    """Positions and weights, as shares of the length."""
    polynomial = Legendre.basis(points - 1)
    nodes = [-1.0, *map(float, polynomial.deriv().roots().real), 1.0]
    weights = (1 / (points * (points - 1) * float(polynomial(x)) ** 2) for x in nodes)
    return tuple((x + 1) / 2 for x in nodes), tuple(weights)


def hinge_rule(share: float) -> Rule:
    """The end points each weigh the hinge's `share` of the length; the inner two keep the elastic stiffness exact."""
    end = min(share, LONGEST_HINGE)
    inner = 0.5 - end
    offset = ((1 / 24 - end / 4) / inner) ** 0.5
    return (0.0, 0.5 - offset, 0.5 + offset, 1.0), (end, inner, inner, end)


def add_fibre_element(mesh: Mesh, section: FibreSection, span: Span, sites: tuple[Site, Site]) -> int:
    hinge_length = section.hinge_length
    positions, weights = hinge_rule(hinge_length / span.length) if hinge_length else lobatto_rule(section.points)
    inner = [section.span_fibres or section.fibres] * (len(positions) - 2)
    element = mesh.add(FibreElement(span, (section.fibres, *inner, section.fibres), positions, weights))
    for site, number in zip(sites, (0, len(positions) - 1), strict=True):
        channel = Channel(element, Quantity.SECTION, number)
        for gauge in section.gauges:
            tension = (gauge.yield_tension, inf, gauge.ultimate_tension)
            compression = (gauge.yield_compression, inf, gauge.ultimate_compression)
            mesh.probes.append(Probe(site, channel, (1.0, -gauge.y), tension, compression))
    return element
