"""Published regressions for the hinges of steel members, and the strengths of braces and panel zones. All SI."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from sidesway_server.formulas.steel_shapes import Shape

POISSON_RATIO = 0.3
_DEEP_BEAM = 0.533

# A coefficient, then the powers of h/tw, bf/2tf, Lb/ry, L/d, d/533 mm and Fy/355 MPa: for θp, θpc and Λ in turn.
_REDUCED = (
    (0.19, -0.314, -0.100, -0.185, 0.113, -0.760, -0.070),
    (9.52, -0.513, -0.863, -0.108, 0, 0, -0.360),
    (585, -1.14, -0.632, -0.205, 0, 0, -0.391),
)
_DEEP = (
    (0.318, -0.550, -0.345, -0.023, 0.090, -0.330, -0.130),
    (7.50, -0.610, -0.710, -0.110, 0, -0.161, -0.320),
    (536, -1.26, -0.525, -0.130, 0, 0, -0.291),
)
_SHALLOW = (
    (0.0865, -0.365, -0.140, 0, 0.340, -0.721, -0.230),
    (5.63, -0.565, -0.800, 0, 0, -0.280, -0.430),
    (495, -1.34, -0.595, 0, 0, 0, -0.360),
)
# The spans of the tests behind each regression.
_REDUCED_RANGES = {
    "h/tw": (21, 55),
    "bf/2tf": (4.5, 7.5),
    "Lb/ry": (20, 65),
    "L/d": (2.3, 6.3),
    "depth in mm": (533, 914),
    "expected Fy in MPa": (260, 435),
}
_BEAM_RANGES = {
    "h/tw": (20, 55),
    "bf/2tf": (4, 8),
    "Lb/ry": (20, 80),
    "L/d": (2.5, 7),
    "depth in mm": (102, 914),
    "expected Fy in MPa": (240, 450),
}
_COLUMN_RANGES = {"h/tw": (3.71, 57.5), "Lb/ry": (38.4, 120), "the axial load ratio": (0, 0.75)}
_BOX_RANGES = {"D/t": (20, 40), "the axial load ratio": (0, 0.4)}


@dataclass(frozen=True)
class Regression:
    """A hinge's backbone. `strength_ratio` is My over Z Fy; `outside` says how the member is unlike the tests."""

    strength_ratio: float
    peak_ratio: float
    plastic_rotation: float
    post_peak_rotation: float
    residual_ratio: float
    ultimate_rotation: float
    deterioration: float
    outside: tuple[str, ...]


def _outside(ranges: Mapping[str, tuple[float, float]], values: tuple[float, ...]) -> tuple[str, ...]:
    return tuple(
        f"{name} is under {least:g}" if value < least else f"{name} is over {most:g}"
        for (name, (least, most)), value in zip(ranges.items(), values, strict=True)
        if not least <= round(value, 6) <= most
    )


def beam_hinge(shape: Shape, strength: float, shear_span: float, unbraced: float, *, reduced: bool) -> Regression:
    """An I beam, with or without a reduced section (Lignos and Krawinkler 2011). `strength` is the expected Fy."""
    slenderness = (
        shape.web_slenderness,
        shape.flange_slenderness,
        unbraced / shape.least_radius,
        shear_span / shape.depth,
    )
    ratios = (*slenderness, shape.depth / _DEEP_BEAM, strength / 355e6)
    rows = _REDUCED if reduced else _DEEP if shape.depth > _DEEP_BEAM else _SHALLOW
    plastic, post_peak, deterioration = (row[0] * math.prod(map(pow, ratios, row[1:])) for row in rows)
    outside = _outside(_REDUCED_RANGES if reduced else _BEAM_RANGES, (*slenderness, shape.depth * 1e3, strength / 1e6))
    return Regression(1.06 if reduced else 1.17, 1.1, plastic, post_peak, 0.4, 0.2, deterioration, outside)


def _column_strength_ratio(v: float) -> float:
    return 1.15 * (1 - v / 2 if v <= 0.2 else 9 / 8 * (1 - v))


def column_hinge(shape: Shape, unbraced: float, load_ratio: float) -> Regression:
    """An I column (Lignos et al. 2019). `load_ratio` is the gravity load over the expected squash load."""
    w, s, v = shape.web_slenderness, unbraced / shape.least_radius, load_ratio
    if v <= 0.35:
        deterioration = 25500 * w**-2.14 * s**-0.53 * (1 - v) ** 4.92
    else:
        deterioration = 268000 * w**-2.30 * s**-1.30 * (1 - v) ** 1.19
    return Regression(
        _column_strength_ratio(v),
        peak_ratio=min(max(12.5 * w**-0.2 * s**-0.4 * (1 - v) ** 0.4, 1.0), 1.3),
        plastic_rotation=min(294 * w**-1.7 * s**-0.7 * (1 - v) ** 1.6, 0.2),
        post_peak_rotation=min(90 * w**-0.8 * s**-0.8 * (1 - v) ** 2.5, 0.3),
        residual_ratio=0.5 - 0.4 * v,
        ultimate_rotation=0.15,
        deterioration=min(deterioration, 3.0),
        outside=_outside(_COLUMN_RANGES, (w, s, v)),
    )


def box_hinge(shape: Shape, strength: float, load_ratio: float) -> Regression:
    """A box (Lignos and Krawinkler). The regression gives θp, θpc and Λ; the rest is borrowed from I sections."""
    w, f, v = shape.flange_slenderness, strength / 380e6, load_ratio
    return Regression(
        _column_strength_ratio(v),
        peak_ratio=1.1,
        plastic_rotation=0.614 * w**-1.05 * (1 - v) ** 1.18 * f**-0.11,
        post_peak_rotation=13.82 * w**-1.22 * (1 - v) ** 3.04 * f**-0.15,
        residual_ratio=0.5 - 0.4 * v,
        ultimate_rotation=0.15,
        deterioration=3012 * w**-2.49 * (1 - v) ** 3.51 * f**-0.20,
        outside=_outside(_BOX_RANGES, (w, v)) + ("it is round",) * shape.is_round,
    )


def shear_modulus(modulus: float) -> float:
    return modulus / (2 * (1 + POISSON_RATIO))


def buckling_stress(strength: float, modulus: float, slenderness: float) -> float:
    """The AISC 360 column curve, without a resistance factor; `slenderness` is KL/r."""
    euler = math.pi**2 * modulus / slenderness**2
    return strength * math.pow(0.658, strength / euler) if strength <= 2.25 * euler else 0.877 * euler


def panel_shears(column: Shape, strength: float, thickness: float, beam_depth: float) -> tuple[float, float]:
    """A panel zone's shear at yield, and at four times the yield strain (Krawinkler)."""
    at_yield = 0.55 * strength * column.depth * thickness
    flanges = 3 * column.width * column.flange_thickness**2 / (beam_depth * column.depth * thickness)
    return at_yield, at_yield * (1 + flanges)
