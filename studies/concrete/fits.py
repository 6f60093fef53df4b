"""R against height and the setback indices, refitted to our frames in the nearest reading."""

from collections.abc import Iterator, Sequence

from sidesway.report.tables import Table
from sidesway.report.wording import ABSENT
from studies.concrete.frames import PUBLISHED_REGRESSIONS, STOREY_HEIGHT
from studies.concrete.regression import regress
from studies.concrete.runs import NEAREST, STATES, Outcome, select

_SIGNIFICANT = 0.05


def _predictors(outcome: Outcome) -> tuple[float, float, float]:
    return outcome.layout.storeys * STOREY_HEIGHT, outcome.result.storey_setback_index, outcome.result.bay_setback_index


def _cells(coefficients: Sequence[float]) -> list[str]:
    return [f"{value:.{digits}f}" for value, digits in zip(coefficients, (2, 3, 2, 2), strict=True)]


def regression_table(outcomes: Sequence[Outcome]) -> Table:
    def rows(infilled: bool) -> Iterator[list[str]]:
        state, chosen = STATES[infilled].capitalize(), select(outcomes, NEAREST, infilled)
        yield [f"{state}, published", *_cells(PUBLISHED_REGRESSIONS[infilled]), "6–7", ABSENT]
        for name, first in (("median", False), ("first", True)):
            cases = [(outcome, value) for outcome in chosen if (value := outcome.factor(first=first))]
            if fit := regress([_predictors(outcome) for outcome, _ in cases], [value for _, value in cases]):
                terms = ", ".join(term for term, p in zip("HSb", fit.p_values, strict=True) if p < _SIGNIFICANT)
                yield [f"{state}, {name}", *_cells(fit.coefficients), f"{100 * fit.mean_error:.0f}", terms or "none"]

    headings = ("Fit", "Constant", "H", "S", "b", "Mean error (%)", f"p < {_SIGNIFICANT}")
    return Table("Regressions", headings, [row for infilled in STATES for row in rows(infilled)])
