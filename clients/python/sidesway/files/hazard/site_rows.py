"""A row for each curve and a column for each intensity: the CSV of OpenQuake, nshmp-haz and New Zealand's NSHM."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from sidesway.files import words
from sidesway.files.hazard.curve import Curve, gathered
from sidesway.files.hazard.heading import described, measure_in, title_kind
from sidesway.files.hazard.keys import KEYS, keyed, statements
from sidesway.files.numbers import NUMBER, is_number, read_cells
from sidesway.files.problems import OtherContent, Problem
from sidesway.files.tables import Row, is_missing, is_remark
from sidesway.files.units import measures

# A level, perhaps with words before it and a unit after: `0.1`, `poe-0.1`, `annual poe - 0.1 g`.
_LEVEL = re.compile(rf"(|.*?[^\d.,][-_ =(>]*?)((?![-+]){NUMBER}) ?([(\[]?[A-Za-z%][\w/^²]*[)\]]?|\))?")
_USGS_TITLES = ["name", "lon", "lat"]


def _meanings(cells: list[str]) -> dict[str, int]:
    names = {
        place: words.unbracketed(cell.lstrip("# ")) for place, cell in enumerate(cells[:200]) if not is_number(cell)
    }
    found = (
        (place, next((key for key in KEYS if words.means(name, key)), ""))
        for place, name in names.items()
        if len(name) < 20
    )
    return {meaning: place for place, meaning in reversed(list(found)) if meaning}


def _levels(cells: list[str]) -> tuple[str, str, dict[int, str]]:
    """The words before and after the levels, and the level of each column that has one."""
    matches = {place: match for place, cell in enumerate(cells) if (match := _LEVEL.fullmatch(cell[:80]))}
    shapes = Counter((match[1], match[3] or "") for match in matches.values())
    before, after = max(shapes, key=shapes.__getitem__, default=("", ""))
    return before, after, {place: m[2] for place, m in matches.items() if (m[1], m[3] or "") == (before, after)}


def title_row(rows: list[Row]) -> int | None:
    for index, row in enumerate(rows[:50]):
        if len(row.cells) > 3 and (keys := _meanings(row.cells)):
            before, after, levels = _levels(row.cells)
            placed = {"longitude", "latitude"} <= keys.keys()
            by_period = measures(after.strip("()[]"), "s") or before.endswith("(")
            if len(levels) > (1 if placed else 2) and not by_period and (placed or min(levels) > min(keys.values())):
                return index
    return None


def read(rows: list[Row], index: int, unit: str | None) -> list[Curve]:
    titles = rows[index]
    before, after, levels = _levels(titles.cells)
    keys = {meaning: place for meaning, place in _meanings(titles.cells).items() if place not in levels}
    if before and not title_kind(before) and not words.means(before.strip("-_ =(>"), "level", "spectrum"):
        raise OtherContent(f"its columns, such as {titles.cells[min(levels)]}, are not levels of a hazard curve.")
    others = [place for place in range(len(titles.cells)) if place not in levels and place not in keys.values()]
    among = [titles.cells[place] for place in others if place >= max(1, min(levels) - 1)]
    if any(is_missing(title) or re.search(r"\d[.,]\d|^\d", title) for title in among) or any(
        min(levels) < place < max(levels) for place in others
    ):
        raise Problem("one of the intensities in the titles is not a number. Correct it.", titles.line)
    unused = [title for place in others if (title := titles.cells[place]).lower() not in ("", "depth")]
    body = [row for row in rows[index + 1 :] if not is_remark(row) and row.cells != titles.cells]
    if not body:
        raise Problem("no site follows the titles: the file is truncated.", titles.line)
    for row in body:
        # New Zealand's download ends a row where its probabilities reach zero.
        ends_early = before.lower().startswith("annual poe") and min(levels) + 2 < len(row.cells) < len(titles.cells)
        if len(row.cells) != len(titles.cells) and not ends_early:
            raise Problem(
                f"it has {len(row.cells)} cells under {len(titles.cells)} titles: the row is damaged.", row.line
            )
    cells = [
        "".join(row.cells[place : place + 1]) or "0" * (place >= len(row.cells)) for row in body for place in levels
    ]
    lines = [titles.line] * len(levels) + [row.line for row in body for _ in levels]
    scaled = all(cell.endswith("%") for cell in cells)
    values = read_cells([*levels.values(), *(cell.rstrip("% ") if scaled else cell for cell in cells)], lines)
    sa, table = values[: len(levels)], values[len(levels) :].reshape(len(body), -1) / (100 if scaled else 1)
    if (sa[1:] <= sa[:-1]).any() and not (title_kind(before) and (sa[1:] < sa[:-1]).all()):
        raise Problem("the intensities in the titles do not rise. Correct them.", titles.line)

    text = [row.prose for row in rows if row.line < titles.line or is_remark(row)][:200]
    stated, text = _openquake_facts(Curve(sa, sa, [], statistic=""), text)
    x = f"level ({after.strip('()[]')})" if after.strip(")") else ""
    y = before if title_kind(before) else ""
    known: dict[tuple[object, ...], Curve] = {}

    def curve(number: int) -> list[Curve]:
        row = body[number]
        own = {meaning: (titles.cells[place], row.written[place]) for meaning, place in keys.items()}
        found = keyed(replace(stated, lines=[row.line] * len(sa)), own, unused)
        # The heading is read once for all the sites, of which there may be thousands.
        key = (found.intensity, found.statistic, more := statements(own))
        if key not in known:
            known[key] = described(replace(found, values=np.ones(len(sa))), x, y, [*text, *more], unit, scaled=scaled)
        shared = known[key]
        is_usgs = [cell.lower() for cell in titles.cells[:3]] == _USGS_TITLES and not 0.99 < table[number, 0] <= 1
        guessed = shared.guessed | {"usual"} if is_usgs and not text else shared.guessed
        if stated.intensity:
            guessed -= {"years"}
        return [
            replace(shared, values=table[number] * shared.values, lines=found.lines, site=found.site, guessed=guessed)
        ]

    return gathered(range(len(body)), curve)


def _openquake_facts(curve: Curve, text: list[str]) -> tuple[Curve, list[str]]:
    """Takes the measure and the statistic from OpenQuake's first line, and leaves only its time span."""
    rest = []
    for line in text:
        if measure := re.search(r"""(?i)\bimt\s?=['"\s]{0,3}([\w.]+(\([\d.,]+\))?)""", line):
            curve = replace(curve, intensity=measure_in(measure[1]))
        if statistic := re.search(r"""(?i)\bkind\s?=['"\s]{0,3}([\w.-]+)""", line):
            curve = replace(curve, statistic=statistic[1].lower())
        span = re.search(rf"(?i)investigation_time\s?=\s?({NUMBER})", line)
        rest.append(f"probability in {span[1]} years" if span else line)
    return curve, rest
