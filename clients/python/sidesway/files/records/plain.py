"""Records as plain tables, such as SeismoSignal's and those of spreadsheets and scripts."""

import re
from dataclasses import replace

import numpy as np

from sidesway.files.layout import Table, find_table, keyed_tables
from sidesway.files.numbers import is_number
from sidesway.files.problems import OtherContent, Problem, listed
from sidesway.files.records.channel import LEAST_POINTS, Channel, refuse_other_motion, swings
from sidesway.files.records.heading import Stated, read_heading
from sidesway.files.records.heading_checks import with_heading
from sidesway.files.records.stretches import blocks, upright
from sidesway.files.records.titled import TOP, described, is_wrapped, left_out, read_titled, titles_of, top_of
from sidesway.files.records.titles import read_title, read_titles
from sidesway.files.records.untitled import check_last_value, leading_sizes, read_untitled
from sidesway.files.tables import Row, is_gappy, read_matrix, row_of

_CLOCK = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,9})?Z?")
_KEYS = ("record", "component", "site", "unit", "step", "sampling rate")


def read(rows: list[Row]) -> list[Channel]:
    try:
        return _read(_with_seconds(_with_titles(rows)))
    except OtherContent:
        raise
    except Problem as problem:
        if _may_be_motion(rows):
            raise
        raise OtherContent(str(problem), problem.line) from None


