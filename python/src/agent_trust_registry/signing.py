"""Signs an agent's HTTP requests by RFC 9421, as `requireAgent` and the registry check them."""

import base64
import hashlib
import secrets
import time
from collections.abc import Generator, Mapping
from typing import Any, Literal, cast
from urllib.parse import quote

import httpx

from .types import NewAgentPublicKey

try:
    from joserfc.errors import JoseError
    from joserfc.jwk import ECKey, OKPKey
    from joserfc.jws import JWSRegistry
except ImportError as error:
    raise ImportError("Signing needs an extra: install agent-trust-registry[signing]") from error

__all__ = ["AgentSigner", "generate_agent_key"]

_ALGORITHMS = {"Ed25519": ("Ed25519", "ed25519"), "P-256": ("ES256", "ecdsa-p256-sha256")}
"""By curve, the names that JOSE and RFC 9421 have for one way to sign."""


def generate_agent_key(curve: Literal["Ed25519", "P-256"] = "Ed25519") -> dict[str, Any]:
    """A new private key as a JWK, which stays with the agent."""
    if curve not in _ALGORITHMS:
        raise ValueError(f"Expected Ed25519 or P-256, and not {curve!r}")
    key = OKPKey.generate_key("Ed25519") if curve == "Ed25519" else ECKey.generate_key(curve)
    return dict(key.as_dict(private=True))


class AgentSigner(httpx.Auth):
    """Give it as `auth` to httpx, or as `signer` to a client of the registry."""

    requires_request_body = True

    def __init__(
        self, private_key: Mapping[str, Any] | str | bytes, agent_id: str | None = None, *, life_seconds: int = 60
    ) -> None:
        """
        Args:
            private_key: Ed25519 or P-256, as a JWK or in PEM.
            agent_id: Named in every request. It is needed until the registry has seen one, which binds the key.
            life_seconds: How long a signature lasts. The registry takes 300 at most.
        """
        self._key = _read_key(private_key)
        self._agent_id, self._life_seconds = agent_id, life_seconds
        shown = self._key.as_dict(private=False)
        self.public_key = cast(
            NewAgentPublicKey, {name: shown[name] for name in ("kty", "crv", "x", "y") if name in shown}
        )
        """Goes into the agent's profile."""
        self.key_id = self._key.thumbprint()

    def headers_for(self, method: str, url: str | httpx.URL, body: bytes = b"") -> dict[str, str]:
        """The headers that sign one request, for any HTTP library. They work once, and for just this URL and body."""
        method, url = method.upper(), httpx.URL(url)
        headers = {} if self._agent_id is None else {"agent-id": quote(self._agent_id, safe="")}
        # Also for an empty body that may be sent, or a lenient verifier could be given one that was never signed.
        if body or method not in ("GET", "HEAD"):
            headers["content-digest"] = f"sha-256={_byte_sequence(hashlib.sha256(body).digest())}"
        path, _, query = url.raw_path.decode().partition("?")
        target = {"@method": method, "@authority": url.netloc.decode(), "@path": path, "@query": f"?{query}"}
        covered = {f'"{name}"': value for name, value in (target | headers).items()}

        jose_name, http_name = _ALGORITHMS[self._key.curve_name]
        created = int(time.time())
        parameters = (
            f"({' '.join(covered)});created={created};expires={created + int(self._life_seconds)}"
            f';keyid="{self.key_id}";alg="{http_name}";nonce="{secrets.token_urlsafe(32)}";tag="web-bot-auth"'
        )
        base = "\n".join(f"{name}: {value}" for name, value in (covered | {'"@signature-params"': parameters}).items())
        signature = JWSRegistry(algorithms=[jose_name]).get_alg(jose_name).sign(base.encode(), self._key)
        return headers | {"signature-input": f"sig1={parameters}", "signature": f"sig1={_byte_sequence(signature)}"}

    def auth_flow(self, request: httpx.Request) -> Generator[httpx.Request, httpx.Response, None]:
        request.headers.update(self.headers_for(request.method, request.url, request.content))
        yield request


def _byte_sequence(data: bytes) -> str:
    return f":{base64.b64encode(data).decode()}:"


def _read_key(given: Mapping[str, Any] | str | bytes) -> OKPKey | ECKey:
    value = dict(given) if isinstance(given, Mapping) else given.strip()
    for key_type in (OKPKey, ECKey):
        try:
            key = key_type.import_key(value)
            if key.is_private and key.curve_name in _ALGORITHMS:
                return key
        except (JoseError, KeyError, TypeError, ValueError):
            continue
    raise ValueError("Expected an Ed25519 or P-256 private key, as a JWK or in PEM with no password")
