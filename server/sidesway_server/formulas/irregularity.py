"""The codes' rules for vertical irregularity. Lists run from the ground up; None is a value that is not known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from math import inf

# Rounding must not fail a ratio that is on its limit.
_TIE = 1e-6
# No two storeys are exactly equal, so a limit of 100 % allows anything within this of it.
EQUAL_TOLERANCE = 0.01
WAIVER_DRIFT_RATIO = 1.3


class Verdict(IntEnum):
    UNKNOWN = 0
    REGULAR = 1
    IRREGULAR = 2
    EXTREME = 3


@dataclass(frozen=True)
class Limit:
    """A storey's value is compared with the mean of up to `reach` storeys above it, or below it if negative."""

    reach: int
    irregular: float
    extreme: float = 0.0

    @property
    def least(self) -> float:
        """The least ratio that passes."""
        return self.irregular - (EQUAL_TOLERANCE - 2 * _TIE) * (self.irregular == 1)


@dataclass(frozen=True)
class Code:
    """Stiffness and strength must not be under their limits; mass and width must not be over theirs."""

    name: str
    soft: tuple[Limit, ...]
    weak: tuple[Limit, ...]
    mass: tuple[Limit, ...]
    setback: tuple[Limit, ...]
    has_drift_waiver: bool = False
    # Whether the limits have been checked against a published statement of them.
    confirmed: bool = False


def _either_neighbour(ratio: float) -> tuple[Limit, Limit]:
    return Limit(1, ratio), Limit(-1, ratio)


# ASCE 7, table 12.3-2.
ASCE_7_16 = Code(
    "ASCE 7-16",
    soft=(Limit(1, 0.7, 0.6), Limit(3, 0.8, 0.7)),
    weak=(Limit(1, 0.8, 0.65),),
    mass=_either_neighbour(1.5),
    setback=_either_neighbour(1.3),
    has_drift_waiver=True,
    confirmed=True,
)
ASCE_7_10 = replace(ASCE_7_16, name="ASCE 7-10")
ASCE_7_22 = replace(ASCE_7_16, name="ASCE 7-22", weak=(Limit(1, 1.0, 0.65),), mass=())
STANDARD_2800 = replace(ASCE_7_16, name="Standard 2800", has_drift_waiver=False, confirmed=False)
NZS_1170_5 = Code(
    "NZS 1170.5",
    soft=(*_either_neighbour(0.7), Limit(3, 0.8), Limit(-3, 0.8)),
    weak=(Limit(1, 0.9),),
    mass=_either_neighbour(1.5),
    setback=_either_neighbour(1.3),
)
IS_1893_2002 = Code(
    "IS 1893:2002", ASCE_7_16.soft, weak=(Limit(1, 0.8),), mass=_either_neighbour(2.0), setback=_either_neighbour(1.5)
)
IS_1893_2016 = Code(
    "IS 1893:2016", soft=(Limit(1, 1.0),), weak=(Limit(1, 1.0),), mass=(Limit(-1, 1.5),), setback=(Limit(-1, 1.25),)
)


@dataclass(frozen=True)
class Check:
    """`ratios` are keyed by the reach of their limit. `least` is the least value that would be regular.

    `governing` is the ratio that is worst beside its limit, then that limit.
    """

    verdict: Verdict
    ratios: dict[int, float]
    least: float | None = None
    governing: tuple[float, float] | None = None


def _beside_limits(ratios: dict[int, float], limits: Sequence[Limit]) -> list[tuple[float, float]]:
    """Each ratio with its limit, from the lowest share of it to the highest."""
    pairs = ((ratios[limit.reach], limit.irregular) for limit in limits if limit.reach in ratios)
    return sorted(pairs, key=lambda pair: pair[0] / pair[1])


def too_low(values: Sequence[float | None], limits: Sequence[Limit]) -> list[Check]:
    """Which storeys are soft, or weak.

    A value that is unknown, unbounded or not positive cannot clear a storey that is compared with it, but another
    comparison can still condemn that storey.
    """
    usable = [value if value is not None and 0 < value < inf else 0.0 for value in values]
    checks = []
    for storey, value in enumerate(usable):
        verdict, ratios, least, doubtful = Verdict.REGULAR, {}, 0.0, not value
        for limit in limits:
            reach = limit.reach
            others = usable[storey + 1 : storey + 1 + reach] if reach > 0 else usable[max(storey + reach, 0) : storey]
            if not all(others):
                doubtful = True
            elif others and value:
                mean = sum(others) / len(others)
                ratio = ratios[reach] = value / mean
                least = max(least, limit.least * mean)
                if ratio < limit.least - _TIE:
                    verdict = max(verdict, Verdict.EXTREME if ratio < limit.extreme - _TIE else Verdict.IRREGULAR)
        if doubtful and verdict is Verdict.REGULAR:
            verdict = Verdict.UNKNOWN
        governing = next(iter(_beside_limits(ratios, limits)), None)
        checks.append(Check(verdict, ratios, least if least and not doubtful else None, governing))
    return checks


def too_high(values: Sequence[float], limits: Sequence[Limit], *, light_roof_exempt: bool = False) -> list[Check]:
    """Which floors are too heavy, or storeys too wide, beside one neighbour."""
    checks, roof = [], len(values) - 1
    for storey, value in enumerate(values):
        verdict, ratios = Verdict.REGULAR, {}
        for limit in limits:
            other = storey + limit.reach
            if not 0 <= other <= roof or (light_roof_exempt and other == roof and values[roof] < value):
                continue
            if values[other]:
                ratios[limit.reach] = value / values[other]
            if value > (limit.irregular + _TIE) * values[other]:
                verdict = Verdict.IRREGULAR
        checks.append(Check(verdict, ratios, governing=next(reversed(_beside_limits(ratios, limits)), None)))
    return checks


@dataclass(frozen=True)
class DriftJump:
    """A storey, counted from 1, and its drift ratio over that of the storey above."""

    storey: int
    ratio: float

    @property
    def waives(self) -> bool:
        return self.ratio <= WAIVER_DRIFT_RATIO + _TIE


def largest_drift_jump(drift_ratios: Sequence[float]) -> DriftJump | None:
    """What ASCE 7's waiver rests on (12.3.2.2). The top two storeys are not compared with each other."""
    compared = drift_ratios[:-1]
    if len(compared) < 2 or min(compared) <= 0:
        return None
    jumps = (DriftJump(storey, compared[storey - 1] / compared[storey]) for storey in range(1, len(compared)))
    return max(jumps, key=lambda jump: jump.ratio)
