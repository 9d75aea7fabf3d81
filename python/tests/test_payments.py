import asyncio
import base64
import contextlib
import json
import time
from concurrent.futures import ThreadPoolExecutor

import anyio
import httpx
import pytest
from support import answer, ban, forward, hang, lose_answer, new_key, new_wallet

from agent_trust_registry import AsyncTrustClient, PaymentRefused, RegistryError, TrustClient

USDC = {"network": "base", "asset": "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913"}


def refusal_of(client, **terms):
    with pytest.raises(PaymentRefused) as raised, client.payment(**terms):
        pytest.fail("The block ran")
    return raised.value


def statuses(client):
    return [payment["status"] for payment in client.paginate("/v1/payments")]


def sold(status, **receipt):
    headers = {"payment-response": base64.b64encode(json.dumps(receipt).encode())}
    return httpx.Response(status, headers=headers, request=httpx.Request("GET", "https://shop.invalid"))


def test_a_block_that_ends_is_a_delivery(connect, proxy):
    client = connect(proxy.url)
    with client.payment(url=proxy.url.replace("//", "//me:secret@") + "/a?key=secret", amount_usd=0.5) as payment:
        assert (payment.limit_usd, statuses(client)) == (1, ["open"])
    assert (payment.record["status"], payment.record["url"]) == ("delivered", f"{proxy.url}/a")
    assert b"secret" not in proxy.seen[0].body
    assert client.preflight(url=proxy.url)["limit_usd"] == 1.25
    with pytest.raises(RuntimeError, match="has ended"):
        payment.report(result="failed")


def test_an_exception_is_a_failure_and_is_passed_on(client):
    with pytest.raises(ZeroDivisionError), client.payment(wallet=new_wallet(), amount_usd=0.5) as payment:
        _ = 1 / 0
    assert (payment.record["result"], payment.record["charged"], payment.record["status"]) == ("failed", None, "open")


def test_a_refusal_has_its_code_and_the_limit(client, connect, admin):
    wallet = new_wallet()
    held = refusal_of(client, wallet=wallet, amount_usd=5)
    assert (held.code, held.decision, held.limit_usd) == ("over_limit", "review", 1)
    assert held.payment_id in held.detail
    ban(admin, wallet)
    barred = refusal_of(client, wallet=wallet, amount_usd=0.1, wait_for_review=600)
    assert (barred.code, barred.decision) == ("barred", "block")
    assert refusal_of(client, wallet=wallet, amount_usd=1, recipient=wallet).code == "invalid_request"
    assert refusal_of(connect(api_key="wrong"), wallet=wallet, amount_usd=1).status == 401


@pytest.mark.parametrize(
    ("response", "is_junk", "expected"),
    [
        (sold(200, success=True, transaction="0x12"), False, ("delivered", "delivered", "0x12")),
        (sold(200, success=True), True, ("failed", "lost", None)),
        (sold(500, success=True, transaction="not one"), False, ("failed", "lost", None)),
        (sold(402, success=False), False, ("rejected", "open", None)),
        (httpx.Response(503, headers={"x-payment-response": "?"}), False, ("failed", "open", None)),
    ],
)
def test_the_sellers_response_gives_the_outcome(client, response, is_junk, expected):
    with contextlib.suppress(ValueError), client.payment(wallet=new_wallet(), amount=100_000, **USDC) as payment:
        payment.observe(response)
        if is_junk:
            response.json()
    assert tuple(payment.record[name] for name in ("result", "status", "transaction")) == expected
    assert payment.record["http_status"] == response.status_code


def test_raise_for_status_gives_the_outcome_and_a_loss_pauses_the_seller(client):
    wallet = new_wallet()
    with pytest.raises(httpx.HTTPStatusError), client.payment(wallet=wallet, amount_usd=0.1):
        sold(404, success=True).raise_for_status()
    assert refusal_of(client, wallet=wallet, amount_usd=0.1).code == "paused"


def test_a_smaller_charge_earns_less(client):
    wallet = new_wallet()
    with client.payment(wallet=wallet, amount=800_000, **USDC) as payment:
        payment.observe(sold(200, success=True, amount="200000"))
    assert client.preflight(wallet=wallet)["limit_usd"] == 1.1


def test_what_the_caller_reports_stands(connect, proxy):
    client, wallet = connect(proxy.url), new_wallet()
    with contextlib.suppress(KeyError), client.payment(wallet=wallet, amount_usd=1) as payment:
        with pytest.raises(ValueError, match="not_sent"):
            payment.report(result="fine")
        with pytest.raises(TypeError, match="chargd"):
            payment.report(result="failed", chargd=True)
        payment.report(result="not_sent")
        raise KeyError
    assert payment.record["status"] == "not_charged"

    with client.payment(wallet=wallet, amount_usd=1) as payment:
        payment.authorization = {"payer": new_wallet(), "nonce": "spoiled", "valid_before": 1}
        payment.report(result="failed", charged=True)
    assert json.loads(proxy.seen[-2].body)["authorization"] == payment.authorization
    assert payment.record["status"] == "lost"


