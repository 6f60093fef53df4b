"""Concrete columns, beams and walls: their bars, cracked stiffness, strength, and fibres or hinges."""

from dataclasses import replace
from functools import lru_cache
from statistics import fmean

from sidesway.v1 import concrete_pb2
from sidesway.v1.concrete_pb2 import ConcreteSection
from sidesway.v1.frame_pb2 import PLASTICITY_HINGES
from sidesway.v1.section_pb2 import Section
from sidesway_server.faults import InvalidInput, UnstableFrame
from sidesway_server.formulas import concrete_hinges
from sidesway_server.formulas.concrete_strength import flexural_strength, shear_strength, squash_load
from sidesway_server.formulas.reinforcement import Reinforced, misfit
from sidesway_server.model.concrete.fibres import fibre_section
from sidesway_server.model.concrete.layout import lay_out
from sidesway_server.model.hinges import no_weaker, override
from sidesway_server.model.materials import LONGEST_HINGE, FibreSection
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.concrete import note_section, warn_of_section
from sidesway_server.model.parts import Capacity, Elastic, End, Hinge, Kind, Properties
from sidesway_server.model.setting import BOUNDARY_FIBRES, Setting

CODE_STIFFNESS = {Kind.BEAM: 0.35, Kind.COLUMN: 0.7, Kind.WALL: 0.35}
POISSON_RATIO = 0.2
# The regressions have no residual strength; a little keeps a joint whose hinges have all softened from floating.
RESIDUAL_RATIO = 0.1
# A hinge counts as failed once it has lost this share of its peak moment.
FAILURE_LOSS = 0.2
_DETERIORATION = (
    "Concrete hinges deteriorate by Haselton's plastic-rotation form, Λ = 30 × 0.3^v θp. His yield-rotation form is "
    "often half as large, and can lower the collapse capacity by 15 %.",
    "Concrete hinges deteriorate by Haselton's yield-rotation form, Λ = 170.7 × 0.27^v × 0.10^(s/d) θy.",
)

_strengths = lru_cache(maxsize=4096)(flexural_strength)


@lru_cache(maxsize=512)
def _laid_out(serialised: bytes, field: str) -> Reinforced:
    return lay_out(ConcreteSection.FromString(serialised), field)


@lru_cache(maxsize=512)
def _meshed(serialised: bytes, field: str) -> FibreSection:
    return fibre_section(_laid_out(serialised, field), ConcreteSection.FromString(serialised), field)


def concrete_depth(section: ConcreteSection, field: str) -> float:
    return section.depth_m


def concrete_properties(section: Section, setting: Setting, notes: Notes) -> Properties:
    serialised, field = section.concrete.SerializeToString(deterministic=True), f"{setting.field}.concrete"
    reinforced = _laid_out(serialised, field)
    if reason := misfit(reinforced):
        raise InvalidInput(
            field, f"The bars of section {setting.section_name!r} do not fit in {setting.place}: {reason}."
        )
    strengths = _strengths(reinforced, setting.axial_load)
    if min(strengths) <= 0:
        raise UnstableFrame(
            f"Gravity crushes {setting.place}: it carries {setting.axial_load / 1e3:.0f} kN, and section "
            f"{setting.section_name!r} has a squash load of {squash_load(reinforced) / 1e3:.0f} kN. Enlarge it, or put "
            "the weight that other frames carry on the leaning column (gravity.leaning_loads)."
        )
    axial_ratio = max(setting.axial_load, 0.0) / (reinforced.area * reinforced.strength)
    hinge = span_hinge = fibres = None
    if _has_hinges(section, setting, notes):
        hinge = _hinge(section, reinforced, strengths, axial_ratio, setting, notes)
        span_hinge = no_weaker(hinge, *strengths)
        strengths = hinge.yield_moment, hinge.hogging_yield_moment
    else:
        fibres = _integrated(_meshed(serialised, field), section.concrete, reinforced, setting, notes)
    note_section(reinforced, axial_ratio, setting, notes)
    elastic = Elastic(
        reinforced.modulus,
        reinforced.area,
        reinforced.inertia * _cracked_share(reinforced, axial_ratio, setting, notes),
        reinforced.modulus / (2 * (1 + POISSON_RATIO)) * reinforced.area * 5 / 6,
    )
    start, end = (End(hinge, rigid_length) for rigid_length in setting.rigid_lengths)
    tension = reinforced.bar_area * reinforced.bar_strength
    capacity = Capacity(shear_strength(reinforced, setting.axial_load), tension, squash_load(reinforced))
    return Properties(elastic, (start, end), fibres, strengths, capacity, span_hinge)


def _cracked_share(section: Reinforced, axial_ratio: float, setting: Setting, notes: Notes) -> float:
    cracked, kind = setting.modelling.cracked_stiffness, setting.place.kind
    given = {Kind.BEAM: cracked.beams, Kind.COLUMN: cracked.columns, Kind.WALL: cracked.walls}[kind]
    rule = concrete_pb2.CRACKING_RULE_CODE if given or kind is Kind.WALL else cracked.rule
    if rule == concrete_pb2.CRACKING_RULE_HASELTON_YIELD:
        share, source = concrete_hinges.yield_stiffness_ratio(axial_ratio), "Haselton's secant stiffness to yield"
    elif rule == concrete_pb2.CRACKING_RULE_HASELTON_INITIAL:
        share = concrete_hinges.initial_stiffness_ratio(axial_ratio, setting.clear_length / 2 / section.depth)
        source = "Haselton's secant stiffness to 40 % of yield"
    else:
        share = given or CODE_STIFFNESS[kind]
        source = f"{share:g} of their gross bending stiffness"
    notes.assume(f"In linear work and between hinges, concrete {kind}s have {source}.")
    return share


