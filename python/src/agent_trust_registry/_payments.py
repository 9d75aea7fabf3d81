"""Asks the registry to hold each payment's amount, and tells it how the payment ended."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from ._errors import PaymentRefused, RegistryError
from ._flows import Flow, Pause
from ._json import given
from ._outcomes import HeldPayment
from ._requests import Call, Connection, filled, log
from .types import Payment, PaymentAnswer, PaymentTerms

_REVIEW_POLL = 0.5
_MOST_PATH_LENGTH = 2000


@dataclass(frozen=True, eq=False)
class _Report:
    about: frozenset[str]
    """The origin, the wallet and the agent that it bears on."""
    send: Callable[[Connection], Flow[None]]
    """It must be safe to repeat."""


class Payments:
    """One client's payments. A report that does not get through is kept, and sent again at the next chance."""

    def __init__(self, connection: Connection) -> None:
        self._patient, self._hasty = connection, connection.hasty()
        self._owed: set[_Report] = set()

    def begin(self, terms: PaymentTerms, wait_for_review: float) -> Flow[HeldPayment]:
        body, deadline = _body_of(terms), time.monotonic() + wait_for_review
        try:
            yield from self._catch_up(_names_in(terms))
            while True:
                answer = yield from self._ask(body, _names_in(terms))
                if answer["decision"] == "allow":
                    return HeldPayment(answer)
                status = yield from self._review(answer["payment"], deadline)
                if status != "approved":
                    break
        except RegistryError as error:
            if error.status is not None and 400 <= error.status < 500:
                answered = {name: vars(error)[name] for name in ("status", "problem", "retry_after", "request_id")}
                raise PaymentRefused(error.code, error.detail, **answered) from error
            raise PaymentRefused(
                "no_answer", f"The registry gave no decision, so do not pay. {error.detail}"
            ) from error
        raise _refusal_of(answer, is_denied=status == "denied")

    def end(self, held: HeldPayment, terms: PaymentTerms, error: BaseException | None) -> Flow[None]:
        """The money is spent by now, so a report that fails must not look like a payment that failed."""
        outcome = held._end(error)
        whole, bare = _outcome_call(held.id, outcome), _outcome_call(held.id, _essentials_of(outcome))

        def send(connection: Connection) -> Flow[None]:
            try:
                held.record = (yield from connection.heed(whole))["payment"]
            except RegistryError as refusal:
                if refusal.status != 400 or bare.body == whole.body:
                    raise
                log.error("The outcome of %s is recorded without its details: %s", held.id, refusal)
                held.record = (yield from connection.heed(bare))["payment"]

        yield from self._deliver(_Report(_names_in(terms), send), self._hasty)

    def flush(self) -> Flow[RegistryError | None]:
        """Sends all that is owed. Gives the error that stopped it, if one did."""
        for report in list(self._owed):
            if self._take(report) and (error := (yield from self._deliver(report, self._patient))):
                return error
        return None

    def _catch_up(self, names: frozenset[str]) -> Flow[None]:
        """A seller's limit depends on its last outcomes, so it is not paid again until those are in."""
        for report in sorted(self._owed.copy(), key=lambda report: report.about.isdisjoint(names)):
            if self._take(report) and (error := (yield from self._deliver(report, self._hasty))):
                if report.about.isdisjoint(names):
                    return
                raise error

    def _take(self, report: _Report) -> bool:
        """False if another thread or task has taken it."""
        try:
            self._owed.remove(report)
        except KeyError:
            return False
        return True

    def _deliver(self, report: _Report, connection: Connection) -> Flow[RegistryError | None]:
        """Gives the error if the report is still owed."""
        try:
            yield from report.send(connection)
        except RegistryError as error:
            if not error.is_final:
                log.warning("A payment's outcome is not recorded yet, and will be sent again: %s", error)
                self._owed.add(report)
                return error
            log.error("The registry refused a payment's outcome: %s", error)
        except BaseException:
            self._owed.add(report)
            raise
        return None

    def _ask(self, body: dict[str, Any], names: frozenset[str]) -> Flow[PaymentAnswer]:
        asking = Call("POST", "/v1/payments", body=body)

        def release(connection: Connection) -> Flow[None]:
            """An ask whose answer was lost may hold money. A repeat under its key finds the hold, to end it."""
            found = yield from connection.heed(asking)
            if found["decision"] == "allow":
                ending = _outcome_call(found["payment"]["id"], {"result": "not_sent"})
                yield from connection.heed(ending.under(f"{asking.idempotency_key} released"))

        try:
            answer: PaymentAnswer = yield from self._hasty.heed(asking)
        except BaseException as error:
            is_interrupted = not isinstance(error, Exception)
            if is_interrupted or (isinstance(error, RegistryError) and error.idempotency_key):
                self._owed.add(_Report(names, release))
            raise
        return answer

    def _review(self, payment: Payment, deadline: float) -> Flow[str]:
        """Waits for a person, and gives the status that the payment then has."""
        status, reading = payment["status"], Call("GET", filled("/v1/payments/{id}", {"id": payment["id"]}))
        while status == "in_review" and (left := deadline - time.monotonic()) > 0:
            yield Pause(min(_REVIEW_POLL, left))
            try:
                status = (yield from self._hasty.heed(reading))["payment"]["status"]
            except RegistryError as error:
                if error.is_final:
                    raise
                log.warning("The review of %s could not be read: %s", payment["id"], error)
        return status


def _outcome_call(payment_id: str, outcome: dict[str, Any]) -> Call:
    return Call("POST", filled("/v1/payments/{id}/outcome", {"id": payment_id}), body=outcome)


def _essentials_of(outcome: dict[str, Any]) -> dict[str, Any]:
    return {name: outcome[name] for name in ("result", "charged") if name in outcome}


def _without_secrets(url: object) -> str:
    """A URL's query and password are no concern of the registry."""
    parts = urlsplit(str(url))
    host = parts.netloc.rpartition("@")[2]
    return parts._replace(netloc=host, path=parts.path[:_MOST_PATH_LENGTH], query="", fragment="").geturl()


def _body_of(terms: PaymentTerms) -> dict[str, Any]:
    body = given(terms)
    if "url" in body:
        body["url"] = _without_secrets(body["url"])
    if isinstance(body.get("via"), list | tuple):
        body["via"] = [_without_secrets(url) for url in body["via"]]
    # The server could not read a large number exactly.
    if isinstance(body.get("amount"), int):
        body["amount"] = str(body["amount"])
    return body


def _names_in(terms: PaymentTerms) -> frozenset[str]:
    names = (urlsplit(str(terms.get("url") or "")).hostname, terms.get("wallet"), terms.get("agent_id"))
    return frozenset(str(name).lower() for name in names if name)


def _refusal_of(answer: PaymentAnswer, *, is_denied: bool) -> PaymentRefused:
    payment_id, reasons, limit = answer["payment"]["id"], answer["reasons"], answer["limit_usd"]
    if is_denied:
        return PaymentRefused("denied", f"A person has denied {payment_id}.", limit_usd=limit, payment_id=payment_id)
    is_held = answer["decision"] == "review"
    lead = f"The registry holds this payment for review, as {payment_id}." if is_held else "The registry stopped it."
    return PaymentRefused(
        reasons[0]["code"] if reasons else answer["decision"],
        " ".join([lead, *(reason["text"] for reason in reasons)]),
        decision="review" if is_held else "block",
        limit_usd=limit,
        payment_id=payment_id,
    )
