"""The calls that both clients have."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack, cast

import httpx

from ._flows import Flow, Operation
from ._json import given
from ._pages import Pages
from ._payments import Payments
from ._requests import Call, Connection, filled
from .types import (
    Authorization,
    NewAgent,
    Preflight,
    PreflightQuestion,
    Receipt,
    ReceiptResult,
    RecordedOutcome,
    RegisteredAgent,
    SearchCriteria,
    SearchResult,
    TrustBreakdown,
    VerdictAnswer,
)

_SOLANA = "solana:5eykt4UsFv8P8NJdTREpY1vzqKqZKvdp"


class Operations:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._payments = Payments(connection)

    def _get(self, path: str, query: Mapping[str, Any] | None = None) -> Flow[Any]:
        return self._connection.heed(Call("GET", path, query or {}))

    def _post(self, path: str, fields: Mapping[str, Any], idempotency_key: str | None = None) -> Flow[Any]:
        return self._connection.heed(Call("POST", path, body=given(fields)).under(idempotency_key))

    @Operation
    def register_agent(
        self, *, idempotency_key: str | None = None, **profile: Unpack[NewAgent]
    ) -> Flow[RegisteredAgent]:
        """Makes an agent's profile, off chain. The answer has its `id`."""
        agent = (yield from self._post("/v1/agents", profile, idempotency_key))["agent"]
        return cast(RegisteredAgent, {"id": agent["agent_id"], **agent})

    @Operation
    def record_action(
        self, agent_id: str, action: str, result: ReceiptResult, *, idempotency_key: str | None = None
    ) -> Flow[Receipt]:
        """Records how an agent's action went in your system, and gives the receipt."""
        fields = {"agent_id": agent_id, "action": action, "result": result}
        return cast(Receipt, (yield from self._post("/v1/receipts", fields, idempotency_key))["receipt"])

    @Operation
    def authorize(self, agent_id: str, action: str) -> Flow[Authorization]:
        """Whether an agent may do something in your system. A refusal is an answer too, with `allowed` false."""
        return self._post("/v1/authorize", {"agent_id": agent_id, "action": action})

    @Operation
    def get_trust_breakdown(self, agent_id: str) -> Flow[TrustBreakdown]:
        """An agent's composite score with your account, its three parts and its tier."""
        return self._get(filled("/v1/agents/{agent_id}/trust", {"agent_id": agent_id}))

    @Operation
    def get_receipts(self, agent_id: str) -> Flow[list[Receipt]]:
        """All your receipts for an agent, the newest first. `paginate` reads only as many as you use."""
        pages = Pages(self._connection, filled("/v1/agents/{agent_id}/receipts", {"agent_id": agent_id}))
        receipts: list[Receipt] = []
        while pages.has_more:
            receipts += yield from pages.next()
        return receipts

    @Operation
    def get_verdict(
        self,
        agent_id: str | None = None,
        *,
        wallet: str | None = None,
        url: str | None = None,
        sign: bool | None = None,
        chain_id: int | None = None,
    ) -> Flow[VerdictAnswer]:
        """Whether to deal with an agent, and why. Give one of `agent_id`, `wallet` and `url`."""
        query = {"agent_id": agent_id, "wallet": wallet, "url": url, "sign": sign, "chain_id": chain_id}
        return self._get("/v1/verdict", query)

    @Operation
    def preflight(self, **question: Unpack[PreflightQuestion]) -> Flow[Preflight]:
        """Whether to go ahead with a payment. Unlike `payment`, it holds nothing."""
        return self._post("/v1/preflight", question)

    @Operation
    def report_outcome(
        self,
        agent_id: str | None = None,
        *,
        wallet: str | None = None,
        url: str | None = None,
        success: bool,
        event_type: str | None = None,
        details: str | None = None,
        idempotency_key: str | None = None,
    ) -> Flow[RecordedOutcome]:
        """Records how one dealing went. Give one of `agent_id`, `wallet` and `url`. Anyone can read `details`."""
        if not isinstance(success, bool):
            raise TypeError(f"success must be True or False, and not {success!r}")
        if agent_id is None or wallet is not None or url is not None:
            found = yield from self._get("/v1/verdict", {"agent_id": agent_id, "wallet": wallet, "url": url})
            # Of several agents none is to blame for another, so the wallet or the origin itself is.
            agent_id = found["agents"][0] if len(found["agents"]) == 1 else _own_id_of(wallet, url)
        kind, usual_type = ("positive", "task_success") if success else ("negative", "task_failure")
        event = {"agent_id": agent_id, "kind": kind, "event_type": event_type or usual_type, "details": details}
        return cast(RecordedOutcome, (yield from self._post("/v1/events", event, idempotency_key)))

    @Operation
    def search(self, query: str | None = None, **criteria: Unpack[SearchCriteria]) -> Flow[list[SearchResult]]:
        """The agents that suit a job, the best first, each with its verdict."""
        answer = yield from self._post("/v1/search", {"query": query, **criteria})
        return cast(list[SearchResult], answer["agents"])

    @Operation
    def request(
        self,
        method: str,
        path: str,
        *,
        path_params: Mapping[str, object] | None = None,
        query: Mapping[str, Any] | None = None,
        body: Any = None,
        content_type: str | None = None,
        idempotency_key: str | None = None,
        timeout: float | None = None,
    ) -> Flow[Any]:
        """Calls any route, by its path in the API reference. An answer that is not JSON comes as text.

        `body` is sent as JSON. With `content_type` it is a file's bytes or text, and is sent as it is.
        """
        call = Call(method.upper(), filled(path, path_params or {}), query or {}, body).under(idempotency_key)
        if content_type is not None:
            if not isinstance(body, bytes | str):
                raise TypeError(f"With content_type, body must be bytes or text, and not a {type(body).__name__}")
            call = replace(call, file=(body.encode() if isinstance(body, str) else body, content_type))
        return (self._connection if timeout is None else replace(self._connection, timeout=timeout)).send(call)

    @Operation
    def flush(self) -> Flow[None]:
        """Sends the outcomes of payments that the registry could not take at the time. Raises if it still cannot."""
        if error := (yield from self._payments.flush()):
            raise error


def _own_id_of(wallet: str | None, url: str | None) -> str:
    if wallet is None:
        host, _, port = httpx.URL(url or "").netloc.decode().partition(":")
        return f"did:web:{host.removesuffix('.')}{port and '%3A' + port}"
    if address := re.search(r"0x[\da-f]{40}", wallet, re.IGNORECASE):
        return address[0]
    name = wallet.strip() if ":" in wallet else f"{_SOLANA}:{wallet.strip()}"
    return name if name.lower().startswith("did:") else f"did:pkh:{name}"
