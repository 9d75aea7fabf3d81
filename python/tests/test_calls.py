import logging
import os
import random
import re
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import islice

import pytest
from support import ROOT, answer, ban, new_wallet, unique

from agent_trust_registry import RegistryError


@pytest.fixture
def site(proxy):
    """An origin that names no agent."""
    proxy.mood = answer(404)
    return proxy.url


def test_an_agent_earns_a_permission(client):
    agent = client.register_agent(name="Filer", provider="acme", config_hash="sha256:1", capabilities=["files.write"])
    assert (agent["provider"], agent["config_hash"], agent["capabilities"]) == ("acme", "sha256:1", ["files.write"])
    client.request("PUT", "/v1/policies/files.write", body={"required_tier": 1})
    decision = client.authorize(agent_id=agent["id"], action="files.write")
    assert (decision["allowed"], decision["required_tier"], decision["current_tier"]) == (False, 1, 0)
    assert "tier" in decision["reason"]

    made = [client.record_action(agent_id=agent["id"], action="files.read", result="success") for _ in range(12)]
    assert client.authorize(agent_id=agent["id"], action="files.write")["allowed"] is True
    trust = client.get_trust_breakdown(agent["id"])
    assert all(0 < trust[f"{part}_score"] <= 1 for part in ("composite", "identity", "config", "behavior"))
    receipts = client.get_receipts(agent["id"])
    assert receipts == made[::-1]
    assert (receipts[0]["action"], receipts[0]["result"]) == ("files.read", "success")
    assert receipts[0]["previous_hash"] == receipts[1]["receipt_hash"]


def test_lists_are_read_page_by_page(connect, proxy):
    client, agent_id = connect(), unique("a/b?c#d%é")
    for _ in range(101):
        client.record_action(agent_id, "read", "success")
    assert [receipt["sequence"] for receipt in client.get_receipts(agent_id)] == list(range(101, 0, -1))

    items = connect(proxy.url).paginate("/v1/agents/{id}/receipts", path_params={"id": agent_id}, query={"limit": 2})
    assert [receipt["sequence"] for receipt in islice(items, 3)] == [101, 100, 99]
    items.close()
    assert len(proxy.seen) == 2
    with pytest.raises(ValueError, match="no pages"):
        list(client.paginate("/v1/usage"))


def test_the_verdict_and_the_preflight_go_by_id_wallet_or_url(client, admin, site):
    for subject in ({"agent_id": new_wallet()}, {"wallet": new_wallet()}, {"url": site}):
        assert client.get_verdict(**subject)["verdict"]["level"] == "unknown"
        ban(admin, *subject.values())
        assert client.get_verdict(**subject)["verdict"]["reasons"][0]["code"] == "banned"
        assert client.preflight(**subject, amount_usd=Decimal("0.5"), new_payee=True)["decision"] == "block"


def test_an_outcome_is_found_where_it_was_reported(client, site):
    solana = "".join(random.choices("abcdefghijkABCDEFGH123456789", k=43))
    wallets = [{"wallet": wallet} for wallet in (new_wallet(), f"eip155:8453:{new_wallet()}", solana)]
    for subject in ({"agent_id": unique("a")}, *wallets, {"url": f"{site}/a?b"}):
        assert client.report_outcome(**subject, success=True)["event"]["event_type"] == "task_success"
        assert client.get_verdict(**subject)["verdict"]["level"] == "fair"
        event = client.report_outcome(**subject, success=False, event_type="failed_payment", details="Late")["event"]
        assert (event["kind"], event["details"]) == ("negative", "Late")
        assert client.get_verdict(**subject)["reliability"]["bad"] == pytest.approx(1, abs=0.01)
    for subject in ({}, {"agent_id": "a", "wallet": new_wallet()}):
        with pytest.raises(RegistryError, match="exactly one"):
            client.report_outcome(**subject, success=True)


def test_keys_that_a_user_chose_stay_as_they_are(client, admin):
    schema = {"cityName": {"max_length": 3, "minLength": 1}, "snake_key": [{"innerKey": None}]}
    tag = unique("tag")
    agent = client.register_agent(name="Forecaster", tags={tag}, input_schema=schema)
    [found] = client.search("forecaster", tags=[tag])
    assert (found["agent_id"], agent["input_schema"], found["input_schema"]) == (agent["id"], schema, schema)

    admin.request("PATCH", "/v1/admin/accounts/{id}", path_params=account_of(client), body={"plan": "starter"})
    entry = next(admin.paginate("/v1/admin/audit"))
    assert entry["details"]["body"] == {"plan": "starter"}
    assert "operationId" in client.request("GET", "/openapi.json")["paths"]["/v1/verdict"]["get"]


def account_of(client):
    return {"id": client.request("GET", "/v1/usage")["account_id"]}


def test_the_general_method_takes_nulls_times_files_and_text(client, admin):
    agent_id = client.register_agent(name="A", description="Old")["id"]
    changed = client.request("PATCH", "/v1/agents/{id}", path_params={"id": agent_id}, body={"description": None})
    assert "description" not in changed["agent"]

    then = datetime.now(UTC).replace(microsecond=0) - timedelta(days=1)
    event = {"agent_id": unique("a"), "kind": "neutral", "event_type": "seen", "occurred_at": then}
    assert datetime.fromisoformat(client.request("POST", "/v1/events", body=event)["event"]["created_at"]) == then
    assert event["agent_id"] in client.request("GET", "/v1/exports/events", query={"format": "csv", "to": None})

    file = f"source,agentId,kind,occurredAt\n{unique('s')},{agent_id},positive,2026-01-02\n"
    assert admin.request("POST", "/v1/admin/import", body=file, content_type="text/csv")["imported"] == 1


def test_a_misspelt_argument_is_pointed_out(client, caplog):
    with caplog.at_level(logging.WARNING, "agent_trust_registry"):
        client.register_agent(name="A", capabilites=["read"])
    assert "capabilites is not known" in caplog.text


def test_the_manuals_example(stack, key):
    page = (ROOT / "docs/guides/python.md").read_text()
    source, printed = re.search(r"```python\n(.*?)```\s+```text\n(.*?)```", page, re.DOTALL).groups()
    settings = {"API": stack["apiUrl"], "KEY": key, "PYTHONPATH": str(ROOT / "python/src")}
    assert subprocess.check_output([sys.executable, "-c", source], env=os.environ | settings, text=True) == printed
