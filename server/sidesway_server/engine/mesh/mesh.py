"""A mesh: its nodes, their ties, its elements and loads, and what can be read from it."""

from dataclasses import dataclass, field

from sidesway_server.engine.mesh.elements import RISE, SWAY, TURN, Element
from sidesway_server.engine.mesh.probes import BuiltHinge, Probe
from sidesway_server.model.parts import Place
from sidesway_server.model.structure import Model

# Equations go in the order of the nodes' numbers. Each joint has a block of numbers for nearby nodes, which keeps the
# matrix banded.
_BLOCK = 32


@dataclass
class Mesh:
    """Nodes are known by their numbers, and elements by their indices."""

    model: Model
    points: dict[int, tuple[float, float]] = field(default_factory=dict)
    # The degrees of freedom that are held, by node.
    supports: dict[int, tuple[int, ...]] = field(default_factory=dict)
    # The node that a node follows in a degree of freedom. No master follows another in that freedom.
    masters: dict[tuple[int, int], int] = field(default_factory=dict)
    elements: list[Element] = field(default_factory=list)
    # For each floor from the first, the nodes that carry its mass, with each one's share.
    floors: list[list[tuple[int, float]]] = field(default_factory=list)
    # Each member's elements, from its bottom or left end.
    members: dict[Place, list[int]] = field(default_factory=dict)
    # Each brace's bar, in the order of the model's.
    braces: list[int] = field(default_factory=list)
    # The elements whose first node is on the ground.
    feet: list[int] = field(default_factory=list)
    # Gravity: the upward force and the anticlockwise moment on a node.
    node_loads: list[tuple[int, float, float]] = field(default_factory=list)
    probes: list[Probe] = field(default_factory=list)
    hinges: list[BuiltHinge] = field(default_factory=list)
    # The node that beams meet, at a joint whose panel zone parts it from the columns'.
    beam_nodes: dict[int, int] = field(default_factory=dict)
    _last_node: dict[int, int] = field(default_factory=dict)

    @staticmethod
    def node(joint: int) -> int:
        """The node of a joint of the model."""
        return (joint + 1) * _BLOCK

    def add(self, element: Element) -> int:
        self.elements.append(element)
        return len(self.elements) - 1

    def add_node(self, near: int, x: float, y: float) -> int:
        """A new node, numbered beside the node `near`."""
        block = near - near % _BLOCK
        node = self._last_node[block] = self._last_node.get(block, block) + 1
        self.points[node] = x, y
        return node

    def tie(self, master: int, node: int, *freedoms: int) -> None:
        for freedom in freedoms:
            self.masters[node, freedom] = self.masters.get((master, freedom), master)

    def add_twin(self, node: int, free: int) -> int:
        """A new node at the same point, which follows it in all but one degree of freedom."""
        twin = self.add_node(node, *self.points[node])
        self.tie(node, twin, *(freedom for freedom in (SWAY, RISE, TURN) if freedom != free))
        return twin

    def steered_node(self, floor: int) -> int:
        """The node by which a push holds a floor, counted from 0."""
        nodes = self.floors[floor]
        return nodes[len(nodes) // 2][0]

    @property
    def ground_softening(self) -> float:
        """What P-Delta takes from the base shear for each unit of the first floor's sway."""
        return self.model.storey_loads[0] / self.model.storey_heights[0] if self.model.p_delta else 0.0
