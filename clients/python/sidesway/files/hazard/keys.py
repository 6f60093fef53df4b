"""The columns that say which curve a row belongs to: its site, ground, measure and statistic."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sidesway.files import words
from sidesway.files.hazard.curve import Curve, Site
from sidesway.files.hazard.heading import measure_in
from sidesway.files.numbers import is_number, to_float
from sidesway.files.problems import Problem, listed, quoted
from sidesway.files.text import ascii_figures

KEYS = ("longitude", "latitude", "ground", "site", "measure", "period", "statistic", "unit", "span", "year")


def statements(keys: Mapping[str, tuple[str, str]]) -> tuple[str, ...]:
    """The keys that are read as the lines of a heading are."""
    titles = {"unit": "unit", "span": "time span", "year": "time span"}
    return tuple(f"{titles[meaning]}: {cell}" for meaning, (_, cell) in keys.items() if meaning in titles)


def keyed(curve: Curve, keys: Mapping[str, tuple[str, str]], unused: Sequence[str]) -> Curve:
    """`keys` holds a title and a cell for each meaning, and `unused` the titles of the other columns."""
    cells = {meaning: cell for meaning, (_, cell) in keys.items()}
    place = [ascii_figures(cells[meaning]) for meaning in ("longitude", "latitude") if meaning in cells]
    if wrong := [cell for cell in place if not is_number(cell)]:
        raise Problem(f"{quoted(wrong[0])} is not a longitude or latitude. Correct it.", curve.lines[0])
    name = " ".join(filter(None, (cells.get("site"), " ".join(keys.get("ground", ())))))
    curve = replace(curve, site=Site(name, *map(to_float, place)) if len(place) == 2 else Site(name))
    measure, period = (ascii_figures(cells.get(meaning, "")) for meaning in ("measure", "period"))
    if measure or period:
        named = f"{measure}({period})" if measure and is_number(period) and words.said(measure, "spectrum") else ""
        curve = replace(curve, intensity=measure_in(named or measure or period))
    if "statistic" in cells:
        statistic = cells["statistic"].lower()
        curve = replace(curve, statistic=f"the {statistic} fractile" if is_number(statistic) else statistic)
    if unused:
        curve = replace(curve, warnings=(*curve.warnings, f"these columns are not used: {listed(unused)}."))
    return curve
