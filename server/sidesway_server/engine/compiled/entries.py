"""The functions that Python calls: taking steps, solving with the frame's matrix, and moving a law on its own."""

import numpy as np

from sidesway_server.engine.compiled import laws, state
from sidesway_server.engine.compiled.frame import GRAVITY, PUSH, TERM, Frame
from sidesway_server.engine.compiled.jit import IS_INTERPRETED, Table, compile_for, entry, inlined, merged
from sidesway_server.engine.compiled.laws import Laws
from sidesway_server.engine.compiled.newton import find_equilibrium
from sidesway_server.engine.compiled.packing import empty_frame
from sidesway_server.engine.compiled.skyline import substitute

# A step that fails is halved, down to one of this many parts.
_PARTS = 256


@merged
def _take_step(frame: Frame, end: float) -> bool:
    """Drives the frame to the value `end`. On failure it is in the last state that stood, which may be part way."""
    analysis = frame.analysis[0]
    start, left, parts = analysis.drive, _PARTS, _PARTS
    while left:
        drive = end - (end - start) * (left - parts) / _PARTS
        gravity, pattern = analysis.gravity_factor, analysis.pattern_factor
        analysis.pace = 2 * _PARTS / (analysis.step * parts)
        if analysis.mode == GRAVITY:
            analysis.gravity_factor = drive
        elif analysis.mode != PUSH:
            analysis.pattern_factor = drive
        if find_equilibrium(frame, drive):
            state.commit(frame)
            analysis.drive, left = drive, left - parts
            parts = min(2 * parts, left)
            continue
        analysis.gravity_factor, analysis.pattern_factor = gravity, pattern
        state.revert(frame)
        state.respond(frame, False)
        analysis.fallback_steps += parts == _PARTS
        if parts == 1:
            return False
        parts //= 2
    return True


@inlined
def _read(memory: Table, terms: Table, row: Table) -> None:
    for index in range(len(terms)):
        term = terms[index]
        row[term.column] += term.weight * memory[term.address]


@entry
def advance(
    frame: Frame, drives: Table, terms: Table, table: Table, gauged: Table, gauges: Table, gauge_table: Table
) -> int:
    """Takes a step to each of `drives`. Returns how many stood, and stops early if a storey collapses.

    After each step, `terms` are added to its row of `table`, whose columns are those of `Steps.table`. After the steps
    whose numbers are in `gauged`, `gauges` are added to the next row of `gauge_table`.
    """
    analysis, readings = frame.analysis[0], 0
    if not analysis.evaluations:
        state.respond(frame, False)
    for number in range(len(drives)):
        if not _take_step(frame, drives[number]):
            return number
        _read(frame.memory, terms, table[number])
        if readings < len(gauged) and gauged[readings] == number:
            _read(frame.memory, gauges, gauge_table[readings])
            readings += 1
        for storey in range(analysis.storeys):
            if abs(table[number, 1 + analysis.storeys + storey]) >= analysis.collapse_drift:
                return number + 1
    return len(drives)


@entry
def solve(factors: Table, diagonals: Table, cases: Table) -> None:
    """Turns each row of forces into displacements."""
    for case in range(len(cases)):
        substitute(factors, diagonals, cases[case])


@entry
def move_law(states: Laws, kind: int, deformation: float) -> float:
    """Moves the first law of a kind to a deformation, for good. Returns its force."""
    force = laws.trial(states, kind, 0, deformation)[0]
    laws.commit(states, kind, 0, deformation, force)
    return force


def compile_entries() -> bool:
    """Compiles them, or loads them from the cache. Returns False if Numba is told to interpret them instead."""
    if IS_INTERPRETED:
        return False
    frame, terms, table = empty_frame(), np.zeros(0, TERM), np.zeros((0, 0))
    compile_for(advance, frame, np.zeros(0), terms, table, np.zeros(0, np.int64), terms, table)
    compile_for(solve, frame.factors, frame.diagonals, table)
    compile_for(move_law, frame.laws, 0, 0.0)
    return True
