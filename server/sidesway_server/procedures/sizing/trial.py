"""One set of sizes, analysed and checked."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sidesway.v1.frame_pb2 import PLASTICITY_HINGES, Frame
from sidesway.v1.section_pb2 import ElasticSection, Section
from sidesway.v1.sizing_pb2 import CHECK_KIND_DRIFT, CHECK_KIND_STABILITY
from sidesway_server.engine.choice import Engine
from sidesway_server.model.layout import Spot, ends_of
from sidesway_server.model.notes import Notes
from sidesway_server.model.parts import Kind, Place
from sidesway_server.model.resolve import resolve_frame
from sidesway_server.model.structure import Model
from sidesway_server.procedures.sizing.analysis import Loading, Sway, find_loading, find_sway
from sidesway_server.procedures.sizing.basis import Basis
from sidesway_server.procedures.sizing.choice import Array, Catalogue, Check, Choice
from sidesway_server.procedures.sizing.groups import Group, Plan, furnished

# How far along its series each group's size is.
Steps = Mapping[Group, int]
Choices = Mapping[Group, Choice]


@dataclass(frozen=True)
class Task:
    plan: Plan
    basis: Basis
    catalogue: Catalogue
    engine: Engine

    @cached_property
    def above(self) -> Mapping[Group, set[Group]]:
        return {group: self.plan.groups_above(group) for group in self.plan.groups}

    def least_step(self, group: Group, steps: Steps) -> int:
        """No column is smaller than one that stands on it."""
        return max((steps[other] for other in self.above[group]), default=0)


def _bare_model(frame: Frame) -> Model:
    frame.modelling.steel_columns = frame.modelling.concrete_members = PLASTICITY_HINGES
    frame.modelling.boundary_columns = PLASTICITY_HINGES
    return resolve_frame(frame, Notes(), nonlinear=False, struts=False)


def first_model(plan: Plan) -> Model:
    """The frame with one plain section throughout: enough to share out its gravity load."""
    plain = Section(elastic=ElasticSection(modulus_pa=3e10, area_m2=0.1, inertia_m4=1e-3))
    frame = furnished(plan, dict.fromkeys(plan.groups, plain))
    frame.ClearField("modelling")
    sectioned = [rule for rule in frame.beams if not rule.HasField("connection")]
    del frame.beams[:]
    frame.beams.extend(sectioned)
    return _bare_model(frame)


def _joint_moments(task: Task, choices: Choices) -> dict[Spot, float]:
    """What each of the two columns at a joint must develop. A joint with no column above it is exempt."""
    beams = {place: moments for choice in choices.values() for place, moments in choice.joint_moments.items()}
    is_pinned = task.plan.layout.is_pinned
    needed = {}
    for column in (place for place in task.plan.layout.members if place.kind is Kind.COLUMN):
        floor, line = column.storey - 1, column.position
        meeting = ((Place(Kind.BEAM, floor, line - 1), 1), (Place(Kind.BEAM, floor, line), 0))
        left, right = (beams[at] if at in beams and not is_pinned(at, side) else (0.0, 0.0) for at, side in meeting)
        sharing = 1 + (Place(Kind.COLUMN, floor, line) in task.plan.layout.members)
        needed[ends_of(column)[0]] = (
            task.basis.strong_column_ratio * max(left[0] + right[1], left[1] + right[0]) / sharing
        )
    return needed


@dataclass(frozen=True)
class Trial:
    """A frame's response. Without a `sway` it is under gravity alone."""

    task: Task
    loading: Loading
    sway: Sway | None = None

    @cached_property
    def rows(self) -> Mapping[Group, list[int]]:
        row_of = {member.place: row for row, member in enumerate(self.loading.members)}
        return {group: [row_of[place] for place in group.places] for group in self.task.plan.groups}

    @cached_property
    def sway_ratios(self) -> Array:
        """Demand over capacity as `[check, storey]`, for drift and then for stability."""
        if self.sway is None:
            return np.zeros((2, 1))
        basis = self.task.basis
        return np.array([np.abs(self.sway.drifts) / basis.drift_limit, self.sway.stability / basis.stability_limit])

    def sway_checks(self, group: Group) -> list[Check]:
        """The worst drift and stability among the storeys that the group is in."""
        checks = []
        for kind, ratios in zip((CHECK_KIND_DRIFT, CHECK_KIND_STABILITY), self.sway_ratios.tolist(), strict=True):
            place = max(group.places, key=lambda place: ratios[place.storey - 1])
            checks.append(Check(kind, ratios[place.storey - 1], place))
        return checks

    def _clear_lengths(self, group: Group, steps: Steps) -> Array:
        depths: dict[Spot, float] = defaultdict(float)
        for other in (other for other in self.task.plan.groups if other.kind is not group.kind):
            depth = self.task.catalogue.sizes[other.kind][steps[other]].depth
            for spot in (spot for place in other.places for spot in ends_of(place)):
                depths[spot] = max(depths[spot], depth)
        lengths = np.array([self.loading.members[row].length for row in self.rows[group]])
        joints = [sum(depths[spot] for spot in ends_of(place)) / 2 for place in group.places]
        return np.asarray(np.maximum(lengths - joints, 0.1 * lengths))

    def choose(self, group: Group, steps: Steps, beams: Choices) -> Choice:
        """The group's section at its step. A column's depends on the `beams` that meet it."""
        demands = self.loading.demands(self.rows[group], self._clear_lengths(group, steps))
        if group.kind is Kind.BEAM:
            return self.task.catalogue.beam(steps[group], demands)
        needed = _joint_moments(self.task, beams) if self.task.basis.strong_column_ratio else {}
        moments = np.array([max(needed.get(spot, 0.0) for spot in ends_of(place)) for place in group.places])
        return self.task.catalogue.column(steps[group], demands, moments)


def analyse(task: Task, choices: Choices) -> Trial:
    frame = furnished(task.plan, {group: choice.section for group, choice in choices.items()})
    model = _bare_model(frame)
    sway = find_sway(model, task.basis, task.engine, infilled=bool(task.plan.layout.infills))
    return Trial(task, find_loading(frame, model, sway, task.engine), sway)
