"""What is known of how a payment went."""

import base64
import json
import re
from typing import Any, Unpack, get_args

import httpx

from ._json import encoded, given
from .types import Payment, PaymentAnswer, PaymentOutcome, PaymentOutcomeAuthorization, PaymentResult


class HeldPayment:
    """A payment that the registry has allowed. What it is told in the `with` block is recorded when that ends."""

    def __init__(self, answer: PaymentAnswer) -> None:
        self.id = answer["payment"]["id"]
        self.limit_usd = answer["limit_usd"]
        self.verdict = answer["verdict"]
        self.record: Payment = answer["payment"]
        """As the registry last showed it, which after the block is with its outcome."""
        self.authorization: PaymentOutcomeAuthorization | None = None
        """Set it to what was signed by EIP-3009, so that the chain can tell whether a failed payment was charged."""
        self._seen: dict[str, Any] = {}
        self._told: dict[str, Any] = {}
        self._has_ended = False

    def observe(self, response: httpx.Response) -> None:
        """Takes the outcome from the seller's status and x402 receipt. A later exception still makes it a failure."""
        self._require_open()
        status = response.status_code
        result = "failed" if status >= 500 else "delivered" if 200 <= status < 300 else "rejected"
        self._seen = {"result": result, "http_status": status, **_receipt_in(response, self.record)}

    def report(self, **outcome: Unpack[PaymentOutcome]) -> None:
        """Says how it went, whatever happens next in the block."""
        self._require_open()
        if unknown := outcome.keys() - PaymentOutcome.__annotations__.keys():
            raise TypeError(f"report() takes {', '.join(PaymentOutcome.__annotations__)}, and not {min(unknown)}")
        if outcome.get("result") not in get_args(PaymentResult):
            raise ValueError(f"result must be one of {', '.join(get_args(PaymentResult))}")
        encoded(outcome)  # Fails here, and not on the way out of the block.
        self._told = given(outcome)

    def _require_open(self) -> None:
        if self._has_ended:
            raise RuntimeError(f"{self.id} has ended. Correct it with POST /v1/payments/{self.id}/outcome")

    def _end(self, error: BaseException | None) -> dict[str, Any]:
        if isinstance(error, httpx.HTTPStatusError) and not self._seen:
            self.observe(error.response)
        self._has_ended = True
        result = self._seen.get("result", "delivered")
        result = "failed" if error is not None and result == "delivered" else result
        return given({**self._seen, "result": result, "authorization": self.authorization, **self._told})


def _receipt_in(response: httpx.Response, held: Payment) -> dict[str, Any]:
    """Whatever a seller could have spoiled is left out unless it is well formed."""
    header = response.headers.get("payment-response") or response.headers.get("x-payment-response") or ""
    try:
        receipt = json.loads(base64.b64decode(header))
    except (ValueError, RecursionError):
        return {}
    if not isinstance(receipt, dict):
        return {}
    told: dict[str, Any] = {}
    if re.fullmatch(r"[-.:+/=\w]{1,256}", str(receipt.get("transaction") or ""), re.ASCII):
        told["transaction"] = str(receipt["transaction"])
    # A seller that denies the charge can still settle. Only the chain can say that it did not.
    if receipt.get("success") is not True:
        return told
    # Batch settlement has this request's share in `extra`.
    extra = receipt.get("extra")
    units = str(
        extra["chargedAmount"] if isinstance(extra, dict) and "chargedAmount" in extra else receipt.get("amount")
    )
    if re.fullmatch(r"[0-9]{1,78}", units) and held["amount_usd"] and int(units) < int(held["amount"] or 0):
        told["amount_usd"] = round(held["amount_usd"] * 1e6) * int(units) // int(held["amount"] or 1) / 1e6
    return {**told, "charged": True}
