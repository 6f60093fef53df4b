"""Notes: the assumptions and warnings that a response gives beside its numbers, and those that a model calls for."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    """Assumptions and warnings, in order, each said once."""

    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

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
