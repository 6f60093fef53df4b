"""A ConcreteSection message with its defaults filled in and its bars laid out."""

from itertools import accumulate, pairwise
from math import floor, sqrt
from statistics import fmean

from sidesway.v1.concrete_pb2 import Bars, ConcreteSection
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas.reinforcement import Layer, Reinforced, Ties

COVER = 0.04
BAR_MODULUS = 200e9
BAR_ULTIMATE_STRAIN = 0.09
LAYER_GAP = 0.025
_MOST_BARS = 500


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


def _sizes(bars: Bars) -> list[float]:
    """The diameter of every bar of a group, in the order given."""
    return [bars.diameter_m] * bars.count + [size.diameter_m for size in bars.plus for _ in range(size.count)]


def _alike(sizes: list[float]) -> float:
    """The diameter of as many equal bars with the same area."""
    return sqrt(fmean(size**2 for size in sizes)) if len(set(sizes)) > 1 else max(sizes, default=0.0)


def _layers(section: ConcreteSection, bar_cover: float, field: str) -> tuple[Layer, ...]:
    _check_groups(section, field)
    edge = section.depth_m / 2 - bar_cover
    if section.HasField("bars"):
        sizes = _sizes(section.bars)
        corner, other, gaps = _alike(sizes[:4]), _alike(sizes[4:]), len(sizes) // 2
        across, down = (max(size - 2 * bar_cover - corner, corner) for size in (section.width_m, section.depth_m))
        gaps_across = min(max(floor(gaps * across / (across + down) + 0.5), 1), gaps - 1)
        diameter = _alike([corner] * 2 + [other] * (gaps_across - 1))
        top, bottom = (Layer(side * (edge - diameter / 2), gaps_across + 1, diameter) for side in (1, -1))
        return top, *_between(top, bottom, gaps - gaps_across - 1, other), bottom
    upper, lower, sides = (
        _face(section.top_bars, edge, 1),
        _face(section.bottom_bars, edge, -1),
        _sizes(section.side_bars),
    )
    return *upper, *_between(upper[-1], lower[-1], len(sides) // 2, _alike(sides)), *reversed(lower)


def _face(bars: Bars, edge: float, side: int) -> list[Layer]:
    """The layers of the top (`side` 1) or bottom bars, from the face inwards."""
    sizes, layers = _sizes(bars), bars.layers or 1
    spacing = bars.layer_spacing_m or max(sizes) + max(*sizes, LAYER_GAP)
    each, left_over = divmod(len(sizes), layers)
    starts = accumulate((each + (i < left_over) for i in range(layers)), initial=0)
    rows = [sizes[start:end] for start, end in pairwise(starts)]
    outer = edge - _alike(rows[0]) / 2
    return [Layer(side * (outer - i * spacing), len(row), _alike(row)) for i, row in enumerate(rows)]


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
        layers, count = bars.layers or 1, bars.count + sum(size.count for size in bars.plus)
        if count > _MOST_BARS:
            raise InvalidInput(f"{field}.{name}.plus", f"A group has at most {_MOST_BARS} bars, and this has {count}.")
        if name in ("top_bars", "bottom_bars"):
            if count < layers + 1:
                raise InvalidInput(
                    f"{field}.{name}.count",
                    f"The outer layer needs two bars, and any other at least one: give {layers + 1} or more.",
                )
        elif count % 2 or (name == "bars" and count < 4):
            cure = "give an even number, at least 4" if name == "bars" else "give the number on both faces together"
            raise InvalidInput(f"{field}.{name}.count", f"{count} bars cannot lie symmetrically: {cure}.")
        elif layers > 1 or bars.HasField("layer_spacing_m"):
            raise InvalidInput(
                f"{field}.{name}.layers",
                "Only top_bars and bottom_bars lie in layers: use those, or remove layers and layer_spacing.",
            )
