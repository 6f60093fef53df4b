"""Numbers without titles: values alone, one or several to a line, or a time before each."""

import re
from dataclasses import replace

import numpy as np

from sidesway.files.numbers import Floats, read_cells, to_float
from sidesway.files.problems import Problem
from sidesway.files.records.channel import Channel
from sidesway.files.records.heading import Stated
from sidesway.files.records.timing import looks_like_time, timed, usual_step
from sidesway.files.records.titles import TITLE_CURE
from sidesway.files.tables import Row, read_matrix


def leading_sizes(stated: Stated, body: list[Row]) -> tuple[Stated, list[Row]]:
    """Takes off a count, a step or both, that stand before the values without a word."""
    if len(body) < 4 or not (body[0].is_numeric and body[1].is_numeric):
        return stated, body
    rows = 2 if len(body[0].cells) == len(body[1].cells) == 1 else 1
    cells = [cell for row in body[:rows] for cell in row.cells]
    counts = [cell for cell in cells if re.fullmatch(r"[1-9]\d{1,8}", cell)]
    steps = [to_float(cell) for cell in cells if re.fullmatch(r"0?[.,][012]\d*|\d[.,]?\d*[eE]-0?[23]", cell)]
    whole_numbers = all(re.fullmatch(r"-?\d+", row.cells[0]) for row in body[2:5])
    if not counts and not body[0].cells[1:] and (step := usual_step([c for row in body[:11] for c in row.cells])):
        return replace(stated, steps=(*stated.steps, step)), body[1:]
    if len(counts) != 1 or len(cells) > 2 or whole_numbers:
        return stated, body
    count = int(counts[0])
    if rows == 2 and cells[0] == counts[0] and count in (len(body) - 1, sum(len(row.cells) for row in body[1:])):
        return replace(stated, count=count), body[1:]
    if len(cells) == 1:
        return replace(stated, count=count), body[1:]
    # In "20 0.01" over "20.02 0.03", the first row is data whose time starts at 20.
    if steps and not (len(body[1].cells) == 2 and re.match(rf"({count}[.,]|{count + 1}$)", body[1].cells[0])):
        return replace(stated, count=count, steps=(*stated.steps, steps[0])), body[rows:]
    return stated, body


def read_untitled(body: list[Row], count: float | None) -> Channel:
    width = len(body[0].cells)
    short_end = len(body) > 1 and len(body[-1].cells) < width and width > 2
    table = read_matrix(body[:-1] if short_end else body)
    if width > 1 and looks_like_time(table[:, 0]) and not looks_like_time(table.ravel()):
        if width > 2 and np.all(np.diff(table[:, 0]) == 1):  # row numbers
            table = table[:, 1:]
            if table.shape[1] == 2 and looks_like_time(table[:, 0]) and not short_end:
                return timed(Channel(table[:, 1], None, None), table[:, 0], body)
        elif width == 2:
            if np.all(np.diff(table[:, 0]) == 1):
                return Channel(table[:, 1], None, None)
            return timed(Channel(table[:, 1], None, None), table[:, 0], body)
        if width % 2 or not looks_like_time(table.ravel()[::2]):
            raise Problem(f"it has a time and {width - 1} columns, and does not say what they hold. {TITLE_CURE}")
    values = table.ravel()
    if short_end:
        values = np.append(values, read_cells(body[-1].cells, [body[-1].line] * len(body[-1].cells)))
    if width % 2 == 0 and len(values) % 2 == 0 and looks_like_time(values[::2]):  # several pairs a line
        return timed(Channel(values[1::2], None, None), values[::2], [row for row in body for _ in row.cells[::2]])
    ratio = wrapping(table) if width > 1 and len(body) > 2 and count != len(values) else 0
    if ratio > 0.8 and not (ratio < 1.2 and (short_end or width > 4)):
        raise Problem(f"its {width} columns may be one record or several, and none is a rising time. {TITLE_CURE}")
    doubt = f"its {width} columns were read as one record, line by line. If each is a record, put a title over each."
    return Channel(values, None, None, warnings=(doubt,) if ratio > 0.8 and not short_end else ())


def wrapping(table: Floats) -> float:
    """How much neighbours along the lines differ, over neighbours down the columns. Those in time differ least."""
    within, down = np.abs(np.diff(table)).mean(), np.abs(np.diff(table, axis=0)).mean()
    at_ends = np.abs(table[1:, 0] - table[:-1, -1]).mean()
    if at_ends > 2 * within and len(table) > 10:  # columns that resemble each other
        return np.inf
    return float(np.abs(np.diff(table.ravel())).mean() / (down or np.inf))


def check_last_value(body: list[Row]) -> None:
    """A file cut within its last number turns `3.1E-05` into `3.1`, a spike that would set the record's peak."""
    ends = [row.cells[-1].lower() for row in body[-20:]]
    if not any("e-" in end for end in ends[-4:-1]) or re.search(r"e[-+]\d\d|e-[1-9]", ends[-1]):
        return
    if re.search(r"e\+\d$", ends[-1]) and re.search(r"e[-+]\d$", ends[-2]):  # exponents of one digit throughout
        return
    try:
        *earlier, last = (abs(to_float(end)) for end in ends)
    except ValueError:
        return
    always_has_one = len({len(end.lstrip("+-")) for end in ends[:-1]}) == 1 and all("e" in end for end in ends[:-1])
    if (len(ends) >= 10 and last > 10 * max(earlier)) or (always_has_one and last >= 0.1):
        raise Problem(f"the last value, {ends[-1]}, has lost its exponent: the file is truncated.", body[-1].line)
