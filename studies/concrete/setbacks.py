"""Whether a setback changes R of a bare frame by its shape, or through the members that sizing then gives it."""

from collections.abc import Mapping, Sequence

from sidesway import Frame
from sidesway.report.tables import Table
from sidesway.report.wording import ABSENT
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactorResult
from studies.concrete.frames import Layout
from studies.concrete.runs import DRIFT_ALONE, NEAREST, Outcome, Tracer, select

_DEEPEST_SETBACK = 5

Unresized = Mapping[Layout, BehaviourFactorResult]


def run_unresized(tracer: Tracer, outcomes: Sequence[Outcome]) -> Unresized:
    """The frames of type T5, cut out of the regular frames and keeping their members."""
    sized = {outcome.layout: outcome.sizing.frame for outcome in outcomes}
    results = {}
    for layout, own in sized.items():
        if layout.setback_type == _DEEPEST_SETBACK and (regular := sized.get(Layout(layout.storeys, 0))):
            frame = Frame()
            frame.CopyFrom(regular)
            frame.MergeFrom(Frame(name=own.name, setbacks=own.setbacks))
            results[layout] = tracer.trace("unresized", frame, DRIFT_ALONE)
    return results


def setbacks_table(outcomes: Sequence[Outcome], unresized: Unresized) -> Table:
    bare = {outcome.layout: outcome.result for outcome in select(outcomes, NEAREST, False)}
    cases = {
        "T0": [bare[Layout(layout.storeys, 0)] for layout in unresized],
        "T5": [bare[layout] for layout in unresized],
        "T5, T0's members": list(unresized.values()),
    }
    rows = [
        (name, *(f"{each.spread.median:.1f}" if each.spread.median else ABSENT for each in results))
        for name, results in cases.items()
    ]
    return Table("Setbacks", ("Median R, bare", *(f"{layout.storeys} storeys" for layout in unresized)), rows)
