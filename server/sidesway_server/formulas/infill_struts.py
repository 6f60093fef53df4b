"""The diagonal strut that stands for a masonry panel, and how panel and frame collapse. Everything is SI."""

from dataclasses import dataclass
from math import atan2, hypot, inf, sin, sqrt

# Saneinejad and Hobbs's panel buckles under no load when its diagonal is this many times its thickness.
SLENDERNESS_LIMIT = 40
SHEAR_STRESS_LIMIT = 0.83e6


@dataclass(frozen=True)
class FramedPanel:
    """`height` and `width` are between centrelines. The plastic moments are infinite for members that never yield."""

    height: float
    width: float
    clear_height: float
    clear_width: float
    thickness: float
    net_thickness: float
    strength: float
    shear_strength: float
    friction: float
    column_moment: float
    beam_moment: float
    shear_stress_limit: float = SHEAR_STRESS_LIMIT
    is_pinned: bool = False

    @property
    def joint_moment(self) -> float:
        return 0.0 if self.is_pinned else min(self.column_moment, self.beam_moment)

    @property
    def diagonal(self) -> float:
        return hypot(self.height, self.width)

    @property
    def cosine(self) -> float:
        return self.width / self.diagonal

    @property
    def effective_strength(self) -> float:
        """fc, without the design factor."""
        return 0.6 * self.strength


def _contact_stress_limits(panel: FramedPanel) -> tuple[float, float]:
    """The normal stresses on the column and on the beam that, with friction, crush the masonry."""
    fc, mu, r = panel.effective_strength, panel.friction, panel.height / panel.width
    return fc / sqrt(1 + 3 * mu**2 * r**4), fc / sqrt(1 + 3 * mu**2)


def contact_lengths(panel: FramedPanel) -> tuple[float, float]:
    """How far from a loaded corner the panel bears on the column, and on the beam (Saneinejad and Hobbs)."""
    on_column, on_beam = (stress * panel.net_thickness for stress in _contact_stress_limits(panel))
    return (
        min(sqrt((2 * panel.joint_moment + 0.4 * panel.column_moment) / on_column), 0.4 * panel.clear_height),
        min(sqrt((2 * panel.joint_moment + 0.4 * panel.beam_moment) / on_beam), 0.4 * panel.clear_width),
    )


def _bearing_height(panel: FramedPanel) -> float:
    """(1 − αc) h', the rise of the band that is in compression."""
    return (1 - contact_lengths(panel)[0] / panel.height) * panel.clear_height


def slenderness(panel: FramedPanel) -> float:
    """The length of the compressed band over the overall thickness."""
    return hypot(_bearing_height(panel), panel.clear_width) / panel.thickness


def saneinejad_hobbs_area(panel: FramedPanel) -> float:
    """The strut's area; zero if the panel is too slender, or too tall for friction to keep it from turning."""
    h, length, t, mu = panel.height, panel.width, panel.net_thickness, panel.friction
    r, (column_contact, beam_contact) = h / length, contact_lengths(panel)
    alpha_c, alpha_b = column_contact / h, beam_contact / length
    sigma_c, sigma_b = _contact_stress_limits(panel)
    a_c = r**2 * sigma_c * alpha_c * (1 - alpha_c - mu * r)
    a_b = sigma_b * alpha_b * (1 - alpha_b - mu * r)
    if min(a_c, a_b) <= 0:
        return 0.0
    # The two contact forces must turn the panel equally, so only one of them reaches its limit.
    sigma_c, sigma_b = sigma_c * min(a_b / a_c, 1), sigma_b * min(a_c / a_b, 1)
    corner_crushing = (
        (1 - alpha_c) * column_contact * sigma_c + beam_contact * mu * sigma_b
    ) / panel.effective_strength
    buckling = 0.5 * panel.clear_height * max(1 - (slenderness(panel) / SLENDERNESS_LIMIT) ** 2, 0.0)
    return t * min(corner_crushing, buckling) / panel.cosine


def mainstone_area(panel: FramedPanel, modulus: float, column_rigidity: float) -> float:
    """The strut's area by FEMA 356, for masonry of that `modulus` between columns whose EI is `column_rigidity`."""
    t, angle = panel.net_thickness, atan2(panel.clear_height, panel.clear_width)
    relative_stiffness = (modulus * t * sin(2 * angle) / (4 * column_rigidity * panel.clear_height)) ** 0.25
    return float(0.175 * (relative_stiffness * panel.height) ** -0.4 * hypot(panel.clear_height, panel.clear_width) * t)


@dataclass(frozen=True)
class StrutBackbone:
    """A strut's force against its shortening, along the diagonal. `falling_stiffness` is a size."""

    stiffness: float
    strength: float
    peak_shortening: float
    falling_stiffness: float
    cracking_ratio: float = 0.72
    residual_ratio: float = 0.4


def huang_burton_backbone(panel: FramedPanel, modulus: float) -> StrutBackbone:
    """Huang and Burton's regressions on tests, which are in mm, MPa and kN."""
    t, diagonal = panel.net_thickness * 1e3, hypot(panel.clear_height, panel.clear_width) * 1e3
    fm, em, aspect = panel.strength / 1e6, modulus / 1e6, panel.clear_height / panel.clear_width
    stiffness = 0.0143 * em**0.618 * t**0.694 * aspect**-1.096 * 1e6
    return StrutBackbone(
        stiffness,
        strength=0.003766 * fm**0.196 * t**0.867 * diagonal**0.792 * 1e3,
        peak_shortening=0.0154 * em**-0.197 * aspect**0.978 * diagonal / 1e3,
        falling_stiffness=1.278 * fm**-0.357 * t**-0.517 * stiffness,
    )


def horizontal_strengths(panel: FramedPanel, area: float) -> tuple[float, float, float]:
    """The storey shears that crush a strut of that area, slide a bed joint, and reach the limit on shear stress."""
    bed_area = panel.net_thickness * panel.clear_width
    # The strut's own vertical force clamps the joint; if it is steep enough the joint never slides.
    unclamped = 1 - 0.45 * _bearing_height(panel) / panel.clear_width
    sliding = panel.shear_strength * bed_area / unclamped if unclamped > 0 else inf
    return area * panel.strength * panel.cosine, sliding, panel.shear_stress_limit * bed_area


def liauw_kwan_loads(panel: FramedPanel) -> tuple[float, float, float]:
    """Collapse loads of panel and frame: corner crushing with hinges in the columns, the same with hinges in the
    beams, and diagonal crushing. The least governs. The column or the beam must have a finite strength."""
    h, t, joint, slope = panel.height, panel.net_thickness, panel.joint_moment, panel.height / panel.width
    m = 8 * joint / (panel.strength * t * panel.width**2)
    crushing_force = min(2.663 * m**3 - 1.37 * m + 0.406, 0.45) * panel.strength * t * h
    return (
        crushing_force * sqrt(2 * (joint + panel.column_moment) / (crushing_force * h)),
        crushing_force * sqrt(2 * (joint + panel.beam_moment) / (crushing_force * h)) / slope,
        4 * joint / h + crushing_force / (6 * max(1, slope**2)),
    )
