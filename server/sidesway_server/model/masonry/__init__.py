"""Masonry: from a Masonry message and its panel to the strut that stands for it."""

from dataclasses import asdict, replace
from math import inf, isfinite, sqrt
from statistics import fmean

from sidesway.v1 import infill_pb2
from sidesway.v1.infill_pb2 import InfillPanel, Masonry
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas import infill_struts
from sidesway_server.formulas.infill_struts import SHEAR_STRESS_LIMIT, SLENDERNESS_LIMIT, FramedPanel
from sidesway_server.model.notes import Notes
from sidesway_server.model.notes.masonry import note_masonry
from sidesway_server.model.parts import Loops, Properties, Strut
from sidesway_server.model.setting import Panel

# In the order of `horizontal_strengths` and of `liauw_kwan_loads`.
_LIMITS = (infill_pb2.STRUT_LIMIT_COMPRESSION, infill_pb2.STRUT_LIMIT_SLIDING, infill_pb2.STRUT_LIMIT_SHEAR_STRESS)
_MODES = (
    infill_pb2.INFILL_FAILURE_MODE_CORNER_CRUSHING_COLUMN_HINGES,
    infill_pb2.INFILL_FAILURE_MODE_CORNER_CRUSHING_BEAM_HINGES,
    infill_pb2.INFILL_FAILURE_MODE_DIAGONAL_CRUSHING,
)
# Two lines that meet at this share of the strength enclose as much as the parabola does.
_CRACKING_RATIO = 2 / 3
_USUAL_LOOPS = Loops(stiffness_decay=0.3, strength_decay=0.05, pinching=0.6)


def _by_area(masonry: Masonry, framed: FramedPanel, panel: Panel, modulus: float, report: InfillPanel) -> Strut:
    is_mainstone = masonry.strut == infill_pb2.STRUT_FORMULA_MAINSTONE
    if is_mainstone:
        rigidity = fmean(column.elastic.modulus * column.elastic.inertia for column in panel.columns)
        area = infill_struts.mainstone_area(framed, modulus, rigidity)
    else:
        area = _saneinejad_hobbs_area(framed, panel)
        report.column_contact_m, report.beam_contact_m = infill_struts.contact_lengths(framed)
    report.strut_area_m2 = area
    strength, report.governed_by = min(zip(infill_struts.horizontal_strengths(framed, area), _LIMITS, strict=True))
    crushing_sway = (masonry.peak_strain or 0.003) * framed.diagonal / framed.cosine
    # The curve is a parabola, which peaks at twice the sway that its first slope would need.
    stiffness = modulus * area * framed.cosine**2 / framed.diagonal if is_mainstone else 2 * strength / crushing_sway
    peak_sway = 2 * strength / stiffness
    residual_strength = (masonry.residual_ratio if masonry.HasField("residual_ratio") else 0.2) * strength
    residual_sway = (masonry.residual_sway_ratio or 4) * max(crushing_sway, peak_sway)
    return Strut(
        stiffness, strength, peak_sway, residual_strength, residual_sway, cracking_strength=_CRACKING_RATIO * strength
    )


def _by_regression(masonry: Masonry, framed: FramedPanel, modulus: float, report: InfillPanel) -> Strut:
    """Without loops the rise is a parabola, which keeps the regression's stiffness and so peaks where that makes it."""
    backbone, cosine = infill_struts.huang_burton_backbone(framed, modulus), framed.cosine
    report.strut_area_m2, report.governed_by = (
        backbone.stiffness * framed.diagonal / modulus,
        infill_pb2.STRUT_LIMIT_REGRESSION,
    )
    stiffness, strength = backbone.stiffness * cosine**2, backbone.strength * cosine
    capping_sway = max(backbone.peak_shortening / cosine, 2 * strength / stiffness)
    peak_sway = capping_sway if masonry.HasField("loops") else 2 * strength / stiffness
    ratio = masonry.residual_ratio if masonry.HasField("residual_ratio") else backbone.residual_ratio
    fall = max(1 - ratio, 0.01) * backbone.strength / backbone.falling_stiffness / cosine
    residual_sway = masonry.residual_sway_ratio * capping_sway or capping_sway + fall
    return Strut(
        stiffness,
        strength,
        peak_sway,
        ratio * strength,
        residual_sway,
        cracking_strength=backbone.cracking_ratio * strength,
    )


