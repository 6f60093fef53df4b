"""Push the FRESCO database's frames with every default, for the table and plot of docs/evidence/laboratory-tests.md.

The database is by Vanian and Rousakis (2025): fresco_v1.csv, from github.com/Vachan-Vanian/FRESCO-database.
"""

import argparse
import csv
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log
from pathlib import Path
from statistics import fmean, median, stdev

from matplotlib.figure import Figure

import sidesway
from sidesway.errors import InvalidInputError
from sidesway.report.figures import BLUE, GREY, new_figure, plain_log_ticks, styled
from sidesway.report.tables import Table
from sidesway.v1 import infill_pb2
from sidesway.v1.concrete_pb2 import Bars, ConcreteSection, Ties
from sidesway.v1.frame_pb2 import Frame
from studies.command import run
from studies.page import markdown, write_page

MM, MPA, KN = 1e-3, 1e6, 1e3
# A bare frame with hardening bars has no early peak, so every push ends at the collapse-prevention drift.
DRIFT = 0.04
PAGE = Path(__file__).parents[1] / "docs" / "evidence" / "laboratory-tests.md"
EXCLUDED = {
    "several bays": (8, 9),
    "not pushed to the peak": (10, 11, 12, 13, 14, 15),
    "repaired or strengthened": (24, 25, 135, 158, 159, 165, 179),
    "no axial load given": (34, 35),
    "apparent entry errors": (65, 91, 92, 94, 95, 169),
}
STRUTS = {
    "Saneinejad and Hobbs": infill_pb2.STRUT_FORMULA_SANEINEJAD_HOBBS,
    "Mainstone": infill_pb2.STRUT_FORMULA_MAINSTONE,
    "Huang and Burton": infill_pb2.STRUT_FORMULA_HUANG_BURTON,
}

# Measured and computed peak loads, in kN.
Peaks = list[tuple[float, float]]


