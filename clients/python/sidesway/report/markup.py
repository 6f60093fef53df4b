"""Filling the templates of pages that need no other file and no network. Every value is escaped."""

import base64
import hashlib
from collections.abc import Callable
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING, Any

from sidesway.report.wording import printable

if TYPE_CHECKING:
    import jinja2

_SCRIPT = "playback/player.js"


def _source(name: str) -> str:
    return (resources.files("sidesway.report") / name).read_text("utf-8")


@cache
def _environment() -> "jinja2.Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_source),
        autoescape=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    return environment


def fill(template: str, plain: Callable[[str], str] = str, **values: Any) -> str:
    """`plain` rewords the text of tables. A browser is told to run the player's script, by its digest, and no other."""
    from markupsafe import Markup

    script = _source(_SCRIPT)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return _environment().get_template(template).render(script=Markup(script), digest=digest, plain=plain, **values)
