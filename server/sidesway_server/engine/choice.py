"""The engines that can solve a mesh."""

from enum import StrEnum


class Engine(StrEnum):
    OPENSEES = "opensees"
    COMPILED = "compiled"
