"""Columns that change section within a storey."""

from dataclasses import replace
from math import inf

from sidesway.v1.frame_pb2 import ColumnRule
from sidesway_server.faults import InvalidInput
from sidesway_server.model.layout.rules import Ruling
from sidesway_server.model.parts import Member, Properties, Splice

# As a share of the storey's height. A shorter element would be so stiff as to spoil the solution.
_SHORTEST_PIECE = 0.03


def spliced(column: Member, upper: Properties, ruling: Ruling[ColumnRule], faces: tuple[float, float]) -> Member:
    """`column`, with the `upper` section from the rule's splice up. `faces` are the half-depths of its joints."""
    given, lower, margin = ruling.rule.splice, column.properties, _SHORTEST_PIECE * column.length
    height, least, most = given.height_m or column.length / 2, faces[0] + margin, column.length - faces[1] - margin
    if not least <= height <= most:
        raise InvalidInput(
            f"{ruling.field}.splice.height_m",
            f"The splice of {column.place} must lie clear of its joints, between {least:.2f} and {most:.2f} m above "
            "the floor below. For a change at a floor, give each storey its own section.",
        )
    below, above = (min(piece.strengths or (inf,)) for piece in (lower, upper))
    hinges = (lower.ends[1].hinge, None) if below < above else (None, upper.ends[0].hinge)
    properties = replace(lower, ends=(lower.ends[0], upper.ends[1]))
    return replace(column, properties=properties, splice=Splice(height, given.section, upper, hinges))
