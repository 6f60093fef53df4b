"""JSON that programs wrote: saved results, hazard curves, records and lists of them."""

import json
import re
from typing import Any

from sidesway.files.problems import Problem, quoted


def looks_like_json(text: str) -> bool:
    return text[:1000].lstrip().startswith("{")


def holds_json(text: str) -> bool:
    """Also a list. `[s] [g]` over a table is not one."""
    return bool(re.match(r'[\s\[]*\{\s*"|\s*\[[\s\[]*("|[-\d.eE]+\s*,)', text[:1000]))


def parse_json(text: str) -> dict[str, Any]:
    content = parse_any_json(text)
    if not isinstance(content, dict):
        raise Problem("its JSON is not an object with keys.")
    return content


def parse_any_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise Problem(
            f"not valid JSON ({error.msg}): it is damaged or cut short. Save it again.", error.lineno
        ) from None
    except (RecursionError, ValueError):
        raise Problem("its JSON is nested too deeply, or holds too long a number.") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise Problem(f"the key {quoted(key)} is given twice. Keep one.")
        content[key] = value
    return content
