"""The whole frame's state: its response to trial displacements, its unbalance, its matrix, and committing it."""

from sidesway_server.engine.compiled.elements import fibred, hinged, link, member
from sidesway_server.engine.compiled.frame import PUSH, Frame
from sidesway_server.engine.compiled.jit import inlined, kernel
from sidesway_server.engine.compiled.skyline import factorise


@kernel
def respond(frame: Frame, downhill: bool) -> tuple[float, float]:
    """Finds every element's forces and tangent.

    Returns the squared unbalance inside the elements, and its work on the sections' corrections.
    """
    members, gravity, squares, work = frame.members, frame.analysis[0].gravity_factor, 0.0, 0.0
    first_fibred = len(frame.hinged)
    first_elastic = first_fibred + len(frame.fibred)
    frame.analysis[0].evaluations += 1
    for index in range(len(members)):
        each = members[index]
        each.deformations[0], each.deformations[1], each.deformations[2] = member.deformations_of(
            each, frame.displacements
        )
        if index < first_fibred:
            if not hinged.respond(frame.hinged[index], each, frame.laws, gravity):
                squares += 1e100
        elif index < first_elastic:
            parts = frame.fibred[index - first_fibred]
            more = fibred.respond(parts, each, frame.sections, frame.fibres, frame.laws, gravity, downhill)
            squares, work = squares + more[0], work + more[1]
        else:
            member.respond_elastically(each, gravity)
    for index in range(len(frame.links)):
        link.respond(frame.links[index], frame.displacements, frame.laws)
    return squares, work


@inlined
def find_unbalance(frame: Frame, has_moved: bool) -> tuple[float, float]:
    """Returns its square, and its work on the correction."""
    analysis, unbalance = frame.analysis[0], frame.unbalance
    gravity, pattern, pace = analysis.gravity_factor, analysis.pattern_factor, analysis.pace
    viscosity = pace * analysis.stiffness_damping
    for equation in range(len(unbalance)):
        unbalance[equation] = gravity * frame.gravity[equation] + pattern * frame.pattern[equation]
    for index in range(len(frame.masses)):
        mass = frame.masses[index]
        velocity = pace * (frame.displacements[mass.equation] - frame.committed[mass.equation]) - mass.velocity
        acceleration = pace * (velocity - mass.velocity) - mass.acceleration
        unbalance[mass.equation] -= mass.mass * (acceleration + analysis.mass_damping * velocity)
    for index in range(len(frame.members)):
        member.resist(frame.members[index], unbalance, viscosity, has_moved)
    for index in range(len(frame.links)):
        link.resist(frame.links[index], unbalance, viscosity)
    squares = work = 0.0
    for equation in range((len(unbalance) - 1) * has_moved):
        squares += unbalance[equation] * unbalance[equation]
        work += unbalance[equation] * frame.correction[equation]
    return squares, work


@inlined
def holding_stiffness(frame: Frame) -> float:
    """A spring on the steered equation of a push, which keeps the matrix regular at the peak and past it."""
    analysis = frame.analysis[0]
    return 1e3 * abs(float(frame.stiffness[frame.diagonals[analysis.steered + 1]])) if analysis.mode == PUSH else 0.0


@inlined
def update_factors(frame: Frame, downhill: bool) -> None:
    """Factorises again only from the first row that has changed. In most steps none has."""
    analysis, diagonals, factors = frame.analysis[0], frame.diagonals, frame.factors
    size, pace = len(diagonals) - 1, analysis.pace
    viscosity = pace * analysis.stiffness_damping
    start = 0 if downhill or pace != analysis.factored_pace else analysis.stale_from
    for index in range(len(frame.members)):
        each = frame.members[index]
        may_differ = start == 0 or each.has_new_tangent or each.has_new_damping
        if may_differ and member.assemble(each, frame.stiffness, viscosity):
            start = min(start, each.first_equation)
    for index in range(len(frame.links)):
        if link.assemble(frame.links[index], frame.stiffness, viscosity):
            start = min(start, frame.links[index].first_equation)
    if start < size:
        for place in range(diagonals[start] + 1, len(factors)):
            factors[place] = frame.stiffness[place]
        for index in range(len(frame.masses)):
            mass = frame.masses[index]
            if mass.equation >= start:
                factors[diagonals[mass.equation + 1]] += mass.mass * pace * (pace + analysis.mass_damping)
        factors[diagonals[analysis.steered + 1]] += holding_stiffness(frame)
        factorise(factors, diagonals, start, downhill)
    analysis.factored_pace, analysis.stale_from = pace, 0 if downhill or analysis.mode == PUSH else size


@inlined
def move(frame: Frame, share: float) -> None:
    """Goes a share of the correction."""
    for equation in range(len(frame.correction)):
        frame.displacements[equation] += share * frame.correction[equation]
    for index in range(len(frame.sections)):
        section = frame.sections[index]
        section.deformations[0] += share * section.correction[0]
        section.deformations[1] += share * section.correction[1]


@inlined
def commit(frame: Frame) -> None:
    analysis = frame.analysis[0]
    pace, damping = analysis.pace, analysis.stiffness_damping
    for index in range(len(frame.masses)):
        mass = frame.masses[index]
        velocity = pace * (frame.displacements[mass.equation] - frame.committed[mass.equation]) - mass.velocity
        mass.velocity, mass.acceleration = velocity, pace * (velocity - mass.velocity) - mass.acceleration
    for equation in range(len(frame.committed)):
        frame.committed[equation] = frame.displacements[equation]
    for index in range(len(frame.members)):
        member.commit(frame.members[index], pace, damping)
    for index in range(len(frame.hinged)):
        hinged.commit(frame.hinged[index], frame.laws)
    for index in range(len(frame.sections)):
        fibred.commit(frame.sections[index], frame.fibres, frame.laws)
    for index in range(len(frame.links)):
        link.commit(frame.links[index], frame.laws, pace, damping)


@inlined
def revert(frame: Frame) -> None:
    """Back to the committed state. The matrix is assembled anew, since a step that diverged may have ruined it."""
    for equation in range(len(frame.committed)):
        frame.displacements[equation], frame.correction[equation] = frame.committed[equation], 0.0
    for index in range(len(frame.hinged)):
        hinged.revert(frame.hinged[index])
    for index in range(len(frame.sections)):
        section = frame.sections[index]
        section.deformations[0], section.deformations[1] = section.committed[0], section.committed[1]
    for place in range(len(frame.stiffness)):
        frame.stiffness[place] = 0.0
    for index in range(len(frame.members)):
        for entry in range(6):
            frame.members[index].assembled[entry] = 0.0
    for index in range(len(frame.links)):
        frame.links[index].assembled = 0.0
    frame.analysis[0].stale_from = 0
