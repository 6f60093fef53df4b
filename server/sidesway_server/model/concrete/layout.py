"""A ConcreteSection message with its defaults filled in and its bars laid out."""

from math import floor, sqrt

from sidesway.v1.concrete_pb2 import Bars, ConcreteSection
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.reinforcement import Layer, Reinforced, Ties

COVER = 0.04
BAR_MODULUS = 200e9
BAR_ULTIMATE_STRAIN = 0.09
LAYER_GAP = 0.025


def lay_out(section: ConcreteSection, field: str) -> Reinforced:
    """The section whose path in the request is `field`. Its bars may not fit: `misfit` says whether they do."""
    cover = section.cover_m or COVER
    layers = _layers(section, cover + section.ties.diameter_m, field)
    ties = None
    if section.HasField("ties"):
        given, legs = section.ties, section.ties.legs or 2
        cross_legs = given.cross_legs or min(legs, len(layers))
        ties = Ties(given.diameter_m, given.spacing_m, legs, cross_legs, given.strength_pa or section.bar_strength_pa)
    return Reinforced(
        width=section.width_m,
        depth=section.depth_m,
        cover=cover,
        layers=layers,
        ties=ties,
        strength=section.strength_pa,
        modulus=section.modulus_pa or 4700e6 * sqrt(section.strength_pa / 1e6),
        bar_strength=section.bar_strength_pa,
        bar_modulus=section.bar_modulus_pa or BAR_MODULUS,
        bar_ultimate_strain=section.bar_ultimate_strain or BAR_ULTIMATE_STRAIN,
    )


def _layers(section: ConcreteSection, bar_cover: float, field: str) -> tuple[Layer, ...]:
    _check_groups(section, field)
    edge = section.depth_m / 2 - bar_cover
    if section.HasField("bars"):
        diameter, gaps = section.bars.diameter_m, section.bars.count // 2
        across, down = (max(size - 2 * bar_cover - diameter, diameter) for size in (section.width_m, section.depth_m))
        gaps_across = min(max(floor(gaps * across / (across + down) + 0.5), 1), gaps - 1)
        top, bottom = (Layer(side * (edge - diameter / 2), gaps_across + 1, diameter) for side in (1, -1))
        return top, *_between(top, bottom, gaps - gaps_across - 1, diameter), bottom
    upper, lower = _face(section.top_bars, edge, 1), _face(section.bottom_bars, edge, -1)
    sides = _between(upper[-1], lower[-1], section.side_bars.count // 2, section.side_bars.diameter_m)
    return *upper, *sides, *reversed(lower)


def _face(bars: Bars, edge: float, side: int) -> list[Layer]:
    """The layers of the top (`side` 1) or bottom bars, from the face inwards."""
    diameter, layers = bars.diameter_m, bars.layers or 1
    spacing = bars.layer_spacing_m or diameter + max(diameter, LAYER_GAP)
    each, left_over = divmod(bars.count, layers)
    return [Layer(side * (edge - diameter / 2 - i * spacing), each + (i < left_over), diameter) for i in range(layers)]


def _between(upper: Layer, lower: Layer, pairs: int, diameter: float) -> list[Layer]:
    spacing = (upper.y - lower.y) / (pairs + 1)
    return [Layer(upper.y - i * spacing, 2, diameter) for i in range(1, pairs + 1)]


def _check_groups(section: ConcreteSection, field: str) -> None:
    given = [name for name in ("bars", "top_bars", "bottom_bars", "side_bars") if section.HasField(name)]
    if given != ["bars"] and given[:2] != ["top_bars", "bottom_bars"]:
        raise InvalidInput(
            f"{field}.bars",
            "A concrete section needs either bars (round the perimeter) alone, or both top_bars and bottom_bars, "
            f"with or without side_bars; this one has {' and '.join(given) or 'none'}.",
        )
    for name in given:
        bars: Bars = getattr(section, name)
        layers = bars.layers or 1
        if name in ("top_bars", "bottom_bars"):
            if bars.count < layers + 1:
                raise InvalidInput(
                    f"{field}.{name}.count",
                    f"The outer layer needs two bars, and any other at least one: give {layers + 1} or more.",
                )
        elif bars.count % 2 or (name == "bars" and bars.count < 4):
            cure = "give an even number, at least 4" if name == "bars" else "give the number on both faces together"
            raise InvalidInput(f"{field}.{name}.count", f"{bars.count} bars cannot lie symmetrically: {cure}.")
        elif layers > 1 or bars.HasField("layer_spacing_m"):
            raise InvalidInput(
                f"{field}.{name}.layers",
                "Only top_bars and bottom_bars lie in layers: use those, or remove layers and layer_spacing.",
            )
