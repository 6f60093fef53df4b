"""The options that say whose report it is."""

from dataclasses import asdict, dataclass, replace
from typing import Annotated

from cyclopts import Group, Parameter

from sidesway.report.assessment import Circumstances


@Parameter(name="*", group=Group("Title block", sort_key=9))
@dataclass(frozen=True, kw_only=True)
class Signing:
    project: Annotated[str | None, Parameter(metavar="TEXT")] = None
    """The project, for the head of the report."""
    author: Annotated[str | None, Parameter(metavar="NAME")] = None
    """Who prepared it."""
    checker: Annotated[str | None, Parameter(metavar="NAME")] = None
    """Who checks it."""

    def on(self, circumstances: Circumstances) -> Circumstances:
        """With those that were given. Bytes of the command line that are not text are replaced."""
        given = {
            name: text.encode(errors="replace").decode() for name, text in asdict(self).items() if text is not None
        }
        return replace(circumstances, **given)


SIGNING = Signing()
