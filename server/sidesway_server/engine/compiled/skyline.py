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
    """Turns forces into displacements, in place. Each row waits for its neighbour's value, so that is kept in hand."""
    size, last = _unsigned(len(diagonals) - 1), 0.0
    for row in range(size):
        at, end = _unsigned(diagonals[row]) + _ONE, _unsigned(diagonals[row + _ONE])
        value, column = values[row], row - (end - at)
        if at < end:
            while at + _ONE < end:
                value -= factors[at] * values[column]
                at, column = at + _ONE, column + _ONE
            value -= factors[at] * last
        values[row] = last = value
    for row in range(size):
        values[row] = last = values[row] * factors[diagonals[row + _ONE]]
    for done in range(_ONE, size):
        row = size - done
        first, at, column = _unsigned(diagonals[row]) + _ONE, _unsigned(diagonals[row + _ONE]), row - _ONE
        value, last = last, values[column]
        if at > first:
            at -= _ONE
            values[column] = last = last - factors[at] * value
            while at > first:
                at, column = at - _ONE, column - _ONE
                values[column] -= factors[at] * value
    values[size] = 0.0
