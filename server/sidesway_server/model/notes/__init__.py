"""Notes: the assumptions and warnings that a response gives beside its numbers, and those that a model calls for."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field

from sidesway.v1.ida_pb2 import UnmodelledFailure

_MOST_NAMED = 5


@dataclass
class _Topic:
    """The worst case of a fault, every name that has the fault, and the warning as it stands."""

    sentence: str
    severity: float
    worst: str
    names: dict[str, None] = field(default_factory=dict)
    said: str = ""


@dataclass
class Notes:
    """Assumptions and warnings, in order, each said once."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The ways to fail that have been warned of, and that the model does not simulate.
    unmodelled: set[UnmodelledFailure.ValueType] = field(default_factory=set)
    _topics: dict[str, _Topic] = field(default_factory=dict, repr=False, compare=False)
    _gathered: dict[str, dict[str, None]] = field(default_factory=dict, repr=False, compare=False)

    def copy(self) -> "Notes":
        return deepcopy(self)

    def assume(self, sentence: str) -> None:
        if sentence not in self.assumptions:
            self.assumptions.append(sentence)

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)

    def warn_once(self, subject: str, detail: str) -> None:
        """For what many members or panels would each raise: one warning, with the detail of the first."""
        if not any(warning.startswith(f"{subject}: ") for warning in self.warnings):
            self.warn(f"{subject}: {detail}")

    def warn_of(self, topic: str, name: str, sentence: str, severity: float = 0.0) -> None:
        """For a fault that many sections could have: one warning, the `sentence` of the worst, that names the rest."""
        known = self._topics.setdefault(topic, _Topic(sentence, severity, name))
        if severity > known.severity:
            known.sentence, known.severity, known.worst = sentence, severity, name
        known.names[name] = None
        others = [repr(other) for other in known.names if other != known.worst]
        said = known.sentence + (f" The same goes for {listed(others)}." if others else "")
        if known.said in self.warnings:
            self.warnings[self.warnings.index(known.said)] = said
        else:
            self.warn(said)
        known.said = said

    def gather(self, key: str, reasons: Iterable[str]) -> list[str]:
        """Those reasons, after all that were given under that key before."""
        self._gathered.setdefault(key, {}).update(dict.fromkeys(reasons))
        return list(self._gathered[key])

    def withdraw(self, topic: str) -> None:
        """Takes back the warning on a topic, once an analysis knows better."""
        if (known := self._topics.pop(topic, None)) and known.said in self.warnings:
            self.warnings.remove(known.said)


def listed(names: list[str]) -> str:
    """`a, b and c`, with only a count of those beyond the first few."""
    shown = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED + 1 else names
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))
