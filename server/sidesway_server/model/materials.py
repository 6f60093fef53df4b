"""Stress-strain curves, and the fibre sections made of them. Stresses and strains are sizes, in Pa."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class SteelCurve:
    """Bilinear; `hardening` is the slope after yield over the modulus. If `rounded`, the corners are rounded after
    Menegotto and Pinto, the more so the further it has yielded."""

    strength: float
    modulus: float
    hardening: float
    rounded: bool = False


@dataclass(frozen=True)
class ConcreteCurve:
    """A parabola to the peak, a straight fall to the residual strength, and no tension."""

    strength: float
    peak_strain: float
    residual_strength: float
    residual_strain: float

    @property
    def modulus(self) -> float:
        return 2 * self.strength / self.peak_strain


Curve = SteelCurve | ConcreteCurve


@dataclass(frozen=True)
class Fibre:
    """A layer of a section; `y` is measured from the centroid, towards the top of a beam."""

    y: float
    area: float
    curve: Curve


@dataclass(frozen=True)
class Gauge:
    """A level of a section whose strain says that the section has yielded, or failed."""

    y: float
    yield_tension: float = float("inf")
    yield_compression: float = float("inf")
    ultimate_tension: float = float("inf")
    ultimate_compression: float = float("inf")


@dataclass(frozen=True)
class FibreSection:
    """With a `hinge_length`, softening spreads over that length at each end, whatever the mesh. Without one, the
    member is integrated at so many Gauss-Lobatto `points`."""

    fibres: tuple[Fibre, ...]
    gauges: tuple[Gauge, ...]
    hinge_length: float | None = None
    points: int = 5
    # The fibres between the two ends, if they differ from those at the ends.
    span_fibres: tuple[Fibre, ...] = ()


# As a share of the member. Beyond a sixth, no positive weights would give an elastic member its exact stiffness.
LONGEST_HINGE = 0.16


def _stiffer(curve: Curve, factor: float) -> Curve:
    if isinstance(curve, SteelCurve):
        return replace(curve, modulus=curve.modulus * factor)
    peak_strain = curve.peak_strain / factor
    return replace(
        curve, peak_strain=peak_strain, residual_strain=curve.residual_strain - curve.peak_strain + peak_strain
    )


def stiffened(section: FibreSection, factor: float) -> FibreSection:
    """With every modulus times `factor`. The strengths stay, and so do the strains at failure."""
    fibres, span = (
        tuple(replace(fibre, curve=_stiffer(fibre.curve, factor)) for fibre in group)
        for group in (section.fibres, section.span_fibres)
    )
    gauges = tuple(
        replace(gauge, yield_tension=gauge.yield_tension / factor, yield_compression=gauge.yield_compression / factor)
        for gauge in section.gauges
    )
    return replace(section, fibres=fibres, span_fibres=span, gauges=gauges)
