"""The parts of a storey stiffness response that tests compare."""

from sidesway.report.wording import short_name
from sidesway.v1.stiffness_pb2 import REGULARITY_EXTREME, REGULARITY_IRREGULAR


def methods(response):
    return {short_name(entry, "method"): entry for entry in response.methods}


def stiffnesses(response):
    """By the name of each method that covers the frame."""
    covered = {name: entry for name, entry in methods(response).items() if entry.storeys}
    return {name: [storey.stiffness_n_per_m for storey in entry.storeys] for name, entry in covered.items()}


def failing(response, rule):
    """The storeys that are `soft`, `weak`, or irregular in `mass` or `setback`."""
    faults = (REGULARITY_IRREGULAR, REGULARITY_EXTREME)
    return [storey.storey for storey in response.storeys if getattr(storey, rule).verdict in faults]
