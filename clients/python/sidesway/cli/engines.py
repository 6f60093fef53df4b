"""The options that choose an engine."""

from dataclasses import dataclass
from typing import Annotated, Literal

from cyclopts import Group, Parameter

_GROUP = Group("Engine", sort_key=7)


@Parameter(name="*", group=_GROUP)
@dataclass(frozen=True, kw_only=True)
class Solving:
    engine: Literal["auto", "compiled", "opensees"] | None = None
    """Default: auto, which is the compiled engine for time histories and OpenSeesPy for the rest."""


@Parameter(name="*", group=_GROUP)
@dataclass(frozen=True, kw_only=True)
class Checking(Solving):
    check_runs: Annotated[int | None, Parameter(metavar="N")] = None
    """How many runs of the compiled engine to repeat on OpenSeesPy; 0 for none. Default: 3 with auto, or else 0."""


SOLVING = Solving()
CHECKING = Checking()
