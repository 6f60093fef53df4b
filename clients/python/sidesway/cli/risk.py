"""The options that give a site's hazard and set the FEMA P695 verdict."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Group, Parameter

from sidesway.cli.inputs import numbers
from sidesway.errors import InvalidInputError
from sidesway.v1.psda_pb2 import DesignCategory, Hazard, P695Settings, PowerLaw, QualityRating

Rating = Literal["superior", "good", "fair", "poor"]
MARGIN_GROUP = Group("FEMA P695 verdict", sort_key=6)


@Parameter(name="*", group=Group("Hazard (give --hazard or --power-law)", sort_key=2))
@dataclass(frozen=True, kw_only=True)
class Site:
    hazard: Annotated[tuple[Path, ...], Parameter(metavar="FILE")] = ()
    """A file or folder of hazard curves: OpenQuake, USGS, or a table. Repeat it to give several periods."""
    site: Annotated[str | None, Parameter(allow_leading_hyphen=True)] = None
    """Which of the sites to take: its name, its number from 1, or LON,LAT."""
    hazard_period: float | None = None
    """The period of a hazard that states none, in seconds, so that it can be checked against the IDA's."""
    hazard_unit: str | None = None
    """The unit of the hazard's intensities, such as m/s2, where no title states it. Default: its heading's, or g."""
    years: float | None = None
    """The time span of probabilities in a file that states none."""
    power_law: Annotated[str | None, Parameter(metavar="K,T", allow_leading_hyphen=True)] = None
    """An annual rate of exceedance of K * Sa^T, with Sa in g and T negative, such as 5.356e-5,-2.021."""

    def load(self) -> Hazard:
        if self.hazard and self.power_law is None:
            from sidesway.files.hazard import load_hazard

            return load_hazard(
                self.hazard, self.site, period=self.hazard_period, years=self.years, unit=self.hazard_unit
            )
        if self.hazard or self.power_law is None:
            raise InvalidInputError(
                "", "Give the site's hazard as --hazard FILE or as --power-law K,T: one of the two."
            )
        if self.site or self.years is not None or self.hazard_unit is not None:
            raise InvalidInputError(
                "", "--hazard-unit, --site and --years are for the file of --hazard, not for a power law."
            )
        values = numbers(self.power_law, "--power-law")
        if len(values) != 2:
            raise InvalidInputError("--power-law", "Give two numbers, K and T, such as 5.356e-5,-2.021.")
        return Hazard(power_law=PowerLaw(k=values[0], t=values[1], period_s=self.hazard_period))

    def description(self, hazard: Hazard) -> str:
        if self.hazard:
            return ", ".join(path.resolve().name for path in self.hazard) + (
                f", site {hazard.site}" if hazard.site else ""
            )
        return f"a power law, {hazard.power_law.k:g} × Sa^{hazard.power_law.t:g} a year"


@Parameter(name="*", group=MARGIN_GROUP)
@dataclass(frozen=True, kw_only=True)
class Margin:
    code_period: float | None = None
    """The code period, Cu Ta, in seconds. Default: that of the frame's design, or ASCE 7's for its height."""
    category: Literal["dmax", "dmin", "cmax", "cmin", "bmax", "bmin"] | None = None
    """The US seismic design category. Default: dmax."""
    mce_sa: float | None = None
    """Sa of the maximum considered earthquake at that period, in g, in place of the category's."""
    design_rating: Rating | None = None
    """The quality of the design requirements. Default: good."""
    test_rating: Rating | None = None
    """The quality of the test data. Default: good."""
    model_rating: Rating | None = None
    """The quality of the model. Default: good."""

    def settings(self, ductility: float, ductility_period: float = 0.0) -> P695Settings:
        def rating(given: Rating | None) -> QualityRating.ValueType:
            return QualityRating.Value(f"QUALITY_RATING_{(given or 'unspecified').upper()}")

        return P695Settings(
            ductility=ductility,
            ductility_period_s=ductility_period or None,
            period_s=self.code_period,
            design_category=DesignCategory.Value(f"DESIGN_CATEGORY_{(self.category or 'unspecified').upper()}"),
            mce_sa_g=self.mce_sa,
            design_rating=rating(self.design_rating),
            test_rating=rating(self.test_rating),
            model_rating=rating(self.model_rating),
        )


SITE = Site()
MARGIN = Margin()
