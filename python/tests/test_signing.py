import os
import re

import httpx
import pytest
from joserfc.jwk import ECKey, OKPKey
from support import ROOT, lose_answer, running

from agent_trust_registry import TrustClient
from agent_trust_registry.signing import AgentSigner, generate_agent_key

CURVES = {"Ed25519": OKPKey, "P-256": ECKey}


@pytest.fixture(scope="module")
def gates(stack):
    """Apps behind the TypeScript SDK's `requireAgent`, on Hono and on Express."""
    with running(["test/support/serve-gated-apps.ts", stack["apiUrl"]], {}, until="Serving") as line:
        yield line.split()[1:]


@pytest.fixture(params=CURVES)
def agent(request, admin, stack):
    private_key = generate_agent_key(request.param)
    agent_id = admin.register_agent(name="Signer", public_key=AgentSigner(private_key).public_key)["id"]
    signer = AgentSigner(CURVES[request.param].import_key(private_key).as_pem(private=True).decode(), agent_id)
    with TrustClient(stack["apiUrl"], signer=signer) as client:
        client.request("POST", "/v1/agents/{id}/key/bind", path_params={"id": agent_id})
    return agent_id, signer


def test_the_middleware_accepts_what_is_signed(gates, agent):
    agent_id, signer = agent
    with httpx.Client(auth=signer) as http:
        for gate in gates:
            for target in ("", "/a b/é/%2F?q=a+b&r='ü'%20", "/?", "/a?b?c#d"):
                assert http.get(gate + target).json()["agent"]["agentId"] == agent_id, target
            assert http.post(gate, json={"city": "Zürich"}).json()["body"] == {"city": "Zürich"}
            assert http.delete(f"{gate}/a").status_code == 200


def test_the_middleware_refuses_what_was_changed_or_sent_before(gates, agent):
    (agent_id, signer), url = agent, f"{gates[0]}/a?b=1"
    headers = signer.headers_for("post", url, b"{}")
    impostor = AgentSigner(generate_agent_key(), agent_id).headers_for("POST", url, b"{}")
    with httpx.Client() as http:
        sent = [(url, b"[]"), (f"{url}0", b"{}"), (url, b"{}"), (url, b"{}")]
        codes = [http.post(to, content=body, headers=headers).json().get("code") for to, body in sent]
        assert codes == ["digest_mismatch", "signature_invalid", None, "nonce_reused"]
        assert http.post(url, content=b"{}", headers=impostor).status_code == 401


def test_each_try_is_signed_anew(connect, proxy):
    private_key = generate_agent_key()
    agent = connect().register_agent(name="Signer", public_key=AgentSigner(private_key).public_key)
    signer, proxy.moods = AgentSigner(private_key, agent["id"]), [lose_answer]
    connect(proxy.url, None, signer=signer).request("POST", "/v1/agents/{id}/key/bind", path_params=agent)
    assert len({seen.headers["signature"] for seen in proxy.seen}) == 2
    assert agent["key"]["key_id"] == signer.key_id


def test_the_manuals_signer_gets_through(gates, stack, admin, monkeypatch):
    source = re.findall(r"```python\n(.*?)```", (ROOT / "docs/guides/python.md").read_text(), re.DOTALL)[1]
    monkeypatch.setenv("API", stack["apiUrl"])
    names = {"os": os, "TrustClient": TrustClient, "client": admin}
    assert "https://api.example.com" in source
    exec(source.replace("https://api.example.com", gates[0]), names)
    assert names["response"].json()["agent"]["agentId"] == names["agent"]["id"]


def test_a_key_that_cannot_sign_is_refused():
    public_key = AgentSigner(generate_agent_key()).public_key
    for key in (public_key, "no key", {}, ECKey.generate_key("P-384").as_pem(private=True)):
        with pytest.raises(ValueError, match="Ed25519 or P-256 private key"):
            AgentSigner(key)
