"""What a caller must be told about a kind of masonry, and the panels that it fills."""

from math import isfinite

from sidesway.v1 import infill_pb2
from sidesway.v1.infill_pb2 import InfillPanel, Masonry
from sidesway_server.formulas.infill_struts import FramedPanel, horizontal_strengths, slenderness
from sidesway_server.model.notes import Notes
from sidesway_server.model.setting import Panel

# Beyond this, buckling takes three quarters of the strut, and a millimetre of thickness changes it greatly.
_DOUBTFUL_SLENDERNESS = 35
_AUTHORS = {
    infill_pb2.STRUT_FORMULA_SANEINEJAD_HOBBS: "Saneinejad and Hobbs",
    infill_pb2.STRUT_FORMULA_MAINSTONE: "Mainstone",
    infill_pb2.STRUT_FORMULA_HUANG_BURTON: "Huang and Burton",
}


def _assume(masonry: Masonry, name: str, report: InfillPanel, notes: Notes) -> None:
    notes.assume(
        f"Each panel of masonry {name!r} is two compression-only struts by {_AUTHORS[report.strut]}, which carry no "
        "gravity load."
    )
    notes.assume(
        "Infills never fall out of plane and take no part in Rayleigh damping; their struts meet the joints, so they "
        "shear no column."
    )
    if masonry.HasField("loops"):
        loops = report.loops
        notes.assume(
            f"The loops of masonry {name!r} have a stiffness decay of {loops.stiffness_decay:g}, a strength decay of "
            f"{loops.strength_decay:g} and a pinching of {loops.pinching:g}."
        )
    if masonry.unit_weight_n_per_m3:
        notes.assume(f"The weight of masonry {name!r} is added: to the beam below, and half to each floor's mass.")
    else:
        notes.assume(f"Masonry {name!r} has no `unit_weight`, so the weights and loads given are taken to include it.")


def note_masonry(masonry: Masonry, framed: FramedPanel, panel: Panel, report: InfillPanel, notes: Notes) -> None:
    name = panel.masonry_name

    def warn(subject: str, detail: str) -> None:
        notes.warn_of(f"masonry {subject}", name, f"Masonry {name!r} {subject}: {detail}")

    _assume(masonry, name, report, notes)
    if report.strut == infill_pb2.STRUT_FORMULA_HUANG_BURTON:
        keys = ("shear_strength_pa", "shear_stress_limit_pa", "peak_strain", "friction")
        if idle := [f"`{key.removesuffix('_pa')}`" for key in keys if masonry.HasField(key)]:  # type: ignore[arg-type]
            warn("has values that are not used", f"Huang and Burton's strut does not depend on {' or '.join(idle)}.")
        return
    if not masonry.shear_strength_pa:
        strength = framed.shear_strength / 1e6
        notes.assume(f"The bed joints of masonry {name!r} have a shear strength of {strength:.2f} MPa, 0.16 √f'm.")
    elif report.governed_by == infill_pb2.STRUT_LIMIT_SHEAR_STRESS and not masonry.shear_stress_limit_pa:
        warn(
            "is held below what its shear strength allows",
            f"with the {masonry.shear_strength_pa / 1e6:g} MPa given, {panel.place} would resist "
            f"{min(horizontal_strengths(framed, report.strut_area_m2)[:2]) / 1e3:.0f} kN, but the default limit of "
            f"{framed.shear_stress_limit / 1e6:g} MPa on its mean shear stress leaves "
            f"{report.strength_n / 1e3:.0f} kN. Set `shear_stress_limit`.",
        )
    is_mainstone = report.strut == infill_pb2.STRUT_FORMULA_MAINSTONE
    if (ratio := slenderness(framed)) > _DOUBTFUL_SLENDERNESS:
        effect = "Mainstone's strut ignores buckling" if is_mainstone else "buckling leaves little of its strut"
        cure = "The strut formula `huang_burton` suits thin walls."
        warn("is very slender", f"the diagonal of {panel.place} is {ratio:.0f} thicknesses, and {effect}. {cure}")
    if is_mainstone:
        return
    if framed.height > 1.5 * framed.width:
        warn("fills a tall panel", f"the strut of {panel.place} is uncertain, as the formula is for wide ones.")
    if masonry.HasField("modulus_pa"):
        warn("has a modulus that is not used", "give it `strut: mainstone`, or set its stiffness by peak_strain.")
    if not isfinite(framed.column_moment + framed.beam_moment):
        notes.assume("An infill bears on 40 % of the length of a member that has no strength, the formula's limit.")
