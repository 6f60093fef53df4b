"""A symmetric matrix as the rows of its lower triangle, each from its first entry to the diagonal, end to end.

`diagonals[i + 1]` is where row i ends, and `diagonals[0]` is 0, so place 0 is spare. Tangents can be negative, so the
factors are L D Lᵀ, with one over D on the diagonal.
"""

from typing import Any

import numpy as np

from sidesway_server.engine.compiled.jit import Table, kernel

# Unsigned indices spare every access its test for a negative one.
_unsigned: Any = np.uint64
_ONE = _unsigned(1)


def places(diagonals: Table, equations: Table) -> Table:
    """For each row of an element's equations, where its matrix's lower triangle goes, row by row.

    Entries of held freedoms, and those for which the skyline has no room, go to the spare place.
    """
    first, second = (equations[:, each].astype(np.int64) for each in np.tril_indices(equations.shape[1]))
    row, ends = np.maximum(first, second), np.append(diagonals, 0).astype(np.int64)
    place = ends[row + 1] - np.abs(first - second)
    return np.where(place > ends[row], place, 0)


@kernel
def factorise(factors: Table, diagonals: Table, start: int, downhill: bool) -> None:
    """In place, from row `start`: the rows before are factors already.

    If `downhill`, negative pivots are turned positive, so that a correction always lowers the potential energy.
    """
    for row in range(_unsigned(start), _unsigned(len(diagonals) - 1)):
        end = _unsigned(diagonals[row + _ONE])
        width = end - _unsigned(diagonals[row]) - _ONE
        for back in range(width):
            at = end - width + back
            column = row - width + back
            other = _unsigned(diagonals[column + _ONE])
            shared = min(back, other - _unsigned(diagonals[column]) - _ONE)
            value = factors[at]
            for k in range(shared):
                value -= factors[at - shared + k] * factors[other - shared + k]
            factors[at] = value
        pivot = factors[end]
        for back in range(width):
            at = end - width + back
            multiplier = factors[at] * factors[diagonals[row - width + back + _ONE]]
            pivot -= multiplier * factors[at]
            factors[at] = multiplier
        factors[end] = 1 / (abs(pivot) if downhill else pivot)


@kernel
def substitute(factors: Table, diagonals: Table, values: Table) -> None:
    """Turns forces into displacements, in place."""
    size = _unsigned(len(diagonals) - 1)
    for row in range(size):
        first = _unsigned(diagonals[row]) + _ONE
        width = _unsigned(diagonals[row + _ONE]) - first
        value = values[row]
        for k in range(width):
            value -= factors[first + k] * values[row - width + k]
        values[row] = value
    for row in range(size):
        values[row] *= factors[diagonals[row + _ONE]]
    for done in range(size):
        row = size - _ONE - done
        first = _unsigned(diagonals[row]) + _ONE
        width = _unsigned(diagonals[row + _ONE]) - first
        value = values[row]
        for k in range(width):
            values[row - width + k] -= factors[first + k] * value
    values[size] = 0.0