@pytest.mark.parametrize("verb", ["approve", "deny"])
def test_a_review_is_waited_for(connect, stack, key, verb):
    owner = TrustClient(stack["apiUrl"], key)
    spender = connect(api_key=owner.request("POST", "/v1/keys", body={"name": "Shopper", "scope": "pay"})["api_key"])
    terms = {"wallet": new_wallet(), "amount_usd": 5}

    def decide():
        for _ in range(600):
            for held in owner.paginate("/v1/payments", query={"status": "in_review"}):
                return owner.request("POST", f"/v1/payments/{held['id']}/{verb}")["payment"]["id"]
            time.sleep(0.1)

    with owner, ThreadPoolExecutor() as pool:
        decided = pool.submit(decide)
        if verb == "deny":
            refusal = refusal_of(spender, **terms, wait_for_review=60)
            assert (refusal.code, refusal.payment_id) == ("denied", decided.result())
        else:
            with spender.payment(**terms, wait_for_review=60) as payment:
                assert payment.record["approval_id"] == decided.result()


def test_a_review_that_nobody_decides_is_refused_in_the_end(client):
    assert refusal_of(client, wallet=new_wallet(), amount_usd=5, wait_for_review=0.2).decision == "review"


def test_with_no_answer_nothing_is_paid_and_the_hold_is_released(connect, proxy):
    client, proxy.moods = connect(proxy.url), [lose_answer, lose_answer]
    refusal = refusal_of(client, wallet=new_wallet(), amount_usd=1)
    assert (refusal.code, refusal.limit_usd, statuses(client)) == ("no_answer", None, ["open"])
    client.flush()
    assert statuses(client) == ["not_charged"]


def test_an_outcome_that_is_owed_comes_before_the_sellers_next_payment(connect, proxy):
    client, wallet = connect(proxy.url, retries=0), new_wallet()
    with client.payment(wallet=wallet, amount_usd=0.5) as payment:
        payment.report(result="failed", charged=True)
        proxy.mood = lambda handler: (answer(503) if handler.path.endswith("/outcome") else forward)(handler)
    assert refusal_of(client, wallet=wallet, amount_usd=0.1).code == "no_answer"
    with pytest.raises(RegistryError):
        client.flush()
    with client.payment(wallet=new_wallet(), amount_usd=0.1):
        proxy.mood = forward
    assert refusal_of(client, wallet=wallet, amount_usd=0.1).code == "paused"


def test_closing_sends_what_is_owed(connect, proxy):
    client = connect(proxy.url, retries=0)
    with client.payment(wallet=new_wallet(), amount_usd=0.5):
        proxy.moods = [answer(503)]
    assert statuses(connect()) == ["open"]
    client.close()
    assert statuses(connect()) == ["delivered"]


def test_a_cancelled_task_records_its_payment(proxy, key):
    async def main():
        async with AsyncTrustClient(proxy.url, key) as client:

            async def pay(then):
                async with client.payment(wallet=new_wallet(), amount_usd=0.1):
                    then()
                    await asyncio.Event().wait()

            with anyio.CancelScope() as scope:
                await pay(scope.cancel)
            task = asyncio.create_task(pay(lambda: task.cancel()))
            await asyncio.wait([task])

            loop = asyncio.get_running_loop()
            proxy.moods = [lambda handler: (handler.pass_on(), loop.call_soon_threadsafe(task.cancel), hang(handler))]
            task = asyncio.create_task(pay(pytest.fail))
            await asyncio.wait([task])
            assert task.cancelled()
            await client.flush()
            return [payment["result"] async for payment in client.paginate("/v1/payments")]

    assert asyncio.run(main()) == ["not_sent", "failed", "failed"]


def test_payments_at_once_stay_within_the_limit(stack, admin):
    async def main(client, wallet):
        decided = asyncio.Barrier(10)

        async def pay():
            try:
                async with client.payment(wallet=wallet, amount_usd=0.25):
                    await decided.wait()
                    return "paid"
            except PaymentRefused as refusal:
                await decided.wait()
                return refusal.code

        async with client:
            return await asyncio.gather(*(pay() for _ in range(10)))

    results = asyncio.run(main(AsyncTrustClient(stack["apiUrl"], new_key(admin)), new_wallet()))
    assert sorted(results) == ["over_limit"] * 6 + ["paid"] * 4
