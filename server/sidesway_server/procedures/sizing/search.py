"""The search for sizes: grow until every check passes, then trim while they still do.

Growing only ever raises a size and trimming only ever lowers one, so neither can oscillate.
"""

from dataclasses import dataclass

import numpy as np

from sidesway.v1 import sizing_pb2
from sidesway.v1.sizing_pb2 import CheckKind
from sidesway_server.faults import UnstableFrame
from sidesway_server.procedures.sizing.analysis import Sway, find_loading
from sidesway_server.procedures.sizing.choice import Array, Check, Choice
from sidesway_server.procedures.sizing.groups import Group
from sidesway_server.procedures.sizing.trial import Choices, Steps, Task, Trial, analyse, first_model

# Forces shift as sizes change, so a round stiffens the frame by no more than this before it is analysed again.
_MOST_STIFFENING = 1.5
# A lighter section that is overloaded by more than this is not worth analysing: it cannot shed so much of its load.
_HOPELESS = 1.4
_FAILURES = {
    sizing_pb2.CHECK_KIND_STRENGTH: "strength",
    sizing_pb2.CHECK_KIND_SHEAR: "strength in shear",
    sizing_pb2.CHECK_KIND_STRONG_COLUMN: "strength beside its beams",
}


@dataclass(frozen=True)
class Sized:
    """`checks` holds the worst case of every check on each group."""

    choices: Choices
    checks: dict[Group, list[Check]]
    governing: dict[Group, CheckKind.ValueType]
    sway: Sway


def _is_last(task: Task, group: Group, steps: Steps) -> bool:
    return steps[group] + 1 == len(task.catalogue.sizes[group.kind])


def _chosen(trial: Trial, steps: Steps, *, grow: bool) -> tuple[Steps, Choices]:
    """Each group's section at its step; to `grow` is to raise the step until the section passes."""
    task, steps = trial.task, dict(steps)
    choices: dict[Group, Choice] = {}
    for group in task.plan.groups:
        steps[group] = max(steps[group], task.least_step(group, steps))
        choices[group] = trial.choose(group, steps, choices)
        while grow and choices[group].worst.ratio > 1 and not _is_last(task, group, steps):
            steps[group] += 1
            choices[group] = trial.choose(group, steps, choices)
    return steps, choices


def _stiffened(trial: Trial, analysed: Steps, steps: Steps) -> Steps:
    """Raises the groups that take the most from the excess drift for their weight, as virtual work predicts it."""
    task, sway, steps = trial.task, trial.sway, dict(steps)
    assert sway is not None
    ratios = trial.sway_ratios.max(axis=0)
    target = max(1.0, ratios.max() / _MOST_STIFFENING)
    shares = {
        group: (sway.bending_shares[:, rows].sum(axis=1), sway.axial_shares[:, rows].sum(axis=1))
        for group, rows in trial.rows.items()
    }
    lengths = {group: sum(trial.loading.members[row].length for row in rows) for group, rows in trial.rows.items()}

    def part(group: Group, step: int) -> Array:
        (bending, axial), series = shares[group], task.catalogue.sizes[group.kind]
        old, new = series[analysed[group]], series[step]
        return np.asarray(ratios * (bending * old.inertia / new.inertia + axial * old.area / new.area))

    def gain(group: Group) -> float:
        step, series = steps[group], task.catalogue.sizes[group.kind]
        relief = (part(group, step) - part(group, step + 1))[predicted > target].sum()
        return float(relief / (lengths[group] * max(series[step + 1].area - series[step].area, 1e-6)))

    while True:
        predicted = np.sum([part(group, step) for group, step in steps.items()], axis=0)
        growable = [group for group in steps if not _is_last(task, group, steps)]
        # Rounding must not stall a frame that fails by a hair.
        predicted = predicted if steps != analysed else ratios
        if not growable or gain(best := max(growable, key=gain)) <= 0:
            return steps
        steps[best] += 1


def _refuse(trial: Trial, choices: Choices) -> UnstableFrame:
    choice, cure = max(choices.values(), key=lambda choice: choice.worst.ratio), trial.task.catalogue.cure
    if (check := choice.worst).ratio > 1:
        under = f" under {check.combination}" if check.combination else ""
        return UnstableFrame(
            f"No section is enough for {check.place}: the largest, {choice.description}, needs {check.ratio:.2f} times "
            f"its {_FAILURES[check.kind]}{under}. {cure}"
        )
    kind, storey = np.unravel_index(int(trial.sway_ratios.argmax()), trial.sway_ratios.shape)
    return UnstableFrame(
        f"No sections are stiff enough for storey {storey + 1}: with the largest that help, its "
        f"{('drift', 'stability coefficient')[kind]} is {trial.sway_ratios.max():.2f} times the limit. {cure}"
    )


def _grown(task: Task) -> tuple[Steps, Choices, Trial]:
    trial = Trial(task, find_loading(task.plan.frame, first_model(task.plan), None, task.engine))
    steps, choices = _chosen(trial, dict.fromkeys(task.plan.groups, 0), grow=True)
    if max(choice.worst.ratio for choice in choices.values()) > _HOPELESS:
        raise _refuse(trial, choices)
    while True:
        trial = analyse(task, choices)
        # Until the frame is stable, P-Delta exaggerates the forces on it.
        stable = trial.sway_ratios[1].max() <= 1
        raised = _chosen(trial, steps, grow=True)[0] if stable else steps
        if trial.sway_ratios.max() > 1:
            raised = _stiffened(trial, steps, raised)
        raised, choices = _chosen(trial, raised, grow=stable or raised == steps)
        if raised == steps:
            if trial.sway_ratios.max() > 1 or any(choice.worst.ratio > 1 for choice in choices.values()):
                raise _refuse(trial, choices)
            return steps, choices, trial
        steps = raised


def _worst_check(trial: Trial, choices: Choices) -> Check:
    checks = (check for group, choice in choices.items() for check in (choice.worst, *trial.sway_checks(group)))
    return max(checks, key=lambda check: check.ratio)


def find_sizes(task: Task) -> Sized:
    """Sizes that pass every check, and of which none can be the next lighter one."""
    steps, choices, trial = _grown(task)
    governing: dict[Group, CheckKind.ValueType] = {}
    while pending := [group for group in task.plan.groups if group not in governing]:
        for group in pending:
            if steps[group] == task.least_step(group, steps):
                is_least = steps[group] == 0
                governing[group] = sizing_pb2.CHECK_KIND_LEAST_SIZE if is_least else sizing_pb2.CHECK_KIND_COLUMN_ABOVE
                continue
            lighter = {**steps, group: steps[group] - 1}
            choice = trial.choose(group, lighter, choices)
            if choice.worst.ratio > _HOPELESS:
                governing[group] = choice.worst.kind
                continue
            lighter_trial = analyse(task, {**choices, group: choice})
            lighter_choices = _chosen(lighter_trial, lighter, grow=False)[1]
            if (worst := _worst_check(lighter_trial, lighter_choices)).ratio > 1:
                governing[group] = worst.kind
            else:
                steps, choices, trial = lighter, lighter_choices, lighter_trial
                governing.clear()
    assert trial.sway is not None
    checks = {group: [*choice.checks, *trial.sway_checks(group)] for group, choice in choices.items()}
    return Sized(choices, checks, governing, trial.sway)
