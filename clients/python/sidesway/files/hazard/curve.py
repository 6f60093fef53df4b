"""A hazard curve as its file gives it, and its conversion to falling annual rates."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

import numpy as np

from sidesway.files.intensity import Intensity
from sidesway.files.numbers import Floats
from sidesway.files.problems import OtherContent, Problem
from sidesway.v1.psda_pb2 import HazardCurve

T = TypeVar("T")
Kind = Literal["rate", "probability", "return period"]

# Finely tabulated curves are often pieced together from fits, and step up a little at the seams.
_SEAM = 0.1  # the largest such step, and the widest, as shares of the rate and of the intensity
# Sampled hazard is noisy at the weakest levels, which damage no frame.
_WEAK_G, _WEAK_RISE = 0.05, 0.25
_ROUNDING = 1e-5
_NEGLIGIBLE_RATE = 1e-9


@dataclass(frozen=True)
class Site:
    name: str = ""
    lon: float | None = None
    lat: float | None = None

    def __str__(self) -> str:
        place = "" if self.lon is None else f"{self.lon:.8g},{self.lat:.8g}"
        return f"{self.name} ({place})" if self.name and place else self.name or place


@dataclass(frozen=True)
class Curve:
    sa_g: Floats
    values: Floats
    lines: Sequence[int | None]
    kind: Kind = "rate"
    years: float | None = None  # of probabilities
    intensity: Intensity = field(default_factory=Intensity)
    site: Site = field(default_factory=Site)
    statistic: str = "mean"
    warnings: tuple[str, ...] = ()
    # Which of "kind", "years" and "period" come from free text, so that an option may overrule them; and "unsaid" if
    # nothing in the file gives the kind, with "usual" if its layout is that of a program that writes rates; and
    # "in g" if its intensities were taken as they stand.
    guessed: frozenset[str] = frozenset()


def gathered(parts: Iterable[T], read: Callable[[T], list[Curve]]) -> list[Curve]:
    """The curves of a file's parts. A part of another measure, such as PGV, is named in a warning."""
    curves: list[Curve] = []
    others: dict[str, OtherContent] = {}
    for part in parts:
        try:
            curves += read(part)
        except OtherContent as other:
            others[f"a curve was left out, since {other}"] = other
    if not curves:
        raise next(iter(others.values()), OtherContent("it holds no hazard curve."))
    return [replace(curve, warnings=(*curve.warnings, *others)) for curve in curves] if others else curves


def annual_rates(curve: Curve) -> tuple[HazardCurve, list[str]]:
    """The curve without the ones at its start and the zeros at its end, and what the user should know of it."""
    order = np.argsort(curve.sa_g, kind="stable")
    order = order[(curve.sa_g[order] != 0) | (curve.values[order] != 0)]  # an origin, put there for a plot
    sa, values, lines = curve.sa_g[order], curve.values[order], [curve.lines[index] for index in order]
    most = {"rate": 1e4, "probability": 1, "return period": np.inf}[curve.kind]
    _refuse(
        (sa < 0) | (sa > 1000),
        lines,
        "the intensity must be 0 to 1000 g. Give its unit in its title, or --hazard-unit.",
    )
    _refuse(values < 0 if curve.kind != "return period" else values < 1e-4, lines, f"the {curve.kind} is not positive.")
    _refuse(
        values > most, lines, f"the {curve.kind} is above {most:g}. Say in its title what it is, or that it is in %."
    )
    _refuse(np.append(False, (np.diff(sa) == 0) & (np.diff(values) != 0)), lines, "this intensity is given twice.")
    often = 1 / values if curve.kind == "return period" else values
    rise = _check_falling(sa, often, lines, curve.kind)
    # Above a zero there is only noise. Below, the upper envelope errs on the safe side.
    often = np.maximum.accumulate((often * np.cumprod(often > 0))[::-1])[::-1]
    kept = (sa >= 1e-9) & (often > 0) & np.append(True, np.diff(sa) > 0)
    if curve.kind == "probability":
        kept &= often < 1
    if kept.sum() < 2:
        raise OtherContent("it has fewer than two points with a rate above zero and a probability below one.")
    rates = -np.log1p(-often[kept]) / curve.years if curve.kind == "probability" and curve.years else often[kept]
    warnings = list(curve.warnings)
    if rise > 100 * _ROUNDING:
        warnings.append(f"the curve steps up by as much as {100 * rise:.1f} %. It was levelled to the higher rate.")
    # No site has 0.2 g every year, or 5 g in a thousand.
    if (unlikely := np.flatnonzero(((sa[kept] >= 0.2) & (rates > 1)) | ((sa[kept] >= 5) & (rates > 1e-3)))).size:
        point = f"{sa[kept][unlikely[0]]:.3g} g at an annual rate of {rates[unlikely[0]]:.3g}"
        warnings.append(f"as read, it exceeds {point}, which no real site does. Put the units in its titles.")
    measure, period = curve.intensity.measure, curve.intensity.period
    return HazardCurve(sa_g=sa[kept], annual_rates=rates, intensity_measure=measure, period_s=period), warnings


def _check_falling(sa: Floats, often: Floats, lines: list[int | None], kind: Kind) -> float:
    """The largest rise that is let pass, as a share."""
    lowest = np.minimum.accumulate(often)
    lowest_at = sa[np.maximum.accumulate(np.where(often == lowest, np.arange(len(sa)), 0))]
    matters = (often > lowest * (1 + _ROUNDING)) & (often > _NEGLIGIBLE_RATE)
    wrong = matters & ((often > lowest * (1 + _SEAM)) | (sa > lowest_at * (1 + _SEAM)))
    wrong &= (sa > _WEAK_G) | (often > lowest * (1 + _WEAK_RISE))
    if wrong.any():
        at = int(np.argmax(wrong))
        what = "probability" if kind == "probability" else "rate"
        raise Problem(
            f"the hazard curve rises: the {what} of exceedance goes from {lowest[at]:.4g} at {lowest_at[at]:.4g} g to "
            f"{often[at]:.4g} at {sa[at]:.4g} g. Correct it, or title the column `return period` if it is that.",
            lines[at],
        )
    return float((often[matters] / lowest[matters]).max(initial=1)) - 1


def _refuse(wrong: "np.ndarray[tuple[int, ...], np.dtype[np.bool]]", lines: list[int | None], message: str) -> None:
    if wrong.any():
        raise Problem(message, lines[int(np.argmax(wrong))])
