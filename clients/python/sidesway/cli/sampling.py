"""The options that draw uncertain models."""

import math
from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import Group, Parameter, validators

from sidesway.errors import InvalidInputError

SAMPLING_GROUP = Group("Model uncertainty", sort_key=2)


@Parameter(name="*", group=SAMPLING_GROUP)
@dataclass(frozen=True, kw_only=True)
class Sampling:
    samples: Annotated[int | None, Parameter(metavar="N")] = None
    """How many models to draw. Default: 100."""
    records_per_sample: Annotated[int | None, Parameter(metavar="N")] = None
    """How many of the records to trace each under. Default: 3."""
    seed: Annotated[int | None, Parameter(metavar="N", validator=validators.Number(gte=0, lt=2**32))] = None
    """Seeds the draw. Default: 0."""
    dispersion: Annotated[tuple[str, ...], Parameter(metavar="NAME=BETA", show_default=False)] = ()
    """Replace a logarithmic dispersion, such as beams.strength=0.15, damping=0 or all=0. Can be repeated."""

    def fields(self) -> dict[str, Any]:
        dispersions = {}
        for text in (item for listed in self.dispersion for item in listed.split(",")):
            name, _, value = text.partition("=")
            try:
                number = float(value)
            except ValueError:
                number = math.nan
            if not math.isfinite(number):
                raise InvalidInputError("--dispersion", f"{text!r} is not NAME=BETA, such as beams.strength=0.15.")
            dispersions[name.strip().replace("-", "_")] = number
        counts = {"samples": self.samples, "records_per_sample": self.records_per_sample, "seed": self.seed}
        return counts | {"dispersions": dispersions}


SAMPLING = Sampling()
