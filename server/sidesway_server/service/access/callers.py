"""The name of whoever makes a call."""

import re
from typing import Any

from sidesway_server.service.access.tokens import Tokens


def presented(metadata: Any) -> list[str]:
    """The values of a call's `authorization` metadata."""
    return [value for key, value in metadata or () if key == "authorization"]


def caller_name(context: Any, tokens: Tokens | None) -> str | None:
    """The token's name, or else the client certificate's, or else the token's line. None without either."""
    holder = None if tokens is None else tokens.check(presented(context.invocation_metadata()))
    if holder and holder.name:
        return holder.name
    return _certified_name(context.auth_context()) or (f"line-{holder.line}" if holder else None)


def _certified_name(properties: dict[str, list[bytes]]) -> str | None:
    """A mesh's certificates have no common name, but a URI among their alternative names."""
    for kind in ("x509_common_name", "x509_subject_alternative_name", "x509_subject"):
        if names := [name for name in properties.get(kind, ()) if name]:
            return re.sub(r"[^\w.@:/=, -]", "_", names[0].decode(errors="replace"))[:200]
    return None
