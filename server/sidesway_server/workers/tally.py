"""What the workers have done, for the metrics. Every key is there from the start, so the labels are bounded."""

import logging
from dataclasses import dataclass, field

_log = logging.getLogger(__name__)
_FAULTS = ("died", "timed_out", "out_of_memory")


def _counts(*keys: str) -> dict[str, int]:
    return dict.fromkeys(keys, 0)


@dataclass
class Tally:
    # Runs that were executed, not those that came from the store.
    runs: dict[str, int] = field(default_factory=lambda: _counts("completed", "collapsed", "not_converged", "failed"))
    run_seconds: float = 0.0
    restarts: dict[str, int] = field(default_factory=lambda: _counts(*_FAULTS, "cancelled", "recycled"))
    store_lookups: dict[str, int] = field(default_factory=lambda: _counts("hit", "miss"))
    store_errors: int = 0
    # Records sent to the workers of a cluster.
    records_sent: int = 0

    def restarted(self, reason: str) -> None:
        self.restarts[reason] += 1
        level = logging.WARNING if reason in _FAULTS else logging.DEBUG
        _log.log(level, "worker restarted", extra={"reason": reason})
