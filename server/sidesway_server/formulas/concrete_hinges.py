"""Regressions for the plastic hinges of concrete members (Haselton, Liel, Taylor Lange and Deierlein).

`axial_ratio` is the axial load over the gross area times f'c. `tie_ratio` is the area of the legs that carry shear
over their spacing times the width.
"""

PEAK_RATIO = 1.13


def plastic_rotation(axial_ratio: float, tie_ratio: float, strength: float, *, bar_slip: bool) -> float:
    """From yield to the peak, in radians. `strength` is f'c, in Pa."""
    slip = 1.55 if bar_slip else 1.0
    return float(0.13 * slip * 0.13**axial_ratio * (0.02 + 40 * tie_ratio) ** 0.65 * 0.57 ** (strength / 1e8))


def post_peak_rotation(axial_ratio: float, tie_ratio: float) -> float:
    """From the peak to zero moment, in radians."""
    return float(min(0.76 * 0.031**axial_ratio * (0.02 + 40 * tie_ratio) ** 1.02, 0.10))


def deterioration(axial_ratio: float, rotation: float) -> float:
    """Reference energy over yield moment, Λ, in radians, of a hinge whose plastic rotation is `rotation`."""
    return float(30 * 0.3**axial_ratio * rotation)


def energy_capacity(axial_ratio: float, spacing_ratio: float) -> float:
    """λ: the reference energy over the yield moment times the member's yield rotation, so that Λ = λ θy.

    `spacing_ratio` is the ties' spacing over the section's depth.
    """
    return float(170.7 * 0.27**axial_ratio * 0.10**spacing_ratio)


def yield_stiffness_ratio(axial_ratio: float) -> float:
    """Secant stiffness to yield, over the gross stiffness."""
    return float(min(max(0.75 * (0.1 + axial_ratio) ** 0.8, 0.2), 0.6))


def initial_stiffness_ratio(axial_ratio: float, slenderness: float) -> float:
    """Secant stiffness to 40 % of yield, over the gross stiffness. `slenderness` is the shear span over the depth."""
    return float(min(max(0.77 * (0.1 + axial_ratio) ** 0.8 * slenderness**0.43, 0.35), 0.8))


def plastic_hinge_length(shear_span: float, bar_diameter: float, bar_strength: float) -> float:
    """Paulay and Priestley's length, with the bars' strain penetration into the joint. In m and Pa."""
    penetration = 0.022 * bar_diameter * bar_strength / 1e6
    return max(0.08 * shear_span + penetration, 2 * penetration)
