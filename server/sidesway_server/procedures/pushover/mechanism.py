"""Naming the mechanism of a pushover."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from sidesway.v1 import place_pb2, pushover_pb2
from sidesway.v1.pushover_pb2 import Mechanism
from sidesway_server.engine.gauges import YIELD
from sidesway_server.engine.mesh.probes import Site
from sidesway_server.engine.pushover import Event, Push
from sidesway_server.model.structure import Model

# A storey takes part if it has this share of the largest inelastic drift.
_TAKES_PART = 0.25
# A frame that never lost more of its stiffness than leaves this share has formed no mechanism.
_STIFFNESS_LEFT = 0.2
_ALONG = {place_pb2.MEMBER_END_MIDDLE: "midspan", place_pb2.MEMBER_END_SPLICE: "splice"}


def _site_name(site: Site) -> str:
    if site.buckles:
        return "buckled brace"
    return f"{site.place.kind} {_ALONG.get(site.end, 'end')}" if site.end else str(site.place.kind)


def find_mechanism(model: Model, push: Push, step: int, events: Iterable[Event]) -> Mechanism:
    """How the frame deforms at a step of the push. What has yielded is counted from `events`."""
    drifts = np.diff(push.sways[: step + 1], axis=1, prepend=0.0) / model.storey_heights
    mechanism = Mechanism(critical_storey=int(np.abs(drifts[-1]).argmax()) + 1)
    yielded = {e.site for e in events if e.milestone == YIELD}
    if not yielded:
        mechanism.kind, mechanism.description = pushover_pb2.MECHANISM_KIND_ELASTIC, "Nothing has yielded."
        return mechanism

    inelastic = drifts[-1] - drifts[1] * push.shears[step] / push.shears[1]
    storeys = (np.flatnonzero(inelastic >= min(_TAKES_PART * inelastic.max(), inelastic.max())) + 1).tolist()
    roof = np.array([sways[-1] for sways in push.sways[: step + 1]])
    stiffnesses = np.diff(push.shears[: step + 1]) / np.maximum(np.abs(np.diff(roof)), 1e-12)
    if stiffnesses.min() > _STIFFNESS_LEFT * stiffnesses[0]:
        mechanism.kind, verdict = pushover_pb2.MECHANISM_KIND_INCOMPLETE, "No mechanism has formed yet"
    elif len(storeys) == model.storeys:
        mechanism.kind, verdict = pushover_pb2.MECHANISM_KIND_GLOBAL, "The whole frame sways"
    elif len(storeys) == 1:
        mechanism.kind, verdict = pushover_pb2.MECHANISM_KIND_STOREY, f"Storey {storeys[0]} sways by itself"
    else:
        listed = f"{', '.join(map(str, storeys[:-1]))} and {storeys[-1]}"
        mechanism.kind, verdict = pushover_pb2.MECHANISM_KIND_PARTIAL, f"Storeys {listed} sway together"
    counts = Counter(map(_site_name, yielded))
    parts = ", ".join(f"{count} {name}{'s' * (count > 1)}" for name, count in sorted(counts.items()))
    mechanism.storeys.extend(storeys)
    mechanism.description = f"{verdict}. Yielded: {parts}."
    return mechanism
