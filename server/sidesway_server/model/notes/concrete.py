"""What a caller must be told about a concrete section that is out of the ordinary."""

from sidesway_server.formulas.reinforcement import Reinforced
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind
from sidesway_server.model.setting import Setting

_HEAVY_AXIAL_RATIO = 0.6
_MOST_BARS = 0.08


def warn_of_section(setting: Setting, notes: Notes, subject: str, detail: str, severity: float = 0.0) -> None:
    notes.warn_of(subject, setting.section_name, f"Section {setting.section_name!r} {subject}: {detail}", severity)


def note_section(section: Reinforced, axial_ratio: float, setting: Setting, notes: Notes) -> None:
    if setting.place.kind is Kind.WALL and section.width > section.depth:
        warn_of_section(
            setting,
            notes,
            "is a wall thicker than it is long",
            f"its `depth`, {section.depth:g} m, is its length in the frame's plane, and its `width`, "
            f"{section.width:g} m, its thickness. Were the two swapped?",
        )
    if axial_ratio > _HEAVY_AXIAL_RATIO:
        warn_of_section(
            setting,
            notes,
            "is heavily compressed",
            f"gravity puts {axial_ratio:.2f} f'c on {setting.place}, so it is brittle and its model uncertain.",
            axial_ratio,
        )
    if (share := section.bar_area / section.area) > _MOST_BARS:
        warn_of_section(
            setting, notes, "has more steel than codes allow", f"the bars are {100 * share:.1f} % of it. Check them."
        )
