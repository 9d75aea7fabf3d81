import queue

import pytest
from support import answer, unique

from agent_trust_registry import RegistryError, verify_webhook


@pytest.mark.parametrize("chosen", [{}, {"secret": "a secret that the owner chose"}])
def test_a_message_of_the_registry_is_verified(admin, proxy, chosen):
    arrived, agent_id = queue.Queue(), unique("zoë")
    proxy.mood = lambda handler: (answer(200)(handler), arrived.put(proxy.seen[-1]))
    made = admin.request(
        "POST", "/v1/webhooks", body={"url": proxy.url, "threshold": 45, "agent_ids": [agent_id], **chosen}
    )
    secret = chosen.get("secret") or made["secret"]
    admin.report_outcome(agent_id, success=False, event_type="api_key_leak")
    sent = arrived.get(timeout=60)

    message = verify_webhook(sent.body, {name.title(): value for name, value in sent.headers.items()}, secret)
    assert (message["type"], message["agent_id"], message["previous_score"]) == ("score.dropped", agent_id, 50)
    rotated = sent.headers | {"webhook-signature": f"v1,é {sent.headers['webhook-signature']}"}
    assert verify_webhook(sent.body.decode(), rotated, secret) == message

    for code, body, headers, other_secret, tolerance in [
        ("signature_invalid", sent.body + b" ", sent.headers, secret, 300),
        ("signature_invalid", sent.body, sent.headers | {"webhook-id": "msg_other"}, secret, 300),
        ("signature_invalid", sent.body, sent.headers | {"webhook-timestamp": "1"}, secret, 300),
        ("signature_invalid", sent.body, sent.headers, "whsec_b3RoZXI", 300),
        ("signature_missing", sent.body, {}, secret, 300),
        ("signature_expired", sent.body, sent.headers, secret, 0),
    ]:
        with pytest.raises(RegistryError, match=code):
            verify_webhook(body, headers, other_secret, tolerance=tolerance)


def test_a_mistake_of_the_receiver_is_named():
    with pytest.raises(TypeError, match="not the parsed JSON"):
        verify_webhook({"type": "score.dropped"}, {}, "secret")
    for secret in ("", "whsec_"):
        with pytest.raises(ValueError, match="empty"):
            verify_webhook(b"{}", {}, secret)
