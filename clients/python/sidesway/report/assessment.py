"""Every analysis of one frame, with what a reader must know of how it was made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from sidesway.report.site_demand import SiteDemand, site_demands
from sidesway.report.units import UnitSystem
from sidesway.v1.behaviour_factor_pb2 import BehaviourFactorResult
from sidesway.v1.history_pb2 import RunTimeHistoryResponse
from sidesway.v1.ida_pb2 import IdaResult
from sidesway.v1.modes_pb2 import AnalyzeModesResponse
from sidesway.v1.psda_pb2 import RunPsdaResponse
from sidesway.v1.pushover_pb2 import RunPushoverResponse
from sidesway.v1.spectra_pb2 import ComputeSpectraResponse
from sidesway.v1.stiffness_pb2 import ComputeStoreyStiffnessResponse
from sidesway.v1.uncertainty_pb2 import UncertaintyResult

# The fields of an Assessment that hold results, and what a reader calls each.
ANALYSES = {
    "modes": "Frame and modes",
    "stiffness": "Storey stiffness",
    "pushover": "Pushover",
    "behaviour_factor": "Behaviour factor",
    "ida": "IDA",
    "psda": "Fragility and risk",
    "uncertainty": "Model uncertainty",
    "records": "Records",
}
# Those that are run only when they are asked for.
_OPTIONAL = ("uncertainty",)


@dataclass(frozen=True)
class Circumstances:
    """What the results do not say of themselves."""

    title: str
    date: str
    hazard: str
    units: UnitSystem = "si"
    versions: Mapping[str, str] = field(default_factory=dict)
    # To be read before the verdicts, such as that the hazard is made up.
    notices: Sequence[str] = ()
    # From reading the files.
    warnings: Sequence[str] = ()
    # Why an analysis has no result, or only part of one, by its name in ANALYSES.
    inapplicable: Mapping[str, str] = field(default_factory=dict)
    failed: Mapping[str, str] = field(default_factory=dict)
    project: str = ""
    author: str = ""
    checker: str = ""


@dataclass(frozen=True)
class Assessment:
    circumstances: Circumstances
    modes: AnalyzeModesResponse
    records: ComputeSpectraResponse
    stiffness: ComputeStoreyStiffnessResponse | None = None
    pushover: RunPushoverResponse | None = None
    behaviour_factor: BehaviourFactorResult | None = None
    ida: IdaResult | None = None
    psda: RunPsdaResponse | None = None
    uncertainty: UncertaintyResult | None = None
    # One of the IDA's runs near the median collapse, repeated for its playback. It bears on no verdict.
    run: RunTimeHistoryResponse | None = None

    @property
    def period(self) -> float:
        return float(self.modes.modes[0].period_s)

    @property
    def site_demands(self) -> list[SiteDemand]:
        return (
            site_demands(self.ida, self.psda, len(self.modes.frame.storey_heights_m)) if self.ida and self.psda else []
        )

    def gap(self, analysis: str) -> str:
        """Why an analysis has no result, or only part of one. Empty if it is whole."""
        if reason := self.circumstances.failed.get(analysis):
            return reason
        if getattr(self, analysis) is None and analysis not in _OPTIONAL:
            return self.circumstances.inapplicable.get(analysis, "The assessment was stopped before this analysis.")
        return ""

    @property
    def unfinished(self) -> list[str]:
        """The analyses that should have a whole result, and do not."""
        return [name for name in ANALYSES if self.gap(name) and name not in self.circumstances.inapplicable]

    def remarks(self, kind: str) -> dict[str, list[str]]:
        """The `warnings` or `assumptions`, each once, under the first analysis that gave it."""
        groups = {"Reading the files": self.circumstances.warnings} if kind == "warnings" else {}
        groups |= {title: getattr(getattr(self, name), kind, ()) for name, title in ANALYSES.items()}
        first: dict[str, str] = {}
        for title, sentences in groups.items():
            for sentence in sentences:
                first.setdefault(sentence, title)
        return {title: [s for s in first if first[s] == title] for title in dict.fromkeys(first.values())}
