"""Tables of intensity against rate, probability or return period, for one period or several."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from sidesway.files import words
from sidesway.files.hazard.curve import Curve, Site, gathered
from sidesway.files.hazard.heading import CURE, KINDS, described, kinds_in, statistic_in, title_kind
from sidesway.files.hazard.keys import KEYS, keyed, statements
from sidesway.files.intensity import Intensity, named_intensity, named_periods, other_measure, refuse_other_measure
from sidesway.files.layout import Table, find_table, keyed_tables
from sidesway.files.numbers import Floats, is_number
from sidesway.files.problems import OtherContent, Problem, listed, quoted
from sidesway.files.tables import Row, has_figures, is_remark, read_matrix, turned


def read(rows: list[Row], unit: str | None) -> list[Curve]:
    rows = _upright(rows)
    tables = keyed_tables(rows, KEYS, 2) or _blocks(rows)
    return gathered(tables, lambda table: _curves(table, unit))


def _upright(rows: list[Row]) -> list[Row]:
    """Turns a table whose curves run along its rows, each after its title."""
    across = [row for row in rows if len(row.cells) > 3 and all(map(is_number, row.cells[1:]))]
    if len(across) < 2 or any(is_number(row.cells[0]) for row in across) or not _role(across[0].cells[0]):
        return rows
    if across[2:] and not all(_role(row.cells[0]) for row in across):
        return rows
    if uneven := next((row for row in across if len(row.cells) != len(across[0].cells)), None):
        raise Problem("this row has more or fewer values than there are intensities. Correct it.", uneven.line)
    return [row for row in rows if row not in across] + turned(across)


def _blocks(rows: list[Row]) -> list[Table]:
    """A table for each period, where they stand one below another under headings such as `T = 0.5 s`."""

    def is_heading(row: Row) -> bool:
        return not is_number(row.cells[0]) and bool(
            named_periods(row.text) or words.said(row.text, "pga", "other measure")
        )

    text = [i for i, row in enumerate(rows) if i and not row.text[0].isdigit()]
    starts = [i for i in text if rows[i - 1].is_numeric and not rows[i].is_numeric]
    starts = [i for i in starts if any(map(is_heading, rows[i : i + 2])) and any(r.is_numeric for r in rows[i : i + 6])]
    if not starts or sum(row.is_numeric for row in rows[: starts[0]]) < 2:
        return [find_table(rows)]
    first, *others = (find_table(rows[start:end]) for start, end in pairwise([0, *starts, len(rows)]))
    shared = [row for row in first.heading if not is_heading(row)]
    titles = [] if any(named_periods(title) for title in first.titles) else first.titles
    return [first, *(replace(t, heading=shared + t.heading, titles=t.titles if _titles(t) else titles) for t in others)]


def _role(title: str) -> str:
    if title_kind(title):
        return "value"
    if words.means(words.unbracketed(title), "period"):
        return "period"
    named = words.said(title, "intensity", "acceleration", "level") or other_measure(title) or named_periods(title)
    return "intensity" if named or re.search(r"(?i)\bg\b", title) else ""


def _titles(table: Table) -> list[str]:
    """None where the row that fits the columns is a statement, such as `T = 0.5 s`."""
    roles = [_role(title) for title in table.titles]
    return (
        table.titles
        if any(roles) and not any(is_remark(row) and has_figures(row) for row in table.heading[-1:])
        else []
    )


def _curves(table: Table, unit: str | None) -> list[Curve]:
    body, titles = table.body, _titles(table)
    if len(body[0].cells) < 2 or sum(row.is_numeric for row in body[:200]) < 0.6 * len(body[:200]):
        raise OtherContent(f"it is in no known format, nor a table of two or more columns of numbers alone. {CURE}")
    figures = read_matrix(body)
    lines = table.text(titled=bool(titles))
    pairs = list(_pairs(titles, "\n".join(lines))) if titles else [_untitled(figures)]
    unused = [title for place, title in enumerate(titles) if not any(place in pair for pair in pairs)] + table.notes
    blank = keyed(Curve(figures[:, 0], figures[:, 1], [row.line for row in body], statistic=""), table.keys, unused)
    lines += statements(table.keys)

    def curve(pair: tuple[int, int]) -> list[Curve]:
        x, y = (titles[place] if titles else "" for place in pair)
        refuse_other_measure(
            other_measure(x) or ("" if title_kind(y) and not words.said(y, "other measure") else other_measure(y))
        )
        found = replace(blank, sa_g=figures[:, pair[0]], values=figures[:, pair[1]])
        if y and titles[2:] and not _role(y) and not words.said(y, "mean", "total"):
            found = replace(found, site=Site(y))
        found = described(found, x, y, lines, unit, scaled=body[0].cells[pair[1]].endswith("%"))
        if x and not _role(x):
            found = replace(found, warnings=(*found.warnings, f"its column {quoted(x)} was read as Sa."))
        if (
            "unsaid" in found.guessed
            and found.values[0] > found.values[-1]
            and (found.values[found.sa_g >= 0.1] > 1).any()
        ):
            raise Problem(f"its second column is too large for annual rates, and may be percentages. {CURE}")
        return [found]

    return gathered(pairs, curve)


def _pairs(titles: list[str], above: str) -> Iterator[tuple[int, int]]:
    """The columns of each curve's intensities and exceedances."""
    roles = [_role(title) for title in titles]
    if len(roles) == 2 and roles.count("") == 1 and "period" not in roles:
        roles[roles.index("")] = "intensity" if "value" in roles else "value"
    xs = [index for index, role in enumerate(roles) if role == "intensity"]
    ys = [index for index, role in enumerate(roles) if role == "value"]
    by_measure = [index for index, title in enumerate(titles) if _names_a_measure(title)]
    if len(xs) == 1 and not by_measure[1:] and (whole := _whole(titles, xs[0])) is not None:
        yield xs[0], whole
        return
    if len(ys) > 1 and not set(ys) <= set(by_measure) and len(xs) != len(ys):
        kinds = {
            title_kind(titles[y]) for y in ys
        }  # the same curve in several forms: rates have lost the fewest digits
        best = next(kind for kind in reversed(KINDS) if kind in kinds and (kind != "probability" or len(kinds) == 1))
        ys = [y for y in ys if title_kind(titles[y]) == best]
    others = list(filter(_is_fractile, titles))
    if len(ys) == 1 and (len(xs) == 1 or by_measure):  # a column of intensities for each period
        yield from ((x, ys[0]) for x in (xs if len(xs) == 1 and not by_measure[1:] else by_measure) if x != ys[0])
    elif len(xs) == 1 and ys and set(ys) <= set(by_measure):
        yield from ((xs[0], y) for y in ys)
    elif xs and len(xs) == len(ys):
        yield from zip(xs, ys, strict=True)
    elif not ys and xs[:1] == [0] and by_measure == list(range(1, len(titles))) and kinds_in(above):
        yield from ((0, y) for y in by_measure)
    elif xs == [0] and not any(roles[1:]) and not others and kinds_in(above):  # a column for each site
        yield from ((0, y) for y in range(1, len(titles)))
    else:
        error = Problem if xs or ys else OtherContent
        raise error(f"its titles ({listed(titles)}) do not say which columns make a hazard curve. {CURE}")


def _is_fractile(title: str) -> bool:
    name = words.without(title, "rate", "annual", "return period")
    return statistic_in(title) != "mean" or words.means(name.strip("() "), "fractile")


def _whole(titles: list[str], x: int) -> int | None:
    """The column of the mean beside fractiles, or of the total beside its sources."""
    rest = {place: title for place, title in enumerate(titles) if place != x}
    found = [place for place, title in rest.items() if words.said(title, "total") and title_kind(title)]
    found = found or [place for place, title in rest.items() if words.means(title, "total")]
    if not found and any(map(_is_fractile, rest.values())):
        found = [place for place, title in rest.items() if words.said(title, "mean")]
    return found[0] if len(found) == 1 else None


def _names_a_measure(title: str) -> bool:
    with contextlib.suppress(OtherContent):
        return named_intensity(title) != Intensity() or bool(not title_kind(title) and other_measure(title))
    return True


def _untitled(figures: Floats) -> tuple[int, int]:
    if figures.shape[1] != 2:
        raise Problem(f"it has {figures.shape[1]} columns and does not say what they hold. {CURE}")
    if figures[0, 0] > figures[-1, 0]:
        raise Problem(f"its first column falls, so it may hold either intensities or rates. {CURE}")
    return 0, 1
