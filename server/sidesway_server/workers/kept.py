"""The models and records that a worker keeps, so that they need not be sent again."""

from collections import OrderedDict
from collections.abc import Mapping


class Kept:
    """The digests of what is kept, up to a total weight. The least recently used go first."""

    def __init__(self, most_weight: int) -> None:
        self._most_weight = most_weight
        self._weights: OrderedDict[str, int] = OrderedDict()
        self._total = 0

    def __contains__(self, digest: str) -> bool:
        return digest in self._weights

    def use(self, weights: Mapping[str, int]) -> list[str]:
        """Keeps all of these, whatever they weigh. Returns the digests that make way."""
        for digest, weight in weights.items():
            self._total += weight - self._weights.pop(digest, 0)
            self._weights[digest] = weight
        dropped = []
        while self._total > self._most_weight and len(self._weights) > len(weights):
            digest, weight = self._weights.popitem(last=False)
            self._total -= weight
            dropped.append(digest)
        return dropped
