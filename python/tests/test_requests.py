import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate

import httpx
import pytest
from support import answer, drip, forward, hang, lose_answer, new_key, unique

from agent_trust_registry import AsyncTrustClient, RegistryError, TrustClient


def failure_of(call, *args, **kwargs):
    with pytest.raises(RegistryError) as raised:
        call(*args, **kwargs)
    return raised.value


def test_a_refusal_carries_the_problem(client, connect, admin):
    error = failure_of(client.record_action, "a", "read", "splendid")
    assert (error.status, error.code, error.problem["errors"][0]["field"]) == (400, "invalid_request", "result")
    assert (str(error), error.idempotency_key) == (f"invalid_request: {error.detail}", None)
    assert error.request_id
    assert vars(pickle.loads(pickle.dumps(error))) == vars(error)

    assert failure_of(connect(api_key=None).get_verdict, "a").code == "key_required"
    limited = connect(api_key=new_key(admin, plan="free", limits={"max_checks_per_month": 1}) + "\n")
    limited.get_verdict("a")
    assert "upgrade_to" in failure_of(limited.get_verdict, "a").problem


def test_a_write_whose_answer_is_lost_happens_once(connect, proxy):
    client, agent_id = connect(proxy.url), unique("a")
    proxy.moods = [lose_answer, answer(503), answer(200, b"{", {"content-type": "application/json"})]
    assert client.record_action(agent_id, "read", "success")["sequence"] == 1
    assert client.record_action(agent_id, "read", "success")["sequence"] == 2
    keys = [seen.headers["idempotency-key"] for seen in proxy.seen]
    assert [keys.count(key) for key in keys] == [4, 4, 4, 4, 1]


def test_a_write_that_was_given_up_can_be_repeated_under_its_key(connect, proxy):
    client, agent_id = connect(proxy.url, retries=0), unique("a")
    proxy.moods = [lose_answer]
    error = failure_of(client.record_action, agent_id, "read", "success")
    assert (error.code, error.status) == ("no_answer", None)
    client.record_action(agent_id, "read", "success", idempotency_key=error.idempotency_key)
    assert len(client.get_receipts(agent_id)) == 1


def test_retry_after_is_waited_for(connect, proxy):
    proxy.moods = [answer(429, headers={"retry-after": 1})]
    assert connect(proxy.url).get_verdict("a")["agent_id"] == "a"
    assert proxy.seen[1].at - proxy.seen[0].at >= 1


def test_a_long_retry_after_is_raised(connect, proxy):
    client = connect(proxy.url)
    for header in ("3600", formatdate(time.time() + 3600, usegmt=True), time.asctime(time.gmtime(time.time() + 3600))):
        proxy.moods = [answer(503, headers={"retry-after": header})]
        assert failure_of(client.get_verdict, "a").retry_after == pytest.approx(3600, abs=120)
    assert len(proxy.seen) == 3


def test_only_what_may_pass_is_repeated_and_only_so_often(connect, proxy):
    client = connect(proxy.url, retries=2)
    for status, tries in {429: 3, 502: 3, 504: 3, 500: 1, 404: 1}.items():
        proxy.seen, proxy.mood = [], answer(status, b"<html>", {"retry-after": 0})
        error = failure_of(client.get_verdict, "a")
        assert (error.code, error.status, len(proxy.seen)) == ("unexpected_answer", status, tries)

    proxy.seen, proxy.mood = [], answer(503)
    failure_of(client.request, "POST", "/v1/admin/import", body=b"a", content_type="text/csv")
    assert len(proxy.seen) == 1


@pytest.mark.parametrize("mood", [hang, drip])
def test_each_try_has_a_time_limit(connect, proxy, mood):
    client, proxy.mood = connect(proxy.url, timeout=0.3, retries=1), mood
    assert failure_of(client.get_verdict, "a").code == "no_answer"
    assert len(proxy.seen) == 2
    proxy.mood = forward
    assert client.request("GET", "/v1/usage", timeout=30)["plan"] == "pro"


def test_what_is_not_the_registry_is_named(connect, proxy):
    client = connect(proxy.url)
    proxy.moods = [answer(307, headers={"location": f"{proxy.url}/elsewhere"}), answer(200, b"<html>")]
    assert "/elsewhere" in failure_of(client.get_verdict, "a").detail
    assert "Is it the registry?" in failure_of(client.get_verdict, "a").detail
    assert len(proxy.seen) == 2


def test_bad_arguments_are_refused_before_any_request(connect, proxy):
    for fault, make in {
        "registry's URL": lambda: connect("localhost:8080"),
        "api_key is empty": lambda: connect(api_key=""),
        "timeout must": lambda: connect(timeout=0),
        "agent_id in .* cannot be '..'": lambda: connect(proxy.url).get_receipts(".."),
        "starts with a slash": lambda: connect(proxy.url).request("GET", f"{proxy.url}/v1/usage"),
        "Out of range": lambda: connect(proxy.url).preflight(agent_id="a", amount_usd=float("nan")),
    }.items():
        with pytest.raises(ValueError, match=fault):
            make()
    assert proxy.seen == []


def test_threads_share_a_client_and_its_owner_keeps_an_httpx_client(stack, key):
    agent_id = unique("a")
    with httpx.Client() as http:
        with TrustClient(stack["apiUrl"] + "/", key, http=http) as client, ThreadPoolExecutor(8) as pool:
            made = pool.map(lambda _: client.record_action(agent_id, "read", "success"), range(16))
            assert sorted(receipt["sequence"] for receipt in made) == list(range(1, 17))
        assert not http.is_closed
        with pytest.raises(TypeError, match="AsyncClient"):
            AsyncTrustClient(stack["apiUrl"], http=http)
