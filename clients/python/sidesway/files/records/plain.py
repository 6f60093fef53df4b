"""Records as plain tables, such as SeismoSignal's and those of spreadsheets and scripts."""

import contextlib
import re
from dataclasses import replace

import numpy as np

from sidesway.files import words
from sidesway.files.layout import Table, find_table, keyed_tables
from sidesway.files.numbers import Floats, is_number
from sidesway.files.problems import OtherContent, Problem, listed, quoted
from sidesway.files.records.channel import LEAST_POINTS, Channel, refuse_other_motion, swings, unit_ratio
from sidesway.files.records.heading import Stated, read_heading, with_heading
from sidesway.files.records.stretches import blocks, upright
from sidesway.files.records.timing import looks_like_time, timed
from sidesway.files.records.titles import Column, motions, read_title, read_titles
from sidesway.files.records.untitled import check_last_value, leading_sizes, read_untitled, wrapping
from sidesway.files.tables import Row, is_gappy, is_missing, read_matrix, row_of

_KEYS = ("record", "component", "site", "unit", "step", "sampling rate")
_TOP = 200  # rows, which are enough to tell what a column is


def read(rows: list[Row]) -> list[Channel]:
    try:
        return _read(_with_titles(rows))
    except OtherContent:
        raise
    except Problem as problem:
        if _may_be_motion(rows):
            raise
        raise OtherContent(str(problem), problem.line) from None


