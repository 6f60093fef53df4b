"""Standing a frame up under gravity: its sway modes, or where it falls."""

from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from sidesway.v1.forces_pb2 import MemberForces
from sidesway_server.engine.choice import Engine, erect
from sidesway_server.engine.gauges import CAP, YIELD, Gauges
from sidesway_server.engine.interface import Array, Structure
from sidesway_server.engine.member_forces import Envelope
from sidesway_server.engine.mesh import build_mesh
from sidesway_server.engine.mesh.elements import Stage, stage_of
from sidesway_server.engine.mesh.mesh import Mesh
from sidesway_server.engine.statics import MECHANISM, solve_load_cases
from sidesway_server.faults import EngineFailure, UnstableFrame
from sidesway_server.model.parts import Kind, Place
from sidesway_server.model.structure import Model

_NEARLY_BUCKLING = 0.8
_SLACK_BRACES = (
    " Braces share the gravity load, so slender ones buckle under it. A pair of tension-only rods can be pushed as one "
    "`diagonal`, with its `compression` equal to its `tension` and a `residual_ratio` of 1; that flatters it in cycles."
)
# Frames that stand are kept for the next run, up to so many, and but for the latest so many elements in all.
_MOST_KEPT, _MOST_KEPT_ELEMENTS = 64, 4000


@dataclass(frozen=True)
class Modes:
    """`shapes[mode][floor]` is at most 1 in size, and not negative at the roof."""

    periods: tuple[float, ...]
    shapes: tuple[tuple[float, ...], ...]
    # The parts that gravity alone has yielded.
    yielded: tuple[Place, ...] = ()
    # Under gravity, if they were asked for.
    forces: tuple[MemberForces, ...] = ()


# By the model's identity, since hashing one walks all of it. The mesh holds the model, so its id stays its own.
_kept: OrderedDict[tuple[int, int, Engine], tuple[Structure, Modes, Callable[[], None]]] = OrderedDict()


def _fall(structure: Structure, engine: Engine) -> NoReturn:
    """Say where a frame gives way under gravity, from the last state in which it stood."""
    mesh, model = structure.mesh, structure.mesh.model
    gauges = Gauges([probe for probe in mesh.probes if stage_of(mesh.elements[probe.channel.element]) is Stage.ALWAYS])
    strains = np.nan_to_num(gauges.ratios(structure.read(gauges.channels))[:, YIELD])
    if (sways := solve_load_cases(model.linear(), np.array([model.floor_loads]), engine)) is None:
        raise UnstableFrame(MECHANISM)
    # P-Delta over first-order stiffness in each storey: at 1 it buckles.
    coefficients = np.diff(sways[0], prepend=0.0) / model.storey_heights
    storey = int(np.argmax(coefficients))
    if strains.size and not (model.p_delta and coefficients[storey] > _NEARLY_BUCKLING):
        place = gauges.sites[int(strains.argmax())].place
        cure = _SLACK_BRACES if place.kind is Kind.BRACE else ""
        raise UnstableFrame(
            f"The frame falls under gravity, beginning at {place}: strengthen it, or lighten the load.{cure}"
        )
    raise UnstableFrame(
        f"The frame falls under gravity: storey {storey + 1} buckles sideways (its stability coefficient is "
        f"{coefficients[storey]:.2f}). Stiffen it, or check the loads and their units."
    )


def _sway_shape(mesh: Mesh, sways: Array) -> Array | None:
    """Each floor's mean sway; None in a mode where flexible floors mostly stretch."""
    shares = np.array([share for floor in mesh.floors for _, share in floor])
    starts, masses = np.cumsum([0, *map(len, mesh.floors[:-1])]), np.array(mesh.model.floor_masses)
    shape = np.add.reduceat(shares * sways, starts)
    if masses @ shape**2 < 0.5 * masses @ np.add.reduceat(shares * sways**2, starts):
        return None
    return np.asarray(shape / np.abs(shape).max() * (-1 if shape[-1] < 0 else 1))


def _sway_modes(structure: Structure, count: int) -> Modes:
    asked, most = count, sum(map(len, structure.mesh.floors))
    while True:
        modes = [(value, _sway_shape(structure.mesh, sways)) for value, sways in structure.eigenpairs(asked)]
        found = [(value, shape) for value, shape in modes if shape is not None]
        if len(found) >= count or asked == most:
            break
        asked = min(2 * asked, most)
    if not found or not all(value > 0 for value, _ in found):
        raise EngineFailure("No sway mode was found: check for members that are very much stiffer than the rest.")
    # ARPACK starts from a vector that depends on its earlier calls. Rounding keeps that out of every result.
    periods = tuple(float(f"{2 * np.pi / value**0.5:.7g}") for value, _ in found[:count])
    return Modes(periods, tuple(tuple((shape.round(6) + 0.0).tolist()) for _, shape in found[:count]))


@contextmanager
def stand(model: Model, count: int, engine: Engine = Engine.OPENSEES) -> Iterator[tuple[Structure, Modes]]:
    """A frame under gravity, ready to be pushed or shaken, with at most `count` modes."""
    if (key := (id(model), count, engine)) in _kept:
        _kept.move_to_end(key)
        structure, modes, rewind = _kept[key]
        rewind()
        yield structure, modes
        return
    with erect(build_mesh(model), engine) as structure:
        if not structure.carry_gravity():
            _fall(structure, engine)
        modes = _sway_modes(structure, min(count, model.storeys))
        structure.build_in()
        if checkpoint := structure.checkpoint():
            _kept[key] = structure, modes, checkpoint
            while len(_kept) > _MOST_KEPT or _older_elements() > _MOST_KEPT_ELEMENTS:
                _kept.popitem(last=False)
        yield structure, modes


def _older_elements() -> int:
    return sum(len(structure.mesh.elements) for structure, _, _ in list(_kept.values())[:-1])


def find_modes(model: Model, count: int, engine: Engine = Engine.OPENSEES, with_forces: bool = False) -> Modes:
    with stand(model, count, engine) as (structure, modes):
        gauges = Gauges(structure.mesh.probes)
        ratios = gauges.ratios(structure.read(gauges.channels))
        if (ratios[:, CAP:] >= 1).any():
            _fall(structure, engine)
        envelope = Envelope(structure.mesh) if with_forces else None
        forces = envelope.take(structure.read(envelope.channels)).messages(signed=True) if envelope else ()
    yielded = (site.place for site, ratio in zip(gauges.sites, ratios[:, YIELD], strict=True) if ratio > 1)
    return Modes(modes.periods, modes.shapes, tuple(dict.fromkeys(yielded)), tuple(forces))
