"""What a caller must be told about a concrete section: ways to fail that the model cannot show."""

from sidesway_server.formulas.concrete_hinges import PEAK_RATIO
from sidesway_server.formulas.concrete_strength import shear_strength
from sidesway_server.formulas.reinforcement import Reinforced
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind
from sidesway_server.model.setting import Setting

_HEAVY_AXIAL_RATIO = 0.6
_MOST_BARS = 0.08


def warn_of_section(setting: Setting, notes: Notes, subject: str, detail: str) -> None:
    notes.warn_once(f"Section {setting.section_name!r} {subject}", detail)


def capacity_shear(strengths: tuple[float, float], clear_length: float, load: float = 0.0) -> float:
    """The end shear of a column or beam, under `load` per length, when both of its ends reach their peak moments."""
    return PEAK_RATIO * sum(strengths) / clear_length + load * clear_length / 2


def note_section(
    section: Reinforced, strengths: tuple[float, float], axial_ratio: float, setting: Setting, notes: Notes
) -> None:
    demand = capacity_shear(strengths, setting.clear_length, setting.load)
    if setting.place.kind is Kind.WALL:
        # A wall hinges at the ground, under forces whose resultant is two thirds of the way up.
        shear_span = max(2 / 3 * setting.height_above, setting.length)
        demand = PEAK_RATIO * max(strengths) / shear_span if setting.place.storey == 1 else 0.0
    if demand > (strength := shear_strength(section, setting.axial_load)):
        warn_of_section(
            setting,
            notes,
            "would fail in shear before flexure",
            f"{setting.place} needs {demand / 1e3:.0f} kN to reach its peak moment and has {strength / 1e3:.0f} kN. "
            "Shear failure is not modelled, so strength and ductility are overstated.",
        )
    if axial_ratio > _HEAVY_AXIAL_RATIO:
        warn_of_section(
            setting,
            notes,
            "is heavily compressed",
            f"gravity puts {axial_ratio:.2f} f'c on {setting.place}, so it is brittle and its model uncertain.",
        )
    if (share := section.bar_area / section.area) > _MOST_BARS:
        warn_of_section(
            setting, notes, "has more steel than codes allow", f"the bars are {share:.1%} of it. Check them."
        )
