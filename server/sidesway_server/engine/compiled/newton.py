"""Finding equilibrium at the end of one step.

Most steps end after one or two of Newton's corrections. Later ones are searched along, for the point where the
unbalance does no more work on them. Later still they are made downhill, which leads to a stable state however the
hinges soften or break. The tolerance is never loosened, and a state that is not finite never passes it.
"""

from sidesway_server.engine.compiled import state
from sidesway_server.engine.compiled.elements import fibred, member
from sidesway_server.engine.compiled.frame import LINEAR, PUSH, Frame
from sidesway_server.engine.compiled.jit import inlined
from sidesway_server.engine.compiled.skyline import substitute

_SEARCH_FROM, _DOWNHILL_FROM, _MOST_CORRECTIONS = 3, 10, 60
_MOST_TRIES = 8
# A search ends once the work is down to this share of what it was.
_NEAR_ENOUGH = 0.6
# In radians. A joint with no stiffness could otherwise be flung to where its hinges break, and balance there.
_LARGEST_TURN = 0.005


@inlined
def _aim(frame: Frame, target: float) -> tuple[float, float, float]:
    """Sets the correction. Returns the unbalance's work on it, its largest rotation, and its largest entry."""
    analysis, correction, unbalance = frame.analysis[0], frame.correction, frame.unbalance
    for equation in range(len(correction)):
        correction[equation] = unbalance[equation]
    gap = target - frame.displacements[analysis.steered]
    correction[analysis.steered] += state.holding_stiffness(frame) * gap
    substitute(frame.factors, frame.diagonals, correction)
    if analysis.mode == PUSH:
        under = frame.under_pattern
        for equation in range(len(under)):
            under[equation] = frame.pattern[equation]
        substitute(frame.factors, frame.diagonals, under)
        more = (gap - correction[analysis.steered]) / under[analysis.steered]
        analysis.pattern_factor += more
        for equation in range(len(under)):
            correction[equation] += more * under[equation]
            unbalance[equation] += more * frame.pattern[equation]
    work = turn = largest = 0.0
    for equation in range(len(correction)):
        size = abs(correction[equation])
        work += unbalance[equation] * correction[equation]
        turn, largest = max(turn, size * frame.turns[equation]), max(largest, size)
    for index in range(len(frame.fibred)):
        each = frame.members[len(frame.hinged) + index]
        stretch, first, second = member.deformations_of(each, correction)
        work += fibred.aim(frame.fibred[index], each, frame.sections, stretch, first, second)
    return work, turn, largest


@inlined
def find_equilibrium(frame: Frame, target: float) -> bool:
    """From the committed state. `target` is the displacement of the steered equation, in a push."""
    analysis = frame.analysis[0]
    corrections = tries = 0
    inside = inner_work = first_work = largest = 0.0
    # The share of the correction that has been gone, and two that lie either side of the best, with the work at each.
    share = near = near_work = far = far_work = 0.0
    while True:
        squares, work = state.find_unbalance(frame, corrections > 0)
        work += inner_work
        if corrections:
            if not squares + inside < 1e200:
                return False
            has_arrived = analysis.mode != PUSH or abs(target - frame.displacements[analysis.steered]) < 1e-12
            if has_arrived and (squares + inside < analysis.tolerance**2 or analysis.mode == LINEAR):
                return True
            if largest < analysis.least_move and inside < analysis.tolerance**2:
                return True
        is_past = work < -_NEAR_ENOUGH * first_work
        is_short = tries > 0 and work > _NEAR_ENOUGH * first_work
        if corrections >= _SEARCH_FROM and first_work > 0 and tries < _MOST_TRIES and (is_past or is_short):
            if is_past:
                far, far_work = share, work
            else:
                near, near_work = share, work
            better = near + (far - near) * min(max(near_work / (near_work - far_work), 0.15), 0.85)
            shift, share, tries = better - share, better, tries + 1
        elif corrections == _MOST_CORRECTIONS:
            return False
        else:
            # The sections' tangents are those of the last response, which was one correction ago.
            state.update_factors(frame, corrections > _DOWNHILL_FROM)
            first_work, turn, largest = _aim(frame, target)
            shift = share = 1.0 if turn <= _LARGEST_TURN or analysis.mode == LINEAR else _LARGEST_TURN / turn
            near, near_work, tries, corrections = 0.0, first_work, 0, corrections + 1
        state.move(frame, shift)
        inside, inner_work = state.respond(frame, corrections > _DOWNHILL_FROM)