@dataclass(frozen=True)
class Specimen:
    """A row of the database, in mm, MPa and kN. Zero stands for a missing value."""

    row: Mapping[str, str]

    def __getitem__(self, column: str) -> float:
        return float(self.row[column])

    @property
    def is_bare(self) -> bool:
        return self.row["inf_type"] == "none"

    @property
    def is_usable(self) -> bool:
        is_plain_wall = (self.row["inf_type"], self.row["inf_inff_intfc"]) == ("one_wythe", "mortar_bond")
        return (
            (self.is_bare or (is_plain_wall and self["inf_assembly_compressive_strength_height"] > 0))
            and self.row["inf_opn_type"] == "none"
            and self["glb_peak_lateral_load"] > 0
            and not any(self["entry_id"] in entries for entries in EXCLUDED.values())
        )

    @property
    def column_load(self) -> float:
        """The load on the beam is counted at its ends."""
        clear_span = (self["frm_l"] - 2 * self["col_h"]) * MM
        return self["inp_column_vertical_load"] + self["inp_beam_vertical_load"] * clear_span / 2

    def _bars(self, column: str) -> tuple[int, float]:
        count, diameter = self.row[column].split("#")
        return int(count), float(diameter) * MM

    def _ties(self, *columns: str) -> Ties | None:
        """The first that are given, as in 2#6@90: two hoops of 6 mm, every 90 mm."""
        for column in columns:
            hoops, diameter, spacing = re.split("[#@]", self.row[column])
            if float(diameter):
                return Ties(
                    diameter_m=float(diameter) * MM, spacing_m=float(spacing) * MM, legs=max(2, int(hoops or 2))
                )
        return None

    def _section(self, member: str, width: str, end: str) -> ConcreteSection:
        section = ConcreteSection(
            width_m=self[width] * MM,
            depth_m=self[f"{member}_h"] * MM,
            cover_m=self[f"{member}_cover"] * MM,
            strength_pa=self["fc"] * MPA,
            bar_strength_pa=self["fy"] * MPA,
            ties=self._ties(f"{member}_trans_crit_{end}_reinf", f"{member}_trans_mid_reinf"),
        )
        corners, corner_diameter = self._bars(f"{member}_long_reinf_corner")
        for face, bars in (("top", section.top_bars), ("bot", section.bottom_bars)):
            bars.CopyFrom(Bars(count=corners // 2, diameter_m=corner_diameter))
            count, diameter = self._bars(f"{member}_long_reinf_{face}")
            if count:
                bars.plus.add(count=count, diameter_m=diameter)
        count, diameter = self._bars(f"{member}_long_reinf_mid")
        if count:
            section.side_bars.CopyFrom(Bars(count=count, diameter_m=diameter))
        return section

    def frame(self, strut: infill_pb2.StrutFormula.ValueType = infill_pb2.STRUT_FORMULA_UNSPECIFIED) -> Frame:
        """The database gives outside sizes, from the top of the base."""
        height, span = self["frm_h"] - self["bm_h"] / 2, self["frm_l"] - self["col_h"]
        frame = Frame(name=self.row["entry_id"], storey_heights_m=[height * MM], bay_widths_m=[span * MM])
        # A frame must have some mass, though a push does not use it.
        frame.floor_weights_n.append(max(2 * self.column_load, 1) * KN)
        frame.gravity.joint_loads_n.append(self.column_load * KN)
        frame.gravity.leaning_loads_n.append(0)
        frame.modelling.rigid_joints = True
        frame.sections["column"].concrete.CopyFrom(self._section("col", "col_d", "bot"))
        frame.sections["beam"].concrete.CopyFrom(self._section("bm", "bm_t", "left"))
        frame.columns.add(section="column")
        frame.beams.add(section="beam")
        if not self.is_bare:
            wall = frame.masonry["wall"]
            wall.thickness_m, wall.strut = self["inf_ut"] * MM, strut
            wall.strength_pa = self["inf_assembly_compressive_strength_height"] * MPA
            frame.infills.add(masonry="wall")
        return frame


def load_specimens(path: Path) -> list[Specimen]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        _units, *rows = csv.DictReader(file)
    return [specimen for specimen in map(Specimen, rows) if specimen.is_usable]


def _push(client: sidesway.Client, specimen: Specimen, frame: Frame) -> tuple[float, float]:
    push = client.pushover(frame, roof_drift_ratio=DRIFT, engine="compiled")
    return specimen["glb_peak_lateral_load"], push.peak_base_shear_n / KN


def bare_peaks(client: sidesway.Client, specimens: Sequence[Specimen], *, p_delta: bool = True) -> Peaks:
    peaks = []
    for specimen in (specimen for specimen in specimens if specimen.is_bare):
        frame = specimen.frame()
        frame.modelling.p_delta = p_delta
        peaks.append(_push(client, specimen, frame))
    return peaks


def infilled_peaks(client: sidesway.Client, specimens: Sequence[Specimen], strut: str) -> Peaks:
    """Of the panels for which that formula gives a strut."""
    peaks = []
    for specimen in (specimen for specimen in specimens if not specimen.is_bare):
        try:
            peaks.append(_push(client, specimen, specimen.frame(STRUTS[strut])))
        except InvalidInputError as error:
            if "gives no strut" not in str(error):
                raise
    return peaks


def statistics_row(name: str, peaks: Peaks) -> tuple[str, ...]:
    ratios = [computed / measured for measured, computed in peaks]
    figures = fmean(ratios), median(ratios), stdev(map(log, ratios)), min(ratios), max(ratios)
    return name, str(len(ratios)), *(f"{figure:.2f}" for figure in figures)


def table(groups: Mapping[str, Peaks]) -> Table:
    headings = ("Computed over measured peak load", "Tests", "Mean", "Median", "Dispersion", "Least", "Most")
    return Table("Laboratory tests", headings, [statistics_row(name, peaks) for name, peaks in groups.items()])


@styled()
def plot(groups: Mapping[str, Peaks]) -> Figure:
    figure, panels = new_figure(len(groups), height=2.5)
    limits = (8, 1000)
    for axes, (name, peaks) in zip(panels, groups.items(), strict=True):
        for factor, line in ((1, "-"), (1.5, ":"), (1 / 1.5, ":")):
            axes.loglog(limits, [factor * limit for limit in limits], line, color=GREY, linewidth=0.8)
        axes.plot(*zip(*peaks, strict=True), "o", color=BLUE, markersize=2.5)
        axes.set(xlim=limits, ylim=limits, xlabel="Measured (kN)")
        axes.set_title(name, fontsize="medium")
        for axis in (axes.xaxis, axes.yaxis):
            plain_log_ticks(axis)
            axis.set_ticks([10, 100, 1000])
    panels[0].set_ylabel("Computed (kN)")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.infill_specimens", description=__doc__)
    parser.add_argument("database", type=Path, help="fresco_v1.csv")
    specimens = load_specimens(parser.parse_args().database)
    warnings.simplefilter("ignore", sidesway.SideswayWarning)
    with sidesway.connect(workers=1, store=False) as client:
        drawn = {strut: infilled_peaks(client, specimens, strut) for strut in STRUTS}
        drawn["Bare frames"] = bare_peaks(client, specimens)
        loaded = [specimen for specimen in specimens if specimen.column_load]
        parts = {
            "Bare, with no axial load": bare_peaks(client, [each for each in specimens if not each.column_load]),
            "Bare, with axial load": bare_peaks(client, loaded),
            "The same without P-Δ": bare_peaks(client, loaded, p_delta=False),
        }
    statistics = table(drawn | parts)
    print(markdown(statistics))
    write_page(PAGE, {"laboratory": statistics}, {"infill-specimens": plot(drawn)})


if __name__ == "__main__":
    run(main)