def _may_be_motion(rows: list[Row]) -> bool:
    """Tells a damaged record from an index of records, or a list of their steps."""
    sample = rows[:: max(1, len(rows) // _TOP)]
    if sum(len(row.cells) for row in rows) < LEAST_POINTS:
        return False
    signs = [(place, cell[0] == "-") for row in sample for place, cell in enumerate(row.cells) if is_number(cell)]
    named = sum(any(re.search(r"[^\W\d]{2}", cell) for cell in row.cells) for row in sample) > len(sample) / 2
    return len(set(signs)) > len({place for place, _ in signs}) and not (named and len(rows) < 5 * _TOP)


def _with_titles(rows: list[Row]) -> list[Row]:
    """Without the row `0,1` or `,0` that pandas writes over columns that have no names."""
    if len(rows) < 4 or not rows[0].cells[1:] or not re.search(r"[.,]\d*[1-9]", "".join(rows[2].cells + rows[3].cells)):
        return rows
    cells = rows[0].cells
    numbers = cells[not cells[0] :]
    if numbers != [str(number) for number in range(len(numbers))]:
        return rows
    return [row_of([(cell and f"column {cell}") or "index" for cell in cells], rows[0].line), *rows[1:]]


def _read(rows: list[Row]) -> list[Channel]:
    if tables := keyed_tables(rows, _KEYS, LEAST_POINTS):
        return _gathered(tables, ())
    parts, cautions = blocks(rows)
    tables = []
    for part in parts:
        if any(len(row.cells) > LEAST_POINTS for row in part[-3:]):
            part, more = upright(part, read_heading([row.text for row in part if not row.cells[LEAST_POINTS:]]).count)
            cautions += more
        table = find_table(part)
        if tables and not table.heading and len(table.body[0].cells) == len(tables[0].titles):
            table = replace(table, titles=tables[0].titles)
        tables.append(table)
    return _gathered(tables, cautions)


def _gathered(tables: list[Table], cautions: tuple[str, ...]) -> list[Channel]:
    """The channels of a file's tables, which may have velocities and displacements among them."""
    if len(tables) == 1:
        return [replace(one, cautions=one.cautions + cautions) for one in _channels(tables[0], _stated(tables[0]))]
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
            cautions += (f"left out the block at line {table.body[0].line}: {other}",)
            continue
        directed.setdefault(bool(stated.component or found[1:]), table.body[0].line)
        if len(directed) > 1:
            raise Problem("this block does not name its component, as others do. Name it above.", directed[False])
        channels += [replace(one, label=f"{label or number} {one.label * bool(found[1:])}".strip()) for one in found]
    if not channels:
        raise OtherContent("none of its blocks holds ground acceleration. Use the acceleration file.")
    return [replace(channel, cautions=channel.cautions + cautions) for channel in channels]


def _stated(table: Table) -> Stated:
    keys = [f"{title}: {value}" for meaning, (title, value) in table.keys.items() if meaning not in ("record", "site")]
    # Two words over two columns may as well be a sentence, such as `Z component`.
    titled = len(_titles(table)) > (2 if table.body[0].spaced else 1)
    return read_heading(table.text(titled=titled) + keys)


def _titles(table: Table) -> list[str]:
    """None where the row that fits the columns is a statement, such as `dt = 0.02, unit: g`."""
    states = any(re.search(r"[:=]", words.unbracketed(re.sub(r"^Unnamed: ", "", title))) for title in table.titles)
    states |= any(map(is_number, table.titles)) and table.body[0].spaced and read_title(table.titles[0]).kind != "time"
    return [] if states else table.titles


def _channels(table: Table, stated: Stated) -> list[Channel]:
    body = table.body
    if (
        sum(row.is_numeric or is_gappy(row) for row in body[:40]) < 0.25 * len(body[:40])
        or len(table.heading) > 20 * len(body) + 20
    ):
        raise OtherContent("it is not a record in any known format, nor a table of numbers.")
    stated, body = leading_sizes(stated, body)
    titles = _titles(table) if len(table.titles) == len(body[0].cells) else []
    tops = [_top(body, index) for index in range(len(titles))]
    columns = read_titles(titles, tops) if titles[1:] else [read_title(title) for title in titles]
    kinds = {column.kind for column in columns}
    if "acceleration" not in kinds or "spectrum" in kinds:
        refuse_other_motion(" ".join(kinds - ({"velocity", "displacement"} if "direction" in kinds else set())))
        refuse_other_motion(stated.other_motion)
    if not body[0].cells[1:] and len(body) > LEAST_POINTS and (np.diff(_top(body, 0)) > 0).all() and _rises(body):
        raise OtherContent("it holds times, but no column of accelerations. Their cells must be numbers alone.")
    if titles[1:] and not _is_wrapped(body, columns):
        channels = _titled(body, titles, columns, table.notes)
    else:
        if kinds == {"other"} and not stated.steps and not swings(_top(body[:: len(body) // _TOP + 1], 0)):
            raise OtherContent(f"its columns ({listed(titles, 4)}) are not accelerations.")
        channel = read_untitled(body, stated.count)
        channel = replace(channel, cautions=channel.cautions + _left_out(table.notes))
        channels = [_described(channel, columns[0]) if len(columns) == 1 and "acceleration" in kinds else channel]
        if titles[1:]:  # they are a sentence after all
            stated = replace(read_heading([" ".join(titles)]).under(stated), count=stated.count)
    check_last_value(body)
    return [with_heading(channel, stated, alone=len(channels) == 1) for channel in channels]


def _rises(body: list[Row]) -> bool:
    return bool((np.diff(read_matrix(body[:: len(body) // _TOP + 1])[:, 0]) > 0).all())


def _top(body: list[Row], index: int) -> Floats:
    rows = [row for row in body[:_TOP] if index < len(row.cells) and is_number(row.cells[index])]
    return read_matrix(rows, [index])[:, 0] if rows else np.empty(0)


def _is_wrapped(body: list[Row], columns: list[Column]) -> bool:
    """Whether it is one record, several values to a line, below a sentence with as many words as there are columns."""
    kinds = {column.kind for column in columns}
    if "name" not in kinds or not body[0].spaced:
        return False
    with contextlib.suppress(Problem):
        table = read_matrix(body[:-1][:1000])
        if looks_like_time(table[:, 0]):
            return table.shape[1] > 2 and looks_like_time(table.ravel()[::2]) and not table.shape[1] % 2
        return len(body[-1].cells) < len(columns) or "time" in kinds or wrapping(table) < 0.8
    return False


def _titled(body: list[Row], titles: list[str], columns: list[Column], notes: list[str]) -> list[Channel]:
    if wide := next((row for row in body if len(row.cells) > len(titles)), None):
        raise Problem(f"{quoted(wide.text)} has more values than there are titles. Correct it.", wide.line)
    times = [index for index, column in enumerate(columns) if column.kind == "time"]
    chosen = motions(columns)
    channels = {}
    for index in chosen:
        rows = _filled(body, index) if chosen[1:] else body
        time = [max((i for i in times if i < index), default=times[0])] if times else []
        table = read_matrix(rows, [*time, index])
        channel = Channel(table[:, -1], None, None, titles[index])
        # A name alone does not make an accelerogram of a list of magnitudes, or of temperatures.
        if columns[index].kind == "name" and chosen[1:] and channel.values.any() and not swings(channel.values):
            continue
        if time:
            channel = timed(channel, table[:, 0] * unit_ratio(columns[time[0]].unit or "s", "s"), rows)
        channels[index] = _described(channel, columns[index])
    unused = [t for i, t in enumerate(titles) if i not in channels and columns[i].kind not in ("time", "row number")]
    if len(times) == len(titles):
        raise OtherContent("it holds times, but no column of accelerations. Their cells must be numbers alone.")
    if not channels or (not times and (unused or notes) and all(columns[i].kind == "name" for i in channels)):
        raise OtherContent(f"its columns ({listed(titles, 4)}) are not accelerations.")
    cautions = _left_out(unused + notes)
    if len({len(channel.values) for channel in channels.values()}) > 1 and body[0].spaced:
        cautions += ("its columns differ in length, and spaces do not show which ends first. It is taken as the last.",)
    if len(channels) == 3 and not any(channel.vertical for channel in channels.values()):
        names = [re.sub(r"\d", "", words.unbracketed(titles[index])) for index in channels]
        numbered = not any(words.without(name, "component", "acceleration").strip(" _-") for name in names)
        if numbered or sum(columns[index].directed for index in channels) == 2:
            cautions += (
                f"{listed(titles[i] for i in channels)} are taken as horizontal. If one is the vertical, title it UD.",
            )
    return [replace(channel, cautions=cautions) for channel in channels.values()]


def _filled(body: list[Row], index: int) -> list[Row]:
    """Records side by side may differ in length. A gap in the last two rows is more likely damage."""
    end = len(body)
    while end and is_missing("".join(body[end - 1].cells[index : index + 1])):
        end -= 1
    return body[:end] if 0 < end < len(body) - 1 else body


def _left_out(titles: list[str]) -> tuple[str, ...]:
    return (f"left out the column{'s' * bool(titles[1:])} {listed(titles)}.",) if titles else ()


def _described(channel: Channel, column: Column) -> Channel:
    doubt = f"its title gives {quoted(column.odd_unit)}, which is not a known unit" if column.odd_unit else ""
    return replace(channel, unit=column.unit, vertical=column.vertical, unit_doubt=doubt)
