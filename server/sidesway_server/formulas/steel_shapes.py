"""The geometry of doubly symmetric I, box and round hollow sections. Everything is SI, about the axis of bending."""

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Shape:
    """`web_thickness` is that of both webs of a box. `web_depth` is the flat part, between the fillets.

    A round tube counts as a box. An I that bends about its weak axis has its two flanges for a web.
    """

    name: str
    depth: float
    width: float
    web_thickness: float
    flange_thickness: float
    web_depth: float
    area: float
    inertia: float
    plastic_modulus: float
    minor_inertia: float
    minor_plastic_modulus: float
    is_box: bool = False
    is_round: bool = False
    # Of an I that bends about its weak axis: the same I about its strong one.
    upright: "Shape | None" = None

    @property
    def web_slenderness(self) -> float:
        """h/tw."""
        return self.web_depth / self.web_thickness * (2 if self.is_box else 1)

    @property
    def flange_slenderness(self) -> float:
        """bf/2tf of an I; the longer side over the thickness (D/t) of a box."""
        if self.is_box:
            return max(self.depth, self.width) / self.flange_thickness
        return self.width / (2 * self.flange_thickness)

    @property
    def least_radius(self) -> float:
        """The lesser radius of gyration."""
        return math.sqrt(min(self.inertia, self.minor_inertia) / self.area)

    @property
    def shear_area(self) -> float:
        if self.is_round:
            return self.area / 2
        return self.depth * self.web_thickness * (5 / 6 if self.upright else 1)


def i_shape(name: str, depth: float, width: float, web: float, flange: float, fillet: float = 0.0) -> Shape:
    """An I from its plate thicknesses, with quarter-circle fillets of radius `fillet`."""
    clear = depth - 2 * flange
    corner = (1 - math.pi / 4) * fillet**2
    offset = fillet * (10 - 3 * math.pi) / (12 - 3 * math.pi)
    own_inertia = (1 - 5 * math.pi / 16) * fillet**4 - corner * offset**2
    arm = clear / 2 - offset
    return Shape(
        name,
        depth,
        width,
        web,
        flange,
        web_depth=clear - 2 * fillet,
        area=2 * width * flange + clear * web + 4 * corner,
        inertia=(width * depth**3 - (width - web) * clear**3) / 12 + 4 * (own_inertia + corner * arm**2),
        plastic_modulus=width * flange * (depth - flange) + web * clear**2 / 4 + 4 * corner * arm,
        minor_inertia=(2 * flange * width**3 + clear * web**3) / 12
        + 4 * (own_inertia + corner * (web / 2 + offset) ** 2),
        minor_plastic_modulus=flange * width**2 / 2 + clear * web**2 / 4 + 4 * corner * (web / 2 + offset),
    )


def box_shape(name: str, depth: float, width: float, thickness: float) -> Shape:
    """A box with sharp corners."""
    hole_depth, hole_width = depth - 2 * thickness, width - 2 * thickness
    return Shape(
        name,
        depth,
        width,
        2 * thickness,
        thickness,
        web_depth=hole_depth,
        area=depth * width - hole_depth * hole_width,
        inertia=(width * depth**3 - hole_width * hole_depth**3) / 12,
        plastic_modulus=(width * depth**2 - hole_width * hole_depth**2) / 4,
        minor_inertia=(depth * width**3 - hole_depth * hole_width**3) / 12,
        minor_plastic_modulus=(depth * width**2 - hole_depth * hole_width**2) / 4,
        is_box=True,
    )


def turned(shape: Shape) -> Shape:
    """The same shape a quarter turn round, so that it bends about its other axis."""
    swapped = replace(
        shape,
        depth=shape.width,
        width=shape.depth,
        web_depth=shape.web_depth + shape.width - shape.depth,
        inertia=shape.minor_inertia,
        minor_inertia=shape.inertia,
        plastic_modulus=shape.minor_plastic_modulus,
        minor_plastic_modulus=shape.plastic_modulus,
    )
    if shape.is_box:
        return swapped
    return replace(
        swapped, web_thickness=2 * shape.flange_thickness, flange_thickness=0.0, web_depth=shape.width, upright=shape
    )


def reduced_plastic_modulus(shape: Shape, cut_ratio: float) -> float:
    """Z where that share of the width is cut from each side of both flanges."""
    cut_area = 2 * cut_ratio * shape.width * shape.flange_thickness
    return shape.plastic_modulus - cut_area * (shape.depth - shape.flange_thickness)


def layers(shape: Shape) -> list[tuple[float, float]]:
    """Eight (level, area) pairs with the shape's area and inertia.

    Three Gauss points on each half of the web integrate its area, plastic modulus and inertia exactly, which equal
    slices do only in the limit. One layer stands for each flange with its fillets, or, about the weak axis, for each
    half of the web. A round tube is cut into equal arcs.
    """
    half = shape.depth / 2 - shape.flange_thickness
    spread = math.sqrt(0.15)
    points = ((0.5 - spread, 5 / 18), (0.5, 8 / 18), (0.5 + spread, 5 / 18))
    upper = [(place * half, weight * half * shape.web_thickness) for place, weight in points]
    rest_area = shape.area / 2 - half * shape.web_thickness
    rest_inertia = shape.inertia / 2 - shape.web_thickness * half**3 / 3
    if shape.is_round:
        upper = [(math.sin((arc + 0.5) * math.pi / 8), shape.area / 8) for arc in range(4)]
    elif shape.upright:
        upper.insert(0, (shape.upright.web_thickness / 4, rest_area))
    else:
        upper.append((math.sqrt(rest_inertia / rest_area), rest_area))
    if shape.is_round or shape.upright:
        stretch = math.sqrt(shape.inertia / 2 / sum(area * level**2 for level, area in upper))
        upper = [(stretch * level, area) for level, area in upper]
    return [(-level, area) for level, area in reversed(upper)] + upper
