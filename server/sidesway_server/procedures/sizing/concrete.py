"""Concrete sections to choose from, their bars and ties, and their checks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from math import ceil, pi

import numpy as np

from sidesway.v1.concrete_pb2 import Bars, ConcreteSection, Ties
from sidesway.v1.section_pb2 import Section
from sidesway.v1.sizing_pb2 import CHECK_KIND_SHEAR, CHECK_KIND_STRENGTH, CHECK_KIND_STRONG_COLUMN
from sidesway_server.formulas import concrete_design
from sidesway_server.formulas.concrete_design import BENDING_FACTOR, SHEAR_FACTOR, interaction_curve
from sidesway_server.formulas.concrete_strength import flexural_strength, shear_strength
from sidesway_server.formulas.reinforcement import Reinforced
from sidesway_server.model.concrete.layout import COVER, lay_out
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.shear import capacity_shear
from sidesway_server.model.parts import Kind
from sidesway_server.procedures.sizing.basis import Basis
from sidesway_server.procedures.sizing.choice import Array, Check, Choice, Demands, Size
from sidesway_server.procedures.sizing.groups import Plan

_SIZES_MM = range(300, 1501, 50)
_BARS_MM, _TIES_MM = (16, 18, 20, 22, 25, 28, 32), (10, 12, 14, 16)
_TIE_SPACINGS_MM = range(300, 74, -25)
# Bars are chosen before ties, so they leave room for the thickest. Their strength is checked again afterwards.
_THICKEST_TIE, _BAR_GAP, _WIDEST_BAR_SPACING = _TIES_MM[-1] / 1000, 0.04, 0.2
_LEAST_SPAN_OVER_DEPTH = 4

_strengths = lru_cache(maxsize=8192)(flexural_strength)


def _area(bars: Bars) -> float:
    return bars.count * pi * bars.diameter_m**2 / 4


def _laid_out(section: ConcreteSection) -> Reinforced:
    return lay_out(section, "frame.design.concrete")


def _rows(section: ConcreteSection) -> Iterator[tuple[int, float]]:
    """The counts and diameters of the bars that can lie along one face: at least three, and neither crowded nor far."""
    room = section.width_m - 2 * ((section.cover_m or COVER) + _THICKEST_TIE)
    for diameter in (bar / 1000 for bar in _BARS_MM):
        fewest = max(3, ceil((room - diameter) / _WIDEST_BAR_SPACING) + 1)
        most = int((room + _BAR_GAP) / (diameter + _BAR_GAP) + 1e-9)
        yield from ((count, diameter) for count in range(min(fewest, max(most, 2)), most + 1))


def _bars_text(bars: Bars) -> str:
    return f"{bars.count} x {bars.diameter_m * 1000:g}"


def _choice(section: ConcreteSection, checks: Sequence[Check]) -> tuple[Section, str, tuple[Check, ...]]:
    bars = f"bars {_bars_text(section.bars)}"
    if not section.HasField("bars"):
        bars = f"top {_bars_text(section.top_bars)}, bottom {_bars_text(section.bottom_bars)}"
    ties = f"ties {section.ties.diameter_m * 1000:g} at {section.ties.spacing_m * 1000:g}"
    text = f"{section.width_m * 1000:g} x {section.depth_m * 1000:g}, {bars}, {ties}"
    return Section(concrete=section), text, tuple(checks)


@dataclass(frozen=True)
class ConcreteCatalogue:
    basis: Basis
    deepest: float
    cure: str = "Use stronger concrete or more bars, shorten the bays, or give the frame less load."

    @cached_property
    def sizes(self) -> Mapping[Kind, Sequence[Size]]:
        depths = [depth for depth in _SIZES_MM if depth <= max(1000 * self.deepest, _SIZES_MM[0])]
        widths = {Kind.COLUMN: depths, Kind.BEAM: [max(300, 50 * ceil(0.6 * depth / 50)) for depth in depths]}
        return {
            kind: [Size(d / 1e3, b * d / 1e6, b * d**3 / 12e12) for b, d in zip(row, depths, strict=True)]
            for kind, row in widths.items()
        }

    def _blank(self, size: Size) -> ConcreteSection:
        given = ((field.name, value) for field, value in self.basis.design.concrete.ListFields())
        material = {name: value for name, value in given if not name.endswith("_bar_ratio")}
        width = round(size.area / size.depth, 3)
        return ConcreteSection(width_m=width, depth_m=size.depth, ties=Ties(diameter_m=_TIES_MM[0] / 1000), **material)

    def _tie(self, section: ConcreteSection, demands: Demands) -> Check:
        """Gives the section the lightest ties that let it reach its peak moments: shear failure is not modelled."""
        section.ties.diameter_m = _TIES_MM[0] / 1000
        column, special, bare = section.HasField("bars"), self.basis.special, _laid_out(section)
        axial = np.maximum(demands.gravity_axial, 0.0) * column
        rows = zip(demands.members, axial.tolist(), demands.clear_lengths, strict=True)
        at_peak = np.array([capacity_shear(_strengths(bare, load), clear, m.load) for m, load, clear in rows])
        needed = np.maximum(demands.shear.max(axis=1) / SHEAR_FACTOR, at_peak / (SHEAR_FACTOR if special else 0.95))
        # In a column, a leg holds every other bar.
        legs = bare.layers[0].count // 2 + 1 if column else max(2, ceil(section.width_m / 0.3))
        depth = section.width_m if column else section.depth_m / 2 + bare.layers[0].y
        bar = min(layer.diameter for layer in bare.layers)
        confinement = concrete_design.least_confinement(bare) if column and special else 0.0
        options = [
            Ties(diameter_m=tie / 1000, spacing_m=spacing / 1000, legs=count)
            for count, tie, spacing in product(
                sorted({legs, max(legs, bare.layers[0].count)}), _TIES_MM, _TIE_SPACINGS_MM
            )
            if spacing
            <= max(1e3 * concrete_design.widest_tie_spacing(depth, bar, tie / 1e3, column=column, special=special), 75)
            + 1e-6
        ]
        for ties in sorted(options, key=lambda ties: (ties.diameter_m, ties.legs / ties.spacing_m)):
            section.ties.CopyFrom(ties)
            tied, supplied = _laid_out(section), ties.legs * pi * ties.diameter_m**2 / 4 / ties.spacing_m
            ratios = np.maximum(needed / [shear_strength(tied, load) for load in axial], confinement / supplied)
            if ratios.max() <= 1:
                break
        return demands.worst(CHECK_KIND_SHEAR, ratios)

    def _beam_bars(self, blank: ConcreteSection) -> list[Bars]:
        """Of rising area, in one layer or two."""
        design = self.basis.design.concrete
        web = blank.width_m * (blank.depth_m - (blank.cover_m or COVER) - 0.02)
        least = concrete_design.least_beam_bar_ratio(design.strength_pa, design.bar_strength_pa) * web
        most = max(design.beam_bar_ratio or 0.015, 1.2 * least / web) * web
        single = [Bars(count=count, diameter_m=diameter) for count, diameter in _rows(blank)]
        fullest = max(map(_area, single))
        double = (Bars(count=2 * bars.count, diameter_m=bars.diameter_m, layers=2) for bars in single)
        options = sorted((*single, *(bars for bars in double if _area(bars) > fullest)), key=_area)
        enough = [bars for bars in options if _area(bars) >= least] or options[-1:]
        return [bars for bars in enough if _area(bars) <= most] or enough[:1]

    def beam(self, step: int, demands: Demands) -> Choice:
        section = self._blank(self.sizes[Kind.BEAM][step])
        options, least_share = self._beam_bars(section), 1 / 2 if self.basis.special else 1 / 3

        def bending() -> Check:
            sagging, hogging = _strengths(_laid_out(section))
            ratios = np.maximum(demands.sagging / sagging, demands.hogging / hogging) / BENDING_FACTOR
            return demands.worst(CHECK_KIND_STRENGTH, ratios)

        top = bottom = 0
        while True:
            section.top_bars.CopyFrom(options[top])
            section.bottom_bars.CopyFrom(options[bottom])
            sagging, hogging = _strengths(_laid_out(section))
            if BENDING_FACTOR * hogging < demands.hogging.max() and top + 1 < len(options):
                top += 1
            elif sagging < max(demands.sagging.max() / BENDING_FACTOR, least_share * hogging) and bottom + 1 < len(
                options
            ):
                bottom += 1
            else:
                shear = self._tie(section, demands)
                if _strengths(_laid_out(section)) == (sagging, hogging) or bending().ratio <= 1:
                    break
        moments = dict.fromkeys((member.place for member in demands.members), _strengths(_laid_out(section)))
        return Choice(*_choice(section, (bending(), shear)), moments)

    def _column_bars(self, blank: ConcreteSection) -> list[Bars]:
        """Of rising area, with as many on each face."""
        gross, most = blank.width_m * blank.depth_m, self.basis.design.concrete.column_bar_ratio or 0.03
        options = sorted((Bars(count=4 * (count - 1), diameter_m=bar) for count, bar in _rows(blank)), key=_area)
        enough = [bars for bars in options if _area(bars) >= concrete_design.LEAST_COLUMN_BAR_RATIO * gross]
        return [bars for bars in enough if _area(bars) <= most * gross] or enough[:1] or options[-1:]

    def column(self, step: int, demands: Demands, joint_moments: Array) -> Choice:
        section = self._blank(self.sizes[Kind.COLUMN][step])
        options = self._column_bars(section)

        def checks_with(bars: Bars) -> list[Check]:
            section.bars.CopyFrom(bars)
            curve = interaction_curve(_laid_out(section))
            checks = [demands.worst(CHECK_KIND_STRENGTH, curve.ratio(demands.axial, demands.moment))]
            if joint_moments.any():
                least = np.maximum(curve.nominal_moment(demands.axial[:, demands.seismic]).min(axis=1), 1.0)
                checks.append(demands.worst(CHECK_KIND_STRONG_COLUMN, joint_moments / least))
            return checks

        def passes(bars: Bars) -> bool:
            return all(check.ratio <= 1 for check in checks_with(bars))

        for bars in options if passes(options[-1]) else options[-1:]:
            if passes(bars) or bars is options[-1]:
                shear = self._tie(section, demands)
                if passes(bars):
                    break
        return Choice(*_choice(section, (*checks_with(section.bars), shear)))


def concrete_catalogue(plan: Plan, basis: Basis, notes: Notes) -> ConcreteCatalogue:
    design = basis.design.concrete
    notes.assume(
        f"Concrete members are checked by ACI 318, from 300 mm up in steps of 50 mm, with bars of at most "
        f"{100 * (design.column_bar_ratio or 0.03):g} % in a column and {100 * (design.beam_bar_ratio or 0.015):g} % "
        "on a beam's face. Ties let each member reach its peak moments. Slenderness between floors is not checked."
    )
    return ConcreteCatalogue(basis, max(plan.frame.bay_widths_m) / _LEAST_SPAN_OVER_DEPTH)