def infill_strut(masonry: Masonry, panel: Panel, notes: Notes) -> Strut:
    framed, modulus = _framed(masonry, panel), masonry.modulus_pa or 550 * masonry.strength_pa
    formula = masonry.strut or infill_pb2.STRUT_FORMULA_SANEINEJAD_HOBBS
    report = InfillPanel(strut=formula, clear_height_m=panel.clear_height, clear_width_m=panel.clear_width)
    if formula == infill_pb2.STRUT_FORMULA_HUANG_BURTON:
        strut = _by_regression(masonry, framed, modulus, report)
    else:
        strut = _by_area(masonry, framed, panel, modulus, report)
    if masonry.HasField("loops"):
        loops = replace(_USUAL_LOOPS, **{given.name: value for given, value in masonry.loops.ListFields()})
        strut = replace(strut, loops=loops)
        report.loops.CopyFrom(infill_pb2.MasonryLoops(**asdict(loops)))
    report.strut_width_m = report.strut_area_m2 / framed.net_thickness
    report.stiffness_n_per_m, report.strength_n, report.peak_sway_m = strut.stiffness, strut.strength, strut.peak_sway
    report.residual_strength_n, report.residual_sway_m = strut.residual_strength, strut.residual_sway
    if isfinite(min(framed.column_moment, framed.beam_moment)):
        report.collapse_load_n, report.failure_mode = min(
            zip(infill_struts.liauw_kwan_loads(framed), _MODES, strict=True)
        )
    note_masonry(masonry, framed, panel, report, notes)
    return replace(strut, report=report.SerializeToString(deterministic=True))


def _plastic_moment(member: Properties) -> float:
    """A swaying member sags at one end and hogs at the other."""
    return fmean(member.strengths) if member.strengths else inf


def _framed(masonry: Masonry, panel: Panel) -> FramedPanel:
    if masonry.net_thickness_m > masonry.thickness_m:
        raise InvalidInput(f"{panel.field}.net_thickness_m", "The net thickness exceeds the overall one: lower it.")
    if min(panel.clear_height / panel.height, panel.clear_width / panel.width) < 0.2:
        raise InvalidInput(
            panel.field, f"The members leave almost no room for {panel.place}: check their depths, or leave it open."
        )
    shear_strength = masonry.shear_strength_pa or 0.16e6 * sqrt(masonry.strength_pa / 1e6)
    return FramedPanel(
        height=panel.height,
        width=panel.width,
        clear_height=panel.clear_height,
        clear_width=panel.clear_width,
        thickness=masonry.thickness_m,
        net_thickness=masonry.net_thickness_m or masonry.thickness_m,
        strength=masonry.strength_pa,
        shear_strength=shear_strength,
        friction=masonry.friction if masonry.HasField("friction") else 0.3,
        column_moment=min(map(_plastic_moment, panel.columns)),
        beam_moment=_plastic_moment(panel.beam),
        shear_stress_limit=masonry.shear_stress_limit_pa or SHEAR_STRESS_LIMIT,
        is_pinned=panel.is_pinned,
    )


def _saneinejad_hobbs_area(framed: FramedPanel, panel: Panel) -> float:
    if area := infill_struts.saneinejad_hobbs_area(framed):
        return area
    opening = f"Saneinejad and Hobbs's formula gives no strut for {panel.place}"
    if (slenderness := infill_struts.slenderness(framed)) >= SLENDERNESS_LIMIT:
        least = slenderness * framed.thickness / SLENDERNESS_LIMIT
        raise InvalidInput(
            f"{panel.field}.thickness_m",
            f"{opening}: its diagonal is {slenderness:.0f} times its thickness, and the limit is {SLENDERNESS_LIMIT}. "
            f"Give the masonry `strut: huang_burton`, which takes thin walls, or make it well over "
            f"{least * 1e3:.0f} mm thick.",
        )
    raise InvalidInput(
        f"{panel.field}.strut",
        f"{opening}: with a height of {framed.height / framed.width:.2f} times its width, it is too tall for a "
        f"friction of {framed.friction:g}. Give the masonry `strut: huang_burton` or `strut: mainstone`.",
    )
