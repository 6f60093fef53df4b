"""The keywords of each method of the clients: the fields of its request, which the .proto files explain.

A test holds these to the descriptors. None leaves a field unset.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from sidesway.v1.behaviour_factor_pb2 import DuctilityRelation, FailureCriteria
from sidesway.v1.connection_test_pb2 import CyclicProtocol, MeasuredLoop
from sidesway.v1.damage_pb2 import DamageSettings
from sidesway.v1.engine_pb2 import Engine
from sidesway.v1.history_pb2 import RunSettings
from sidesway.v1.ida_pb2 import HuntAndFill, IntensityMeasure, LimitDrifts
from sidesway.v1.psda_pb2 import Hazard, P695Settings
from sidesway.v1.pushover_pb2 import DesignSpectrum, Direction, LoadPattern
from sidesway.v1.record_pb2 import Record
from sidesway.v1.section_pb2 import Section
from sidesway.v1.steel_pb2 import Connection
from sidesway.v1.stiffness_pb2 import IrregularityCode, StiffnessMethod

# A message as a dict of its fields.
Fields: TypeAlias = Mapping[str, Any]
# A list or a NumPy array.
Numbers: TypeAlias = Iterable[float]
Records: TypeAlias = Iterable[Record] | Record

EngineChoice: TypeAlias = Literal["auto", "compiled", "opensees"] | Engine.ValueType
IntensityMeasureChoice: TypeAlias = Literal["sa_t1", "pga", "sa", "average_sa"] | IntensityMeasure.ValueType
StiffnessMethodChoice: TypeAlias = (
    Literal[
        "roof_load",
        "floor_load",
        "seismic_load",
        "held_floors",
        "force_pair",
        "isolated_storey",
        "shear_building",
        "heidebrecht",
        "schultz",
        "paulay_priestley",
        "hosseini",
        "ramasco",
        "caterino",
    ]
    | StiffnessMethod.ValueType
)
IrregularityCodeChoice: TypeAlias = (
    Literal["asce_7_10", "asce_7_16", "asce_7_22", "standard_2800", "nzs_1170_5", "is_1893_2002", "is_1893_2016"]
    | IrregularityCode.ValueType
)
LoadPatternChoice: TypeAlias = Literal["modal", "triangular", "uniform", "code"] | LoadPattern.ValueType
DirectionChoice: TypeAlias = Literal["right", "left", "both"] | Direction.ValueType
CyclicProtocolChoice: TypeAlias = Literal["aisc_341", "fema_461", "monotonic"] | CyclicProtocol.ValueType
DuctilityRelationChoice: TypeAlias = (
    Literal["nassar_krawinkler", "newmark_hall", "miranda_rock", "miranda_alluvium"] | DuctilityRelation.ValueType
)


class _Call(TypedDict, total=False):
    # Seconds, for the whole call with its retries. The server stops the work when they have passed.
    timeout: float | None


class _Analysis(_Call, total=False):
    engine: EngineChoice | None


class _Checked(_Analysis, total=False):
    check_runs: int | None


class Modes(_Analysis, total=False):
    count: int | None


class Spectra(_Call, total=False):
    periods_s: Numbers | None
    damping_ratio: float | None


class History(_Analysis, total=False):
    scale: float | None
    sa_g: float | None
    settings: RunSettings | Fields | None
    histories: bool | None
    hinge_histories: bool | None
    playback: bool | None
    damage: DamageSettings | Fields | None


class _Traced(_Checked, total=False):
    intensity_measure: IntensityMeasureChoice | None
    period_s: float | None
    average_periods_s: Numbers | None
    hunt_and_fill: HuntAndFill | Fields | None
    limit_drifts: LimitDrifts | Fields | None
    settings: RunSettings | Fields | None


class Ida(_Traced, total=False):
    levels_g: Numbers | None


class Uncertainty(_Traced, total=False):
    samples: int | None
    records_per_sample: int | None
    seed: int | None
    dispersions: Mapping[str, float] | None
    hazard: Hazard | Fields | None


class Psda(_Call, total=False):
    limit_drifts: LimitDrifts | Fields | None
    drift_ratios: Numbers | None
    confidence: float | None
    seed: int | None
    p695: P695Settings | Fields | None


class Stiffness(_Analysis, total=False):
    method: StiffnessMethodChoice | None
    code: IrregularityCodeChoice | None


class Pushover(_Analysis, total=False):
    pattern: LoadPatternChoice | None
    floor_forces: Numbers | None
    direction: DirectionChoice | None
    roof_drift_ratio: float | None
    design_base_shear_n: float | None
    code_period_s: float | None
    spectrum: DesignSpectrum | Fields | None


class ConnectionTest(_Analysis, total=False):
    beam: Section | Fields | None
    column: Section | Fields | None
    connection: Connection | Fields | None
    bay_width_m: float | None
    storey_height_m: float | None
    panel_zone: bool | None
    rigid_joint: bool | None
    protocol: CyclicProtocolChoice | None
    max_drift_ratio: float | None
    drift_ratios: Numbers | None
    damage: DamageSettings | Fields | None
    measured: MeasuredLoop | Fields | None


class BehaviourFactor(_Checked, total=False):
    relations: Iterable[DuctilityRelationChoice] | None
    failure: FailureCriteria | Fields | None
    pattern: LoadPatternChoice | None
    direction: DirectionChoice | None
    intensity_measure: IntensityMeasureChoice | None
    corner_period_s: float | None
    hardening_ratio: float | None
    redundancy_factor: float | None
    damping_factor: float | None
    resolution: float | None
    settings: RunSettings | Fields | None


class Size(_Analysis, total=False):
    pass
