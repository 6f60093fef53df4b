"""The concrete study's tables."""

from collections.abc import Iterable, Sequence
from itertools import product
from operator import attrgetter
from statistics import median

from sidesway.report.tables import Table
from sidesway.report.wording import ABSENT
from studies.concrete.fits import regression_table
from studies.concrete.frames import CODE_BEHAVIOUR_FACTOR, PUBLISHED, Layout
from studies.concrete.runs import NEAREST, READINGS, STATES, Outcome, select
from studies.concrete.setbacks import Unresized, setbacks_table
from studies.concrete.variants import Variants, variants_table

# Each reading's R of the median record, then at the first failure.
_COLUMNS = tuple(product(READINGS, (False, True)))
_HEADINGS = tuple(f"{reading}, {'first' if first else 'median'}" for reading, first in _COLUMNS)
_SHEARS = attrgetter("first_yield_base_shear_n", "yield_base_shear_n", "elastic_base_shear_n")
_PUBLISHED_CHANGES = {
    "Infill, regular (%)": "+18 to +25",
    "Infill, setback (%)": "+3 to +26",
    "Setbacks, bare (%)": "-26 to -8",
    "Setbacks, infilled (%)": "-32 to -14",
    "Bare frames reaching 5": "0",
}


def _values(outcomes: Sequence[Outcome], reading: str, first: bool, infilled: bool) -> dict[Layout, float]:
    return {each.layout: value for each in select(outcomes, reading, infilled) if (value := each.factor(first=first))}


def _change(ratios: Iterable[float]) -> str:
    found = list(ratios)
    return f"{round(100 * (median(found) - 1)):+d}" if found else ABSENT


def _setback_change(values: dict[Layout, float]) -> str:
    pairs = ((value, values.get(Layout(at.storeys, 0))) for at, value in values.items() if at.setback_type)
    return _change(value / regular for value, regular in pairs if regular)


def _findings(outcomes: Sequence[Outcome]) -> Table:
    def column(reading: str, first: bool) -> list[str]:
        bare, infilled = (_values(outcomes, reading, first, state) for state in STATES)
        infill = {layout: value / bare[layout] for layout, value in infilled.items() if layout in bare}
        return [
            _change(ratio for layout, ratio in infill.items() if not layout.setback_type),
            _change(ratio for layout, ratio in infill.items() if layout.setback_type),
            _setback_change(bare),
            _setback_change(infilled),
            str(sum(value >= CODE_BEHAVIOUR_FACTOR for value in bare.values())),
        ]

    columns = (column(*each) for each in _COLUMNS)
    rows = list(zip(_PUBLISHED_CHANGES, _PUBLISHED_CHANGES.values(), *columns, strict=True))
    return Table("Findings", ("Change in R", "Published", *_HEADINGS), rows)


def _regular(outcomes: Sequence[Outcome]) -> Table:
    def row(infilled: bool, layout: Layout) -> list[str]:
        values = (_values(outcomes, *column, infilled).get(layout) for column in _COLUMNS)
        published = f"{PUBLISHED[layout.storeys][infilled]:g}"
        return [f"{layout.name} {STATES[infilled]}", published, *(f"{r:.1f}" if r else ABSENT for r in values)]

    layouts = dict.fromkeys(outcome.layout for outcome in outcomes if not outcome.layout.setback_type)
    return Table("R of the regular frames", ("R", "Published", *_HEADINGS), [row(*x) for x in product(STATES, layouts)])


def _shears(outcomes: Sequence[Outcome]) -> Table:
    def row(infilled: bool) -> list[str]:
        shares = [
            [shear / outcome.sizing.forces.base_shear_n for shear in _SHEARS(outcome.result.median_record)]
            for outcome in select(outcomes, NEAREST, infilled)
            if outcome.factor()
        ]
        cells = [f"{median(column):.1f}" for column in zip(*shares, strict=True)]
        return [STATES[infilled].capitalize(), *(cells or [ABSENT] * 3)]

    return Table("Medians of the nearest reading", ("Over design shear", "Vs", "Vy", "Ve"), list(map(row, STATES)))


def _convergence(outcomes: Sequence[Outcome], variants: Variants, unresized: Unresized) -> Table:
    # A bare frame's one result may serve both readings.
    results = list({id(outcome.result): outcome.result for outcome in outcomes}.values())
    results += [result for varied in variants.values() for result in varied.values()]
    results += unresized.values()
    traces = [trace for result in results for trace in result.records]
    counts = (
        len(traces),
        sum(result.resting_on_non_convergence for result in results),
        sum(not trace.HasField("factor") for trace in traces),
        sum(len(trace.runs) for trace in traces),
        sum(result.failed_runs for result in results),
    )
    headings = ("Capacities", "On non-convergence", "Not found", "Runs", "Failed runs")
    return Table("Convergence", headings, [tuple(map(str, counts))])


def tables(outcomes: Sequence[Outcome], variants: Variants, unresized: Unresized) -> dict[str, Table]:
    return {
        "findings": _findings(outcomes),
        "regular": _regular(outcomes),
        "shears": _shears(outcomes),
        "variants": variants_table(outcomes, variants),
        "setbacks": setbacks_table(outcomes, unresized),
        "regression": regression_table(outcomes),
        "convergence": _convergence(outcomes, variants, unresized),
    }
