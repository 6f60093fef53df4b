"""Print the laboratory table of docs/methods/infill.md: eight tested frames, pushed with every default.

The tests are by Mehrabi et al. (1996) and by Kakaletsis and Karayannis (2008), as compiled in the FRESCO database
(Vanian and Rousakis 2025).
"""

from dataclasses import dataclass
from statistics import fmean

import sidesway
from sidesway.report.wording import short_name
from sidesway.v1 import infill_pb2
from sidesway.v1.concrete_pb2 import Bars, ConcreteSection, Ties
from sidesway.v1.frame_pb2 import Frame
from sidesway.v1.infill_pb2 import InfillPanel, Masonry

MM, MPA, KN = 1e-3, 1e6, 1e3
# A bare frame with hardening bars has no early peak, so every push ends at the collapse-prevention drift.
DRIFT = 0.04


@dataclass(frozen=True)
class Series:
    """Sizes in mm, strengths in MPa and loads in kN. Bars are a count and a diameter; ties a diameter and a spacing."""

    span: float
    height: float
    column: float
    column_bars: tuple[int, float]
    beam: tuple[float, float]
    beam_bars: tuple[int, float]
    ties: tuple[float, float]
    cover: float
    bar_strength: float
    gravity: float


@dataclass(frozen=True)
class Specimen:
    """`wall` is the overall thickness, the net thickness and the prism strength. The stiffness is in kN/mm."""

    name: str
    series: Series
    concrete_strength: float
    wall: tuple[float, float, float] | None
    measured_peak: float
    measured_stiffness: float | None = None

    def _section(self, width: float, depth: float, **bars: Bars) -> ConcreteSection:
        section = ConcreteSection(width_m=width * MM, depth_m=depth * MM, cover_m=self.series.cover * MM)
        section.strength_pa, section.bar_strength_pa = self.concrete_strength * MPA, self.series.bar_strength * MPA
        section.ties.CopyFrom(Ties(diameter_m=self.series.ties[0] * MM, spacing_m=self.series.ties[1] * MM))
        for name, group in bars.items():
            getattr(section, name).CopyFrom(group)
        return section

    def frame(self, strut: infill_pb2.StrutFormula.ValueType = infill_pb2.STRUT_FORMULA_UNSPECIFIED) -> Frame:
        series = self.series
        frame = Frame(name=self.name, storey_heights_m=[series.height * MM], bay_widths_m=[series.span * MM])
        frame.floor_weights_n.append(series.gravity * KN)
        frame.gravity.joint_loads_n.append(series.gravity * KN / 2)
        frame.modelling.rigid_joints = True
        ring = Bars(count=series.column_bars[0], diameter_m=series.column_bars[1] * MM)
        face = Bars(count=series.beam_bars[0] // 2, diameter_m=series.beam_bars[1] * MM)
        frame.sections["column"].concrete.CopyFrom(self._section(series.column, series.column, bars=ring))
        frame.sections["beam"].concrete.CopyFrom(self._section(*series.beam, top_bars=face, bottom_bars=face))
        frame.columns.add(section="column")
        frame.beams.add(section="beam")
        if self.wall:
            overall, net, strength = self.wall
            wall = Masonry(thickness_m=overall * MM, net_thickness_m=net * MM, strength_pa=strength * MPA, strut=strut)
            frame.masonry["wall"].CopyFrom(wall)
            frame.infills.add(masonry="wall")
        return frame


_MEHRABI = Series(2311, 1537, 178, (8, 12.7), (152, 229), (4, 15.9), (6.35, 64), 19, 421, 294)
_KAKALETSIS = Series(1350, 900, 150, (8, 5.6), (100, 200), (6, 5.6), (3, 34), 15, 390, 100)
SPECIMENS = (
    Specimen("Mehrabi 1", _MEHRABI, 30.9, None, 106.3),
    Specimen("Mehrabi 3", _MEHRABI, 30.9, (92, 92, 15.1), 277.7),
    Specimen("Mehrabi 4", _MEHRABI, 26.8, (92, 33, 10.6), 162.4),
    Specimen("Mehrabi 8", _MEHRABI, 26.8, (92, 33, 9.5), 190.0),
    Specimen("Mehrabi 9", _MEHRABI, 26.8, (92, 92, 14.2), 292.8),
    Specimen("Kakaletsis B", _KAKALETSIS, 28.5, None, 44.3, 8.3),
    Specimen("Kakaletsis S", _KAKALETSIS, 28.5, (60, 60, 2.63), 81.5, 20.7),
    Specimen("Kakaletsis IS", _KAKALETSIS, 28.5, (52, 52, 15.2), 72.9, 21.8),
)


@dataclass(frozen=True)
class Computed:
    """Peaks in kN; the stiffness, in kN/mm, is that of linear work."""

    specimen: Specimen
    peak: float
    mainstone_peak: float
    stiffness: float
    panel: InfillPanel

    @property
    def ratio(self) -> float:
        return self.peak / self.specimen.measured_peak

    @property
    def mainstone_ratio(self) -> float:
        return self.mainstone_peak / self.specimen.measured_peak


def compute(client: sidesway.Client, specimen: Specimen) -> Computed:
    push = other = client.pushover(specimen.frame(), roof_drift_ratio=DRIFT)
    if specimen.wall:
        other = client.pushover(specimen.frame(infill_pb2.STRUT_FORMULA_MAINSTONE), roof_drift_ratio=DRIFT)
    stiffness = client.stiffness(specimen.frame()).storeys[0].stiffness_n_per_m * MM / KN
    peaks = push.peak_base_shear_n / KN, other.peak_base_shear_n / KN
    return Computed(specimen, *peaks, stiffness, push.frame.parts[-1].infill)


def table(results: list[Computed]) -> str:
    rows = [
        "| Specimen | Strut limit | Measured peak, kN | Computed, kN | Ratio | Ratio with Mainstone "
        "| Measured stiffness, kN/mm | Computed, kN/mm |",
        "|---|---|---|---|---|---|---|---|",
    ]
    for result in results:
        specimen = result.specimen
        limit = short_name(result.panel, "governed_by").replace("_", " ") if specimen.wall else "bare"
        stiffness = (
            f"{specimen.measured_stiffness} | {result.stiffness:.1f}" if specimen.measured_stiffness else "– | –"
        )
        rows.append(
            f"| {specimen.name} | {limit} | {specimen.measured_peak} | {result.peak:.0f} | {result.ratio:.2f} "
            f"| {result.mainstone_ratio:.2f} | {stiffness} |"
        )
    means = fmean(result.ratio for result in results), fmean(result.mainstone_ratio for result in results)
    return "\n".join([*rows, "| Mean | | | | {:.2f} | {:.2f} | | |".format(*means)])


def main() -> None:
    with sidesway.connect(workers=1, store=False) as client:
        print(table([compute(client, specimen) for specimen in SPECIMENS]))


if __name__ == "__main__":
    main()
