"""One call of the API: its address, its tries and the reading of its answer."""

import logging
import random
import re
import uuid
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, Self
from urllib.parse import quote

import httpx

from ._errors import RegistryError
from ._flows import Flow, Pause, Send
from ._json import encoded, query_of, renamed

log = logging.getLogger("agent_trust_registry")

_FIRST_PAUSE = 0.25
_PASSING_FAULTS = (502, 503, 504)
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)


@dataclass(frozen=True)
class Call:
    method: str
    path: str
    query: Mapping[str, Any] = field(default_factory=dict)
    body: Any = None
    file: tuple[bytes, str] | None = None
    """Its bytes and its content type."""
    idempotency_key: str = field(default_factory=lambda: str(uuid.uuid4()))

    def under(self, idempotency_key: str | None) -> Self:
        return self if idempotency_key is None else replace(self, idempotency_key=idempotency_key)


def filled(path: str, values: Mapping[str, object]) -> str:
    """The path with each `{name}` replaced by its value, percent-encoded."""

    def segment(match: re.Match[str]) -> str:
        value = values.get(match[1])
        # A URL would take dots for steps between folders, and reach another route.
        if value in (None, "", ".", ".."):
            raise ValueError(f"{match[1]} in {path} cannot be {value!r}")
        return quote(str(value), safe="")

    if not path.startswith("/"):
        raise ValueError(f"A path starts with a slash, as /v1/usage does, and {path!r} does not")
    return re.sub(r"\{(\w+)\}", segment, path)


@dataclass(frozen=True)
class Connection:
    url: str
    api_key: str | None = field(repr=False)
    signer: httpx.Auth | None
    timeout: float
    retries: int
    max_wait: float

    def __post_init__(self) -> None:
        if not re.match(r"https?://[^/]", self.url, re.IGNORECASE):
            raise ValueError(f"Expected the registry's URL, such as http://127.0.0.1:8080, and not {self.url!r}")
        # httpx would put the key into its error message.
        if self.api_key is not None and not re.fullmatch(r"[!-~]([ -~]*[!-~])?", self.api_key):
            raise ValueError("api_key is empty, or has a character that no key has")
        if not (self.timeout > 0 and self.retries >= 0 and self.max_wait >= 0):
            raise ValueError("timeout must be above 0, and neither retries nor max_wait can be negative")

    def hasty(self) -> Self:
        """For what a payment waits for."""
        return replace(self, retries=min(self.retries, 1), max_wait=min(self.max_wait, 1))

    def send(self, call: Call) -> Flow[Any]:
        """Gives the answer, after as many tries as are allowed."""
        step, attempt, may_have_happened = self._step(call), 0, False
        while True:
            try:
                return _answer_in((yield step), call)
            except RegistryError as refusal:
                error = refusal
            except (httpx.RequestError, TimeoutError) as cause:
                why = str(cause) or f"nothing whole came within {self.timeout:g} s"
                error = RegistryError("no_answer", f"{step.url.netloc.decode()} did not answer: {why}")
                error.__cause__ = cause

            is_refusal = error.status is not None and 300 <= error.status < 500
            may_have_happened |= not is_refusal and not isinstance(error.__cause__, _NEVER_SENT)
            is_passing = error.status is None or error.status < 300 or error.status in _PASSING_FAULTS
            # The server cannot tell a repeat of a file from a new one.
            may_repeat = error.status == 429 or (is_passing and call.file is None)
            # The random part keeps many clients from coming back at once.
            backoff = _FIRST_PAUSE * 2**attempt * random.uniform(0.5, 1)
            wait = backoff if error.retry_after is None else error.retry_after
            if not may_repeat or attempt >= self.retries or wait > self.max_wait:
                error.idempotency_key = step.headers.get("idempotency-key") if may_have_happened else None
                raise error
            attempt += 1
            yield Pause(wait)

    def heed(self, call: Call) -> Flow[Any]:
        """Like `send`, and logs the answer's warnings, such as that of a misspelt argument."""
        answer = yield from self.send(call)
        if not isinstance(answer, dict):
            raise RegistryError("unexpected_answer", f"{self.url} answered with no JSON object. Is it the registry?")
        for warning in answer.get("warnings", []):
            log.warning("%s %s: %s", call.method, call.path, warning)
        return answer

    def _step(self, call: Call) -> Send:
        headers = {} if self.api_key is None else {"x-api-key": self.api_key}
        if call.method != "GET" and call.file is None:
            headers["idempotency-key"] = call.idempotency_key
        content = None
        if call.file is not None:
            content, headers["content-type"] = call.file
        elif call.body is not None:
            content, headers["content-type"] = encoded(call.body), "application/json"
        url = httpx.URL(self.url.rstrip("/") + call.path)
        if query := query_of(call.query):
            url = url.copy_merge_params(query)
        return Send(call.method, url, headers, content, self.timeout, self.signer)


def _answer_in(response: httpx.Response, call: Call) -> Any:
    if not response.is_success:
        raise _refusal_in(response)
    if not response.headers.get("content-type", "").startswith("application/json"):
        return response.text
    try:
        answer = response.json()
    except ValueError:
        raise RegistryError("unexpected_answer", "The answer is not valid JSON", status=response.status_code) from None
    # The OpenAPI document and the key set follow standards of their own.
    return answer if call.path in ("/openapi.json", "/.well-known/jwks.json") else renamed(answer)


def _refusal_in(response: httpx.Response) -> RegistryError:
    """A proxy in front of the server may answer with anything."""
    try:
        problem = renamed(response.json())
    except ValueError:
        problem = None
    if not isinstance(problem, dict) or not isinstance(problem.get("code"), str):
        moved = f", and points to {response.headers['location']}" if response.has_redirect_location else ""
        problem = {"code": "unexpected_answer", "detail": f"The server answered {response.status_code}{moved}"}
    return RegistryError(
        problem["code"],
        str(problem.get("detail", "")),
        status=response.status_code,
        problem=problem,
        retry_after=_seconds_in(response.headers.get("retry-after", "")),
        request_id=response.headers.get("x-request-id"),
    )


def _seconds_in(retry_after: str) -> float | None:
    """The header has seconds or a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        time = parsedate_to_datetime(retry_after)
    except ValueError:
        return None
    return max(0, (time.replace(tzinfo=time.tzinfo or UTC) - datetime.now(UTC)).total_seconds())
