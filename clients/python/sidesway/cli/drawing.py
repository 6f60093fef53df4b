"""Drawing an assessment's plots while its later analyses run."""

from concurrent.futures import Future, ThreadPoolExecutor
from importlib import import_module
from typing import Self

from sidesway.report.assessment import Assessment
from sidesway.report.contents import plots
from sidesway.report.units import Units


class Drawing:
    """One thread draws every plot, since matplotlib's style is global."""

    def __init__(self, units: Units) -> None:
        self._units = units
        self._thread = ThreadPoolExecutor(1, "sidesway-drawing")
        self._batches: list[Future[dict[str, bytes]]] = []

    def __enter__(self) -> Self:
        # The import is slow, and the server is not ready yet.
        self._thread.submit(import_module, "sidesway.report.figures")
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown(cancel_futures=True)

    def add(self, assessment: Assessment, analysis: str) -> None:
        """Starts on the plots of an analysis that has just ended."""
        self._batches.append(self._thread.submit(plots, assessment, self._units, analysis))

    def pictures(self) -> dict[str, bytes]:
        """Waits for them all. Of an analysis that ran twice, the later plots count."""
        return {name: picture for batch in self._batches for name, picture in batch.result().items()}
