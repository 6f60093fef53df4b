"""IDA tables that give each record columns or a row of its own, turned into tables with a row for each run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sidesway.files import words
from sidesway.files.ida_columns import Layout, candidates, meaning, parted
from sidesway.files.numbers import is_number
from sidesway.files.problems import Problem, listed, quoted
from sidesway.files.tables import Row, bracketed, has_figures, is_gappy, is_missing, row_of, turned

_SA, _DRIFT = "sa_g", "peak_drift_ratio"
_WORDS = {
    _DRIFT: words.phrase("drift", "of a drift", "percent") + "|" + words.word("demand"),
    _SA: rf"{words.word('average', 'intensity')}(?: ?[(\[][^()\[\]]*[)\]])?",
    "outcome": words.word("outcome"),
    **{flag: words.phrase(flag, "of a flag") for flag in ("not_converged", "completed", "collapsed")},
}


@dataclass(frozen=True)
class _Column:
    place: int
    holds: str  # empty if its title is only a name
    record: str
    title: str  # without the record's name


def wide_layout(rows: list[Row]) -> Layout | None:
    rows = _upright(rows)
    for index, start, titles in candidates(rows):
        body, text = parted(rows, index, start) if titles[2:] and not all(map(is_number, titles)) else ([], [])
        if not body or not all(is_missing(cell) or is_number(cell.rstrip("% ")) for cell in body[0].cells[:2]):
            continue
        columns = [_column(place, title) for place, title in enumerate(titles) if title]
        groups = _side_by_side(columns, rows[index - 1] if index else None) or _sharing_one(columns)
        if groups:
            return _stacked(groups, titles, body, text, rows[index].line)
    return None


def _upright(rows: list[Row]) -> list[Row]:
    """Turns a table with a record on each row under the intensities, or with two rows for each record."""
    across = [row for row in rows if len(row.cells) > 2 and not is_number(row.cells[0]) and has_figures(row)]
    holds = [_column(0, row.cells[0]).holds for row in across]
    if holds.count(_SA) == holds.count(_DRIFT) > 1 and all(is_number(row.cells[1]) for row in across):
        return [row for row in rows if row.line < across[0].line] + turned(across)
    for index, row in enumerate(rows[:50]):
        levels = [re.sub(r"(?i)^(sa|im)[ _=]*| ?g$", "", cell) for cell in row.cells[1:]]
        if len(levels) > 2 and all(map(is_number, levels)):
            below_titles = any(len(above.cells) >= len(levels) for above in rows[:index])
            if below_titles or (row.cells[0] and meaning(row.cells[0])[0] not in ("record", _SA)):
                return rows
            title = row.cells[0] if meaning(row.cells[0])[0] == _SA else "Sa"
            named = [replace(one, cells=[f"{one.cells[0]} ", *one.cells[1:]]) for one in rows[index + 1 :]]
            return rows[:index] + turned([row_of([title, *levels], row.line), *named])
    return rows


def _column(place: int, title: str) -> _Column:
    for holds, pattern in _WORDS.items():
        if match := re.search(pattern, words.unaccented(title), re.IGNORECASE):
            whole = title if len(title) == len(match.string) else match.string  # to keep the accents of a name
            rest = f"{whole[: match.start()]} {whole[match.end() :]}"
            units = [text for text in bracketed(rest) if re.search(r"[%‰/]|^(-|g|gal|mg|rad|[cm]?m|in)$", text)]
            for unit in units:
                rest = re.sub(rf"[(\[{{] *{re.escape(unit)} *[)\]}}]", " ", rest)
            record = re.sub(r"(^|[\s_])(g|%)(?=$|[\s_])", " ", rest).strip(" _-.:,()[]")
            signs = [sign for sign in "%‰" if sign in rest]
            storey = re.search(rf"(?i){words.word('storey')}[\W_]*\d+$", title) if record.isdigit() else None
            return _Column(
                place,
                holds,
                storey[0] if storey else record,
                " ".join([match[0], *(f"({unit})" for unit in units), *signs]),
            )
    return _Column(place, "", title.strip(), "")


def _side_by_side(columns: list[_Column], above: Row | None) -> dict[str, list[_Column]]:
    """An intensity and a drift for each record, named in their titles, in the row above, or not at all."""
    known = [column for column in columns if column.holds]
    count = sum(column.holds == _SA for column in known)
    if count < 2 or count != sum(column.holds == _DRIFT for column in known) or len(known) % count:
        return {}
    groups: dict[str, list[_Column]] = {}
    for column in known:
        groups.setdefault(column.record, []).append(column)
    if len(groups) != count or "" in groups:
        size = len(known) // count
        sets = [known[start : start + size] for start in range(0, len(known), size)]
        names = [cell for cell in above.written if cell] if above and not above.spaced else []
        names = names[::size] if len(names) == len(known) else names
        if not len(set(names)) == len(names) == count:
            if any(column.record and not column.record.isdigit() for column in known):
                return {}
            names = [f"curve {number}" for number in range(1, count + 1)]
        groups = dict(zip(names, sets, strict=True))
    shapes = {tuple(sorted(column.holds for column in group)) for group in groups.values()}
    return groups if len(shapes) == 1 else {}


def _sharing_one(columns: list[_Column]) -> dict[str, list[_Column]]:
    """One column of intensities and a drift for each record, or the other way round."""
    first, *others = columns
    others = [column for column in others if not words.said(column.record, "summary")]
    others = [column for column in others if not words.means(column.record, "scale", "row number")]
    holds = {_SA: _DRIFT, _DRIFT: _SA}.get(first.holds)
    names = [column.record for column in others]
    if len(set(names)) < max(2, len(names)) or {column.holds for column in others} not in ({holds}, {""}):
        return {}
    if not holds or any(words.said(name, "storey", "other series", "displacement") for name in names):
        return {}
    return {column.record: [first, replace(column, holds=holds)] for column in others}


def _stacked(
    groups: dict[str, list[_Column]], titles: list[str], body: list[Row], text: list[str], line: int
) -> Layout:
    groups = {
        name: sorted(group, key=lambda column: list(_WORDS).index(column.holds)) for name, group in groups.items()
    }
    first = next(iter(groups.values()))
    for group in groups.values():
        for model, column in zip(first, group, strict=True):
            if column.title.lower().split() != model.title.lower().split():
                either = f"{quoted(titles[model.place])} and {quoted(titles[column.place])}"
                raise Problem(f"{either} differ in unit or measure. Title every record's columns alike.", line)
    for row in body:
        if (
            len(row.cells) > len(titles)
            or (row.spaced and len(row.cells) < len(titles))
            or not (has_figures(row) or is_gappy(row))
        ):
            raise Problem(f"{quoted(row.text)} does not have a cell under each title. Save the table as CSV.", row.line)
    warnings: list[str] = []
    if untitled := next((column.holds for column in first if not column.title), None):
        what = "peak drift ratios" if untitled == _DRIFT else "intensities"
        warnings.append(f"its columns {listed(groups, 3)} are read as the {what} of {len(groups)} records.")
    elif len({column.place for group in groups.values() for column in group}) < 2 * len(groups):
        warnings.append(f"its columns {listed((titles[g[0].place] for g in groups.values()), 3)} are read as records.")
    used = {column.place for group in groups.values() for column in group}
    unused = [title for place, title in enumerate(titles) if title and place not in used]
    runs = list(_runs(groups, body, warnings))
    columns = {"record": [0]} | {column.holds: [place] for place, column in enumerate(first, 1)}
    return Layout(["record", *(column.title for column in first), *unused], columns, runs, text, warnings)


def _runs(groups: dict[str, list[_Column]], body: list[Row], warnings: list[str]) -> Iterator[Row]:
    places = [column.place for group in groups.values() for column in group]
    short = []
    for name, group in groups.items():
        own = [column.place for column in group if places.count(column.place) == 1]
        for row in body:
            if not all(is_missing(cell) and "inf" not in cell.lower() for p in own for cell in row.cells[p : p + 1]):
                yield row_of([name, *("".join(row.cells[c.place : c.place + 1]) for c in group)], row.line)
            elif len(own) < len(group):
                short.append(name)
    if short:
        cure = "If it collapsed there, write inf as its drift."
        warnings.append(
            f"an empty cell of {listed(dict.fromkeys(short), 6)} is taken as a run that was not made. {cure}"
        )
