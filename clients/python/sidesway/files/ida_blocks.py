"""IDA tables with a block of runs for each record, below a line that names it."""

import re

from sidesway.files import words
from sidesway.files.ida_columns import meaning
from sidesway.files.numbers import is_number
from sidesway.files.tables import Row, row_of


def with_record_column(rows: list[Row]) -> list[Row]:
    """The table with each block's name on its rows. Empty if it is not in such blocks."""
    first = next((i for i, row in enumerate(rows[:200]) if _are_titles(row)), None)
    if first is None:
        return []
    titles = rows[first]
    is_run = [index > first and is_number(row.cells[0]) for index, row in enumerate(rows)]
    start = first - 1 if first and is_run[first + 1 : first + 2] == [True] else first
    name, runs, used = "", [], set()
    for index, row in enumerate(rows[start:], start):
        if is_run[index]:
            runs.append(row_of([name, *row.cells], row.line))
        elif row.cells != titles.cells:
            if name and not is_run[index - 1]:  # a second line, which might say anything
                return []
            name = re.sub(rf"(?i)^{words.word('record')}\W*[:=,]\s*", "", row.prose).strip(" ,;")
            used.add(name)
    if len(used) < 2 or not all(run.cells[0] for run in runs):
        return []
    return [*rows[:start], row_of(["record", *titles.cells], titles.line), *runs]


def _are_titles(row: Row) -> bool:
    meanings = [meaning(cell)[0] for cell in row.cells[:20]]
    return meanings.count("sa_g") == meanings.count("peak_drift_ratio") == 1
