"""Masonry: from a Masonry message and its panel to the strut that stands for it."""

from math import inf, isfinite, sqrt
from statistics import fmean

from sidesway.v1 import infill_pb2
from sidesway.v1.infill_pb2 import InfillPanel, Masonry
from sidesway_server.faults import InvalidInput
from sidesway_server.formulas import infill_struts
from sidesway_server.formulas.infill_struts import SLENDERNESS_LIMIT, FramedPanel
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Properties, Strut
from sidesway_server.model.setting import Panel

# In the order of `horizontal_strengths` and of `liauw_kwan_loads`.
_LIMITS = (infill_pb2.STRUT_LIMIT_COMPRESSION, infill_pb2.STRUT_LIMIT_SLIDING, infill_pb2.STRUT_LIMIT_SHEAR_STRESS)
_MODES = (
    infill_pb2.INFILL_FAILURE_MODE_CORNER_CRUSHING_COLUMN_HINGES,
    infill_pb2.INFILL_FAILURE_MODE_CORNER_CRUSHING_BEAM_HINGES,
    infill_pb2.INFILL_FAILURE_MODE_DIAGONAL_CRUSHING,
)
# Beyond this, buckling takes three quarters of the strut, and a millimetre of thickness changes it greatly.
_DOUBTFUL_SLENDERNESS = 35
# From this height up, overturning changes the columns' strength too much for hinges to ignore.
_OVERTURNING_STOREYS = 3


def infill_strut(masonry: Masonry, panel: Panel, notes: Notes) -> Strut:
    framed = _framed(masonry, panel, notes)
    report = InfillPanel(clear_height_m=panel.clear_height, clear_width_m=panel.clear_width)
    modulus = masonry.modulus_pa or 550 * masonry.strength_pa
    is_mainstone = masonry.strut == infill_pb2.STRUT_FORMULA_MAINSTONE
    if is_mainstone:
        rigidity = fmean(column.elastic.modulus * column.elastic.inertia for column in panel.columns)
        report.strut, area = masonry.strut, infill_struts.mainstone_area(framed, modulus, rigidity)
    else:
        report.strut, area = infill_pb2.STRUT_FORMULA_SANEINEJAD_HOBBS, _saneinejad_hobbs_area(framed, panel)
        report.column_contact_m, report.beam_contact_m = infill_struts.contact_lengths(framed)
    strength, report.governed_by = min(zip(infill_struts.horizontal_strengths(framed, area), _LIMITS, strict=True))
    crushing_sway = (masonry.peak_strain or 0.003) * framed.diagonal / framed.cosine
    # The curve is a parabola, which peaks at twice the sway that its first slope would need.
    stiffness = modulus * area * framed.cosine**2 / framed.diagonal if is_mainstone else 2 * strength / crushing_sway
    peak_sway = 2 * strength / stiffness
    residual_strength = (masonry.residual_ratio if masonry.HasField("residual_ratio") else 0.2) * strength
    residual_sway = (masonry.residual_sway_ratio or 4) * max(crushing_sway, peak_sway)

    report.strut_area_m2, report.strut_width_m = area, area / framed.net_thickness
    report.stiffness_n_per_m, report.strength_n, report.peak_sway_m = stiffness, strength, peak_sway
    report.residual_strength_n, report.residual_sway_m = residual_strength, residual_sway
    if isfinite(framed.joint_moment):
        report.collapse_load_n, report.failure_mode = min(
            zip(infill_struts.liauw_kwan_loads(framed), _MODES, strict=True)
        )
    _note(masonry, framed, panel, notes)
    serialised = report.SerializeToString(deterministic=True)
    return Strut(stiffness, strength, peak_sway, residual_strength, residual_sway, serialised)


def _plastic_moment(member: Properties) -> float:
    """A swaying member sags at one end and hogs at the other."""
    return fmean(member.strengths) if member.strengths else inf


def _framed(masonry: Masonry, panel: Panel, notes: Notes) -> FramedPanel:
    if masonry.net_thickness_m > masonry.thickness_m:
        raise InvalidInput(f"{panel.field}.net_thickness_m", "The net thickness exceeds the overall one: lower it.")
    if min(panel.clear_height / panel.height, panel.clear_width / panel.width) < 0.2:
        raise InvalidInput(
            panel.field, f"The members leave almost no room for {panel.place}: check their depths, or leave it open."
        )
    shear_strength = masonry.shear_strength_pa or 0.16e6 * sqrt(masonry.strength_pa / 1e6)
    if not masonry.shear_strength_pa:
        notes.assume(
            f"The bed joints of masonry {panel.masonry_name!r} have a shear strength of {shear_strength / 1e6:.2f} "
            "MPa, 0.16 √f'm."
        )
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
            f"Make it well over {least * 1e3:.0f} mm thick, give the masonry `strut: mainstone`, or leave it open.",
        )
    raise InvalidInput(
        f"{panel.field}.strut",
        f"{opening}: with a height of {framed.height / framed.width:.2f} times its width, it is too tall for a "
        f"friction of {framed.friction:g}. Give the masonry `strut: mainstone`, or leave the panel open.",
    )


def _note(masonry: Masonry, framed: FramedPanel, panel: Panel, notes: Notes) -> None:
    def warn(subject: str, detail: str) -> None:
        notes.warn_once(f"Masonry {panel.masonry_name!r} {subject}", detail)

    is_mainstone = masonry.strut == infill_pb2.STRUT_FORMULA_MAINSTONE
    notes.assume(
        f"Each panel of masonry {panel.masonry_name!r} is two compression-only struts by "
        f"{'Mainstone' if is_mainstone else 'Saneinejad and Hobbs'}, which carry no gravity load."
    )
    notes.assume(
        "Infills never fall out of plane and take no part in Rayleigh damping; their struts meet the joints, so they "
        "shear no column."
    )
    if panel.place.storey >= _OVERTURNING_STOREYS and any(column.ends[0].hinge for column in panel.columns):
        notes.warn(
            "Infills stretch and crush the columns beside them, which hinges cannot show, so this frame's nonlinear "
            "strength is overstated, by about a tenth at three storeys, up to a quarter at six and a half at twelve: "
            "check it with fibre columns."
        )
    if (slenderness := infill_struts.slenderness(framed)) > _DOUBTFUL_SLENDERNESS:
        effect = "Mainstone's strut ignores buckling" if is_mainstone else "buckling leaves little of its strut"
        warn("is very slender", f"the diagonal of {panel.place} is {slenderness:.0f} thicknesses, and {effect}.")
    if is_mainstone:
        return
    if framed.height > 1.5 * framed.width:
        warn("fills a tall panel", f"the strut of {panel.place} is uncertain, as the formula is for wide ones.")
    if masonry.HasField("modulus_pa"):
        warn("has a modulus that is not used", "give it `strut: mainstone`, or set its stiffness by peak_strain.")
    if not isfinite(framed.column_moment + framed.beam_moment):
        notes.assume("An infill bears on 40 % of the length of a member that has no strength, the formula's limit.")