def _has_hinges(section: Section, setting: Setting, notes: Notes) -> bool:
    if any(setting.pins):
        notes.assume("A concrete beam with a pin has hinges, even among fibre members.")
        return True
    if setting.modelling.concrete_members != PLASTICITY_HINGES:
        if section.HasField("hinge"):
            cure = "set modelling.concrete_members to hinges."
            warn_of_section(setting, notes, "has a hinge, which fibres do not use", cure)
        return False
    if setting.place.kind is Kind.WALL and not section.HasField("hinge"):
        notes.assume("Concrete walls without a `hinge` of their own have fibres: the regressions are for columns.")
        return False
    if setting.needs_fibres and not section.HasField("hinge"):
        notes.assume(BOUNDARY_FIBRES)
        return False
    if section.concrete.HasField("core_curve") or section.concrete.HasField("cover_curve"):
        cure = "set modelling.concrete_members to fibres."
        warn_of_section(setting, notes, "has material curves, which hinges do not use", cure)
    return True


def _deterioration(
    section: Reinforced, strengths: tuple[float, float], axial_ratio: float, plastic_rotation: float, setting: Setting
) -> float:
    if setting.modelling.concrete_deterioration != concrete_pb2.DETERIORATION_FORM_YIELD_ROTATION:
        return concrete_hinges.deterioration(axial_ratio, plastic_rotation)
    rigidity = _cracked_share(section, axial_ratio, setting, Notes()) * section.modulus * section.inertia
    yield_rotation = fmean(strengths) * setting.clear_length / (6 * rigidity)
    spacing_ratio = min(section.ties.spacing / section.depth, 1.0) if section.ties else 1.0
    return concrete_hinges.energy_capacity(axial_ratio, spacing_ratio) * yield_rotation


def _hinge(
    section: Section,
    reinforced: Reinforced,
    strengths: tuple[float, float],
    axial_ratio: float,
    setting: Setting,
    notes: Notes,
) -> Hinge:
    notes.assume(
        "Concrete hinges yield at the section's nominal moment under gravity and follow Haselton's regressions, with "
        f"peak-oriented loops; one counts as failed when it has lost {100 * FAILURE_LOSS:.0f} % of its peak moment."
    )
    ties, given = reinforced.ties, section.hinge
    tie_ratio = ties.legs * ties.leg_area / (ties.spacing * reinforced.width) if ties else 0.0
    slips = section.concrete.bar_slip or not section.concrete.HasField("bar_slip")
    plastic = given.plastic_rotation_rad or concrete_hinges.plastic_rotation(
        axial_ratio, tie_ratio, reinforced.strength, bar_slip=slips
    )
    post_peak = given.post_peak_rotation_rad or concrete_hinges.post_peak_rotation(axial_ratio, tie_ratio)
    sagging = given.yield_moment_n_m or strengths[0]
    yields = sagging, given.hogging_yield_moment_n_m or given.yield_moment_n_m or strengths[1]
    derived = Hinge(
        *strengths,
        peak_ratio=concrete_hinges.PEAK_RATIO,
        plastic_rotation=plastic,
        post_peak_rotation=post_peak,
        residual_ratio=RESIDUAL_RATIO,
        ultimate_rotation=plastic + post_peak,
        deterioration=_deterioration(reinforced, yields, axial_ratio, plastic, setting),
        peak_oriented=True,
    )
    if not given.HasField("deterioration"):
        by_yield = setting.modelling.concrete_deterioration == concrete_pb2.DETERIORATION_FORM_YIELD_ROTATION
        notes.assume(_DETERIORATION[by_yield])
    hinge = override(derived, given, setting.field)
    return replace(hinge, failure_rotation=min(plastic + FAILURE_LOSS * post_peak, hinge.ultimate_rotation))


def _integrated(
    fibres: FibreSection, given: ConcreteSection, section: Reinforced, setting: Setting, notes: Notes
) -> FibreSection:
    notes.assume(
        "In nonlinear work, concrete members have fibres: a core confined after Mander, a cover that spalls, no "
        "tension, and bars that neither slip, buckle nor break."
    )
    if given.integration_points:
        notes.assume(
            f"Section {setting.section_name!r} is integrated at Lobatto points, so its softening is unregularised."
        )
        return replace(fibres, points=given.integration_points, span_fibres=())
    longest = LONGEST_HINGE * (setting.length - sum(setting.rigid_lengths))
    if given.hinge_length_m > longest:
        detail = f"{longest:.3g} m is used for {setting.place}."
        warn_of_section(setting, notes, "has a hinge length of over 16 % of its member", detail)
    if setting.place.kind is Kind.WALL:
        usual = section.depth / 2
        if usual > longest and not given.hinge_length_m:
            notes.assume(
                "A wall's hinge is 16 % of its storey's height, not the usual half of the wall's length, which "
                "understates the drift at which it fails."
            )
    else:
        usual = concrete_hinges.plastic_hinge_length(
            setting.clear_length / 2, section.bar_diameter, section.bar_strength
        )
    return replace(fibres, hinge_length=min(given.hinge_length_m or usual, longest))
