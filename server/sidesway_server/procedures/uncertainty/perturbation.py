"""A model with its properties scaled. Its geometry, masses and loads stay as they are."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Self

from sidesway_server.formulas.frame_spring import fit_frame_spring
from sidesway_server.model.materials import LONGEST_HINGE, Curve, FibreSection, SteelCurve
from sidesway_server.model.parts import Brace, Hinge, Kind, Member, PanelZone, Properties, Strut
from sidesway_server.model.structure import Model

_MOST_DAMPING = 0.5


@dataclass(frozen=True)
class _Factors:
    """On the properties of one kind of part."""

    strength: float
    stiffness: float
    plastic_rotation: float
    post_peak_rotation: float
    deterioration: float

    @classmethod
    def of(cls, part: str, factors: Mapping[str, float]) -> Self:
        return cls(*(factors.get(f"{part}.{field.name}", 1.0) for field in fields(cls)))

    @property
    def yielding(self) -> float:
        """On a deformation at yield."""
        return self.strength / self.stiffness


def _times(pair: tuple[float, float] | None, factor: float) -> tuple[float, float] | None:
    return pair and (pair[0] * factor, pair[1] * factor)


def _hinge(hinge: Hinge | None, by: _Factors, refit: bool) -> Hinge | None:
    if hinge is None:
        return None
    hinge = replace(
        hinge,
        yield_moment=hinge.yield_moment * by.strength,
        hogging_yield_moment=hinge.hogging_yield_moment * by.strength,
        plastic_rotation=hinge.plastic_rotation * by.plastic_rotation,
        post_peak_rotation=hinge.post_peak_rotation * by.post_peak_rotation,
        deterioration=hinge.deterioration * by.deterioration,
    )
    if not (spring := hinge.side_plate):
        return hinge
    law = replace(spring.law, capacity=spring.law.capacity * by.deterioration)
    backbone = hinge.peak_ratio, hinge.plastic_rotation, hinge.post_peak_rotation, hinge.residual_ratio
    spring = fit_frame_spring(law, *backbone, hinge.ultimate_rotation) if refit else replace(spring, law=law)
    return replace(hinge, side_plate=spring)


def _curve(curve: Curve, by: _Factors) -> Curve:
    if isinstance(curve, SteelCurve):
        return replace(curve, strength=curve.strength * by.strength, modulus=curve.modulus * by.stiffness)
    fall = curve.residual_strain - curve.peak_strain
    return replace(
        curve,
        strength=curve.strength * by.strength,
        residual_strength=curve.residual_strength * by.strength,
        peak_strain=curve.peak_strain * by.yielding,
        # As a sum of changes, so that factors of one change no bit.
        residual_strain=curve.residual_strain
        + curve.peak_strain * (by.yielding - 1)
        + fall * (by.post_peak_rotation - 1),
    )


def _fibres(section: FibreSection | None, by: _Factors, span: float) -> FibreSection | None:
    """The hinge's length stands for the plastic rotation, and concrete's falling branch for the post-peak one."""
    if section is None:
        return None
    at_ends, between = (
        tuple(replace(fibre, curve=_curve(fibre.curve, by)) for fibre in group)
        for group in (section.fibres, section.span_fibres)
    )
    gauges = tuple(
        replace(
            gauge,
            yield_tension=gauge.yield_tension * by.yielding,
            yield_compression=gauge.yield_compression * by.yielding,
        )
        for gauge in section.gauges
    )
    length = section.hinge_length
    length = length and min(length * by.plastic_rotation, max(LONGEST_HINGE * span, length))
    return replace(section, fibres=at_ends, span_fibres=between, gauges=gauges, hinge_length=length)


def _properties(given: Properties, by: _Factors, span: float, refit: bool) -> Properties:
    elastic = given.elastic
    first, last = (replace(end, hinge=_hinge(end.hinge, by, refit)) for end in given.ends)
    return replace(
        given,
        elastic=replace(
            elastic, modulus=elastic.modulus * by.stiffness, shear_rigidity=elastic.shear_rigidity * by.stiffness
        ),
        ends=(first, last),
        span_hinge=_hinge(given.span_hinge, by, refit),
        fibres=_fibres(given.fibres, by, span),
        strengths=_times(given.strengths, by.strength),
    )


def _brace(brace: Brace, by: _Factors) -> Brace:
    return replace(brace, modulus=brace.modulus * by.stiffness, strengths=_times(brace.strengths, by.strength))


def _strut(strut: Strut, by: _Factors) -> Strut:
    return replace(
        strut,
        stiffness=strut.stiffness * by.stiffness,
        strength=strut.strength * by.strength,
        cracking_strength=strut.cracking_strength * by.strength,
        residual_strength=strut.residual_strength * by.strength,
        peak_sway=strut.peak_sway * by.yielding,
        residual_sway=strut.residual_sway * by.yielding,
    )


def _panel_zone(zone: PanelZone | None, by: _Factors) -> PanelZone | None:
    return zone and replace(
        zone,
        yield_moment=zone.yield_moment * by.strength,
        plastic_moment=zone.plastic_moment * by.strength,
        yield_rotation=zone.yield_rotation * by.yielding,
        plastic_rotation=zone.plastic_rotation * by.yielding,
    )


def perturbed(model: Model, factors: Mapping[str, float], *, refit: bool) -> Model:
    """`factors` are by parameter, such as `beams.strength`. Walls and panel zones go with the columns.

    `refit` fits the IMK spring of each side-plate hinge anew, which only OpenSees needs.
    """
    beams, columns, braces, masonry = (_Factors.of(part, factors) for part in ("beams", "columns", "braces", "masonry"))
    # A frame's members share a few sets of properties, and their copies should too.
    properties = cache(_properties)

    def member(given: Member) -> Member:
        by = beams if given.place.kind is Kind.BEAM and not given.is_wall_arm else columns
        if splice := given.splice:
            below, above = (_hinge(hinge, by, refit) for hinge in splice.hinges)
            upper = properties(splice.properties, by, given.hinge_span, refit)
            splice = replace(splice, properties=upper, hinges=(below, above))
        return replace(given, properties=properties(given.properties, by, given.hinge_span, refit), splice=splice)

    return replace(
        model,
        members=tuple(map(member, model.members)),
        braces=tuple(_brace(brace, braces) for brace in model.braces),
        infills=tuple(replace(infill, strut=_strut(infill.strut, masonry)) for infill in model.infills),
        joints=tuple(replace(joint, panel_zone=_panel_zone(joint.panel_zone, columns)) for joint in model.joints),
        damping_ratio=min(model.damping_ratio * factors.get("damping", 1.0), max(_MOST_DAMPING, model.damping_ratio)),
    )