def _may_be_motion(rows: list[Row]) -> bool:
    """Tells a damaged record from an index of records, or a list of their steps."""
    sample = rows[:: max(1, len(rows) // TOP)]
    if sum(len(row.cells) for row in rows) < LEAST_POINTS:
        return False
    signs = [(place, cell[0] == "-") for row in sample for place, cell in enumerate(row.cells) if is_number(cell)]
    named = sum(any(re.search(r"[^\W\d]{2}", cell) for cell in row.cells) for row in sample) > len(sample) / 2
    return len(set(signs)) > len({place for place, _ in signs}) and not (named and len(rows) < 5 * TOP)


def _with_titles(rows: list[Row]) -> list[Row]:
    """Without the row `0,1` or `,0` that pandas writes over columns that have no names."""
    if (
        not rows[1:]
        or not rows[0].cells[1:]
        or not any(re.search(r"[.,]\d*[1-9]", " ".join(r.cells)) for r in rows[1:4])
    ):
        return rows
    cells = rows[0].cells
    numbers = cells[not cells[0] :]
    if numbers != [str(number) for number in range(len(numbers))]:
        return rows
    if len(numbers) > max(LEAST_POINTS, len(rows)):  # a record on each row
        return rows[1:]
    return [row_of([f"column {cell}" if cell else "index" for cell in cells], rows[0].line), *rows[1:]]


def _with_seconds(rows: list[Row]) -> list[Row]:
    """With seconds from the start in place of a first column such as `2019-03-04T00:00:00.02`."""
    if not rows[LEAST_POINTS:] or not _CLOCK.fullmatch(rows[len(rows) // 2].cells[0]):
        return rows
    dated = {index: row.cells[0].rstrip("Z") for index, row in enumerate(rows) if _CLOCK.fullmatch(row.cells[0])}
    try:
        clock = np.array(list(dated.values()), dtype="datetime64[us]")
    except ValueError:
        raise Problem("one of the dates in its first column is not a date. Correct it.") from None
    seconds = dict(zip(dated, ((clock - clock[0]) / np.timedelta64(1, "s")).tolist(), strict=True))
    return [row_of([f"{seconds[i]:f}", *row.cells[1:]], row.line) if i in dated else row for i, row in enumerate(rows)]


def _read(rows: list[Row]) -> list[Channel]:
    if tables := keyed_tables(rows, _KEYS, LEAST_POINTS):
        return _gathered(tables, ())
    parts, warnings = blocks(rows)
    tables = []
    for part in parts:
        if any(len(row.cells) > LEAST_POINTS for row in part[-3:]):
            part, more = upright(part, read_heading([row.text for row in part if not row.cells[LEAST_POINTS:]]).count)
            warnings += more
        table = find_table(part)
        if tables and not table.heading and len(table.body[0].cells) == len(tables[0].titles):
            table = replace(table, titles=tables[0].titles)
        tables.append(table)
    return _gathered(tables, warnings)


def _gathered(tables: list[Table], warnings: tuple[str, ...]) -> list[Channel]:
    """The channels of a file's tables, which may have velocities and displacements among them."""
    if len(tables) == 1:
        return [replace(one, warnings=one.warnings + warnings) for one in _channels(tables[0], _stated(tables[0]))]
    channels: list[Channel] = []
    first = _stated(tables[0])
    directed: dict[bool, int] = {}  # a line of a block that names its component, and of one that does not
    for number, table in enumerate(tables, 1):
        stated = _stated(table).under(first)
        title = table.heading[-1].text.strip("#%!/*=-:> ") if table.heading and not table.titles[1:] else ""
        keys = [value for meaning, (_, value) in table.keys.items() if meaning in _KEYS[:3]]
        label = " ".join(keys) or stated.component or (title if len(title) < 40 and "=" not in title else "")
        try:
            found = _channels(table, stated)
        except OtherContent as other:
            if "not ground acceleration" not in str(other):
                raise
            warnings += (f"left out the block at line {table.body[0].line}: {other}",)
            continue
        directed.setdefault(bool(stated.component or stated.odd_component or found[1:]), table.body[0].line)
        if len(directed) > 1:
            raise Problem("this block does not name its component, as others do. Name it above.", directed[False])
        channels += [replace(one, label=f"{label or number} {one.label * bool(found[1:])}".strip()) for one in found]
    if not channels:
        raise OtherContent("none of its blocks holds ground acceleration. Use the acceleration file.")
    return [replace(channel, warnings=channel.warnings + warnings) for channel in channels]


def _stated(table: Table) -> Stated:
    keys = [f"{title}: {value}" for meaning, (title, value) in table.keys.items() if meaning not in ("record", "site")]
    # Two words over two columns may as well be a sentence, such as `Z component`.
    titled = len(titles_of(table)) > (2 if table.body[0].spaced else 1)
    return read_heading(table.text(titled=titled) + keys)


def _channels(table: Table, stated: Stated) -> list[Channel]:
    body = table.body
    if (
        sum(row.is_numeric or is_gappy(row) for row in body[:40]) < 0.25 * len(body[:40])
        or len(table.heading) > 20 * len(body) + 20
    ):
        raise OtherContent("it is not a record in any known format, nor a table of numbers.")
    stated, body = leading_sizes(stated, body)
    titles = titles_of(table) if len(table.titles) == len(body[0].cells) else []
    tops = [top_of(body, index) for index in range(len(titles))]
    columns = read_titles(titles, tops) if titles[1:] else [read_title(title) for title in titles]
    kinds = {column.kind for column in columns}
    if "acceleration" not in kinds or "spectrum" in kinds:
        refuse_other_motion(" ".join(kinds - ({"velocity", "displacement"} if "direction" in kinds else set())))
        refuse_other_motion(stated.other_motion)
    if not body[0].cells[1:] and len(body) > LEAST_POINTS and (np.diff(top_of(body, 0)) > 0).all() and _rises(body):
        raise OtherContent("it holds times, but no column of accelerations. Their cells must be numbers alone.")
    if titles[1:] and not is_wrapped(body, columns):
        channels = read_titled(body, titles, columns, table.notes)
    else:
        if kinds == {"other"} and not stated.steps and not swings(top_of(body[:: len(body) // TOP + 1], 0)):
            raise OtherContent(f"its columns ({listed(titles, 4)}) are not accelerations.")
        channel = read_untitled(body, stated.count)
        channel = replace(channel, warnings=channel.warnings + left_out(table.notes))
        channels = [described(channel, columns[0]) if len(columns) == 1 and "acceleration" in kinds else channel]
        if titles[1:]:  # they are a sentence after all
            stated = replace(read_heading([" ".join(titles)]).under(stated), count=stated.count)
    check_last_value(body)
    if stated.in_turn and len(stated.steps) == len(channels):
        return [
            with_heading(one, replace(stated, steps=(dt,)), False)
            for one, dt in zip(channels, stated.steps, strict=True)
        ]
    return [with_heading(channel, stated, alone=len(channels) == 1) for channel in channels]


def _rises(body: list[Row]) -> bool:
    return bool((np.diff(read_matrix(body[:: len(body) // TOP + 1])[:, 0]) > 0).all())
