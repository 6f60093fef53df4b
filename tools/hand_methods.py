"""Write docs/evidence/hand-methods.md: each hand method's error against seismic_load, over a family of frames."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import median

import sidesway
from sidesway.report.stiffness_tables import FAILING
from sidesway.report.wording import short_name
from sidesway.v1.frame_pb2 import BASE_PINNED, BRACE_LAYOUT_X, Frame
from sidesway.v1.stiffness_pb2 import ComputeStoreyStiffnessResponse

PAGE = Path(__file__).parent.parent / "docs" / "evidence" / "hand-methods.md"
TEMPLATE = Path(__file__).with_name("hand_methods.md.in")
METHODS = ("shear_building", "heidebrecht", "schultz", "paulay_priestley", "hosseini", "ramasco", "caterino")
STOREYS = (2, 4, 8, 16, 24)
BEAM_RATIOS = (0.125, 0.5, 2.0)
PLAIN = ("uniform", "tall ground storey", "tall middle storey", "tapering", "setback")
SHAPES = (*PLAIN, "two floors of slender beams", "pinned bases", "braced", "columns that do not stretch")
_HEIGHT, _SPAN, _COLUMN_AREA, _COLUMN_INERTIA = 3.5, 6.0, 0.25, 0.5**4 / 12
# An error that still leaves a method fit for use.
_TRUSTED = 0.15


@dataclass(frozen=True)
class Case:
    storeys: int
    beam_ratio: float
    shape: str

    def frame(self) -> Frame:
        heights = [_HEIGHT] * self.storeys
        if self.shape.startswith("tall"):
            heights[0 if "ground" in self.shape else self.storeys // 2] *= 1.5
        frame = Frame(storey_heights_m=heights, bay_widths_m=[_SPAN] * 3, floor_weights_n=[5e5])

        def section(name: str, area: float, inertia: float) -> str:
            elastic = frame.sections[name].elastic
            elastic.modulus_pa, elastic.area_m2, elastic.inertia_m4 = 3e10, area, inertia
            return name

        beam_inertia = self.beam_ratio * 4 * _COLUMN_INERTIA / _HEIGHT * _SPAN / 3
        for storey in range(1, self.storeys + 1):
            share = 1 - 0.6 * (storey - 1) / (self.storeys - 1) * (self.shape == "tapering")
            area = _COLUMN_AREA * share**0.5 * (1e4 if "stretch" in self.shape else 1)
            slender = "slender" in self.shape and storey - self.storeys // 2 in (-1, 0)
            beam = section(f"beam {storey}", 0.2, beam_inertia * share / (4 if slender else 1))
            frame.columns.add(section=section(f"column {storey}", area, _COLUMN_INERTIA * share), storeys=[storey])
            frame.beams.add(section=beam, storeys=[storey])
        if self.shape == "setback":
            frame.setbacks.add(storeys=range(self.storeys // 2 + 1, self.storeys + 1), bays=[3])
        if self.shape == "pinned bases":
            frame.base = BASE_PINNED
        if self.shape == "braced":
            frame.braces.add(section=section("brace", 0.02, 1e-6), layout=BRACE_LAYOUT_X, bays=[2])
        return frame


@dataclass(frozen=True)
class Result:
    """One storey of one frame by one method."""

    case: Case
    storey: int
    method: str
    error: float
    soft: bool
    truly_soft: bool


Group = Callable[[Result], bool]


def _results(case: Case, response: ComputeStoreyStiffnessResponse) -> Iterator[Result]:
    for entry in response.methods:
        for found, exact in zip(() if entry.exact else entry.storeys, response.storeys, strict=False):
            verdicts = (found.soft.verdict in FAILING, exact.soft.verdict in FAILING)
            yield Result(case, found.storey, short_name(entry, "method"), found.error_ratio, *verdicts)


def measure(client: sidesway.Client) -> list[Result]:
    cases = [Case(*values) for values in product(STOREYS, BEAM_RATIOS, SHAPES)]
    return [result for case in cases for result in _results(case, client.stiffness(case.frame()))]


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *rows))


def _errors(results: Sequence[Result], title: str, groups: dict[str, Group]) -> str:
    rows = []
    for name, belongs in groups.items():
        members = list(filter(belongs, results))
        errors = {method: [result.error for result in members if result.method == method] for method in METHODS}
        worst = {method: max(values, key=abs) for method, values in errors.items() if values}
        cells = [
            f"{round(100 * median(errors[m])):+d} ({round(100 * worst[m]):+d})" if m in worst else "–" for m in METHODS
        ]
        trusted = [f"`{m}`" for m in sorted(worst, key=lambda m: abs(worst[m])) if abs(worst[m]) <= _TRUSTED]
        rows.append([name, *cells, ", ".join(trusted) or "none"])
    return _table([title, *(f"`{method}`" for method in METHODS), f"Always within {100 * _TRUSTED:.0f} %"], rows)


def _verdicts(results: Sequence[Result]) -> str:
    rows = []
    for method in METHODS:
        own = [result for result in results if result.method == method]
        soft, sound = [r for r in own if r.truly_soft], [r for r in own if not r.truly_soft]
        missed, false = sum(not r.soft for r in soft), sum(r.soft for r in sound)
        rows.append([f"`{method}`", f"{missed} of {len(soft)}", f"{false} of {len(sound)}"])
    return _table(["Method", "Soft storeys missed", "Other storeys called soft"], rows)


def _where(shapes: Sequence[str], **wanted: float) -> Group:
    return lambda result: result.case.shape in shapes and wanted.items() <= vars(result.case).items()


def page(results: Sequence[Result]) -> str:
    middling = [result for result in results if result.case.storeys in (4, 8)]
    ordinary = [result for result in middling if result.case.beam_ratio >= 0.5]
    places: dict[str, Group] = {
        "ground": lambda result: result.storey == 1,
        "second": lambda result: result.storey == 2,
        "between": lambda result: 2 < result.storey < result.case.storeys,
        "top": lambda result: result.storey == result.case.storeys,
    }
    return TEMPLATE.read_text("utf-8").format(
        frames=len({result.case for result in results}),
        by_height=_errors(
            [result for result in results if result.case.beam_ratio >= 0.5],
            "Storeys",
            {str(storeys): _where(PLAIN, storeys=storeys) for storeys in STOREYS}
            | {f"{STOREYS[-1]}, {SHAPES[-1]}": _where(SHAPES[-1:], storeys=STOREYS[-1])},
        ),
        by_beams=_errors(
            middling,
            "Ratio",
            {f"{ratio:g}": _where(PLAIN, beam_ratio=ratio) for ratio in BEAM_RATIOS},
        ),
        by_shape=_errors(ordinary, "Shape", {shape: _where([shape]) for shape in SHAPES}),
        by_place=_errors([result for result in ordinary if result.case.shape in PLAIN], "Storey", places),
        verdicts=_verdicts(results),
    )


def main() -> None:
    with sidesway.connect(workers=1, store=False) as client:
        PAGE.write_text(page(measure(client)), "utf-8")


if __name__ == "__main__":
    main()
