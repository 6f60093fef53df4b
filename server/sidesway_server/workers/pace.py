"""How many runs make a batch, and how many of a cluster's workers one IDA can keep busy."""

from dataclasses import dataclass
from math import ceil, sqrt

# About what it costs the server and Dask's scheduler, which take one batch at a time, to hand one out and take it back.
HANDLING_S = 0.01
# How long a batch should last. Longer ones cost less, and keep others waiting.
_BATCH_S = 0.3
_MOST_RUNS = 32
_LEAST_WORKERS = 32
# Until a run has ended, its length is not known.
_FIRST_WORKERS = 100
# The mean follows about so many of the latest runs.
_MEMORY = 16


@dataclass
class Pace:
    """The length of one caller's runs on one engine."""

    remote: bool = True
    runs: int = 0
    seconds: float = 0.0

    def note(self, seconds: float) -> None:
        if self.runs == _MEMORY:
            self.runs, self.seconds = self.runs - 1, self.seconds - self._mean()
        self.runs += 1
        self.seconds += seconds

    def _mean(self) -> float:
        return max(self.seconds / self.runs, 1e-6)

    def workers(self) -> int:
        """Past this many, batches queue to be handled, and runs made ahead of turn delay those that are needed."""
        return max(_LEAST_WORKERS, round(self._mean() / HANDLING_S)) if self.runs else _FIRST_WORKERS

    def full_batch(self) -> int:
        return min(max(int(_BATCH_S / self._mean()), 1), _MOST_RUNS) if self.runs else 1

    def batches(self, workers: int) -> int:
        """How many keep these workers busy: one each, and enough waiting that none idles while results are read."""
        return 2 * workers if self.remote else workers + ceil(workers / 2)

    def batch(self, asked: int, workers: int) -> int:
        """The size of the next batch, with `asked` runs waiting or executing. Few runs are spread thinly."""
        share = ceil(asked / self.batches(workers))
        if self.remote and self.runs:
            # Any thinner, and handling the batches would take longer than running them.
            share = max(share, round(sqrt(asked * HANDLING_S / (2 * self._mean()))))
        return min(share, self.full_batch())
