"""How R of an infilled frame moves with what the source study leaves open."""

from collections.abc import Mapping, Sequence
from statistics import median

from sidesway import Frame
from sidesway.report.tables import Table
from sidesway.report.wording import ABSENT
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactorResult
from sidesway.v1.infill_pb2 import Masonry, MasonryLoops
from studies.concrete.frames import BRICK, Layout, infilled
from studies.concrete.runs import DEFAULTS, DRIFT_ALONE, NEAREST, Outcome, Tracer, select, with_loops

VARIED = (Layout(3, 0), Layout(9, 0))
_FULL_LOOPS = MasonryLoops(stiffness_decay=0, strength_decay=0, pinching=0)
# Changes to the wall of the nearest reading, each with the label of its saved result.
_WALLS = {
    "Nearest, no pinching or decay": ("full-loops", Masonry(loops=_FULL_LOOPS)),
    "Nearest, no fall in strength": ("no-fall", Masonry(residual_ratio=1)),
    "Nearest, both": ("full-loops-no-fall", Masonry(loops=_FULL_LOOPS, residual_ratio=1)),
    "Nearest, quarter net thickness": ("hollow", Masonry(net_thickness_m=BRICK.thickness_m / 4)),
}

Variants = Mapping[Layout, Mapping[str, BehaviourFactorResult]]


def _trace_variants(tracer: Tracer, bare: Frame) -> dict[str, BehaviourFactorResult]:
    results = {"Defaults, failing by drift alone": tracer.trace("infilled-drift", infilled(bare), DRIFT_ALONE)}
    results["Nearest, half the step"] = tracer.trace("half-step", with_loops(bare), DRIFT_ALONE, step_share=0.5)
    for name, (label, change) in _WALLS.items():
        frame = with_loops(bare)
        frame.masonry["brick"].MergeFrom(change)
        results[name] = tracer.trace(label, frame, DRIFT_ALONE)
    return results


def run_variants(tracer: Tracer, outcomes: Sequence[Outcome]) -> Variants:
    varied = (outcome for outcome in select(outcomes, NEAREST, True) if outcome.layout in VARIED and tracer.records)
    return {outcome.layout: _trace_variants(tracer, outcome.sizing.frame) for outcome in varied}


def variants_table(outcomes: Sequence[Outcome], variants: Variants) -> Table:
    def column(layout: Layout) -> dict[str, str]:
        own = {(each.reading, each.is_infilled): each.result for each in outcomes if each.layout == layout}
        between, *others = variants[layout].items()
        rows = ((DEFAULTS, own[DEFAULTS, True]), between, (NEAREST, own[NEAREST, True]), *others)
        names = {entry.record for entry in between[1].records}

        def cell(result: BehaviourFactorResult) -> str:
            found = [e.factor.behaviour_factor for e in result.records if e.record in names and e.HasField("factor")]
            return f"{median(found):.1f}" if found else ABSENT

        return {name: cell(result) for name, result in (*rows, ("Bare, for comparison", own[NEAREST, False]))}

    columns = list(map(column, variants))
    rows = [(name, *(each[name] for each in columns)) for name in (columns[0] if columns else ())]
    return Table("Variants", ("Median R, infilled", *(layout.name for layout in variants)), rows)
