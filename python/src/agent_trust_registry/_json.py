"""JSON as Python spells it. The server reads names in snake_case itself, so only its answers are renamed."""

import json
import re
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

VERBATIM = frozenset({"args", "claims", "details", "facts", "inputSchema", "metadata", "typedData"})
"""The fields whose inner keys a user or a standard has chosen."""

_WORD_START = re.compile(r"(?<=[a-z\d])(?=[A-Z])")


def snake_case(name: str) -> str:
    return _WORD_START.sub("_", name).lower()


def renamed(value: Any) -> Any:
    """An answer with its keys in snake_case."""
    if isinstance(value, list):
        return [renamed(item) for item in value]
    if not isinstance(value, dict) or "kty" in value:  # A JWK's names are its standard's.
        return value
    return {snake_case(key): item if key in VERBATIM else renamed(item) for key, item in value.items()}


def given(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Without the arguments that are None."""
    return {name: value for name, value in fields.items() if value is not None}


def encoded(body: Any) -> bytes:
    return json.dumps(body, default=_plain, allow_nan=False, separators=(",", ":")).encode()


def query_of(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value.isoformat() if isinstance(value, date) else value for name, value in given(fields).items()}


def _plain(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray):
        return list(value)
    raise TypeError(f"A {type(value).__name__} cannot be sent as JSON")
