import base64
import hmac
import json
import time
from collections.abc import Mapping
from typing import Any

from ._errors import RegistryError
from ._json import renamed

_STANDARD_PREFIX = "whsec_"
_HEADERS = ("webhook-id", "webhook-timestamp", "webhook-signature")


def verify_webhook(
    body: bytes | str, headers: Mapping[str, str], secret: str, *, tolerance: float = 300
) -> dict[str, Any]:
    """Gives a webhook's message if the registry sent it, and otherwise raises a `RegistryError`.

    Args:
        body: As it came, before anything has parsed it.
        secret: The webhook's, whether the registry made it or you chose it.
        tolerance: The seconds by which the message's time may differ from this clock.
    """
    if not isinstance(body, bytes | bytearray | str):
        raise TypeError("The signature is over the body as it came, so give its bytes and not the parsed JSON")
    key = _key_of(secret)
    named = {name.lower(): value for name, value in headers.items()}
    if missing := [name for name in _HEADERS if not named.get(name)]:
        raise RegistryError("signature_missing", f"The request has no {missing[0]} header")
    message_id, timestamp, signatures = (named[name] for name in _HEADERS)

    content = body.encode() if isinstance(body, str) else body
    signed = f"{message_id}.{timestamp}.".encode(errors="replace") + content
    expected = b"v1," + base64.b64encode(hmac.digest(key, signed, "sha256"))
    if not any(hmac.compare_digest(expected, one) for one in signatures.encode(errors="replace").split()):
        raise RegistryError("signature_invalid", "The signature is not this secret's, over this body")
    if not timestamp.isdecimal() or abs(time.time() - int(timestamp)) > tolerance:
        raise RegistryError("signature_expired", f"It was not signed within {tolerance:g} s of now. Check your clock.")
    message: dict[str, Any] = renamed(json.loads(content))
    return message


def _key_of(secret: str) -> bytes:
    is_standard = secret.startswith(_STANDARD_PREFIX)
    # The standard lets a secret leave out its padding.
    key = base64.b64decode(secret.removeprefix(_STANDARD_PREFIX) + "==") if is_standard else secret.encode()
    if not key:
        raise ValueError("The secret is empty, so anyone could sign")
    return key
