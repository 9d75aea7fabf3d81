from collections.abc import Mapping
from typing import Any, Literal


class RegistryError(Exception):
    """A call did not succeed. Branch on `code`, which is the problem's, or `no_answer` if no whole answer came."""

    def __init__(
        self,
        code: str,
        detail: str,
        *,
        status: int | None = None,
        problem: Mapping[str, Any] | None = None,
        retry_after: float | None = None,
        request_id: str | None = None,
    ) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail
        self.status = status
        self.problem = dict(problem or {})
        """The whole answer, with such further members as `errors` or `upgrade_to`."""
        self.retry_after = retry_after
        """In seconds."""
        self.request_id = request_id
        self.idempotency_key: str | None = None
        """Set if a write may have happened all the same. Repeat it under this key to be sure."""

    def __str__(self) -> str:
        return f"{self.code}: {self.detail}"

    @property
    def is_final(self) -> bool:
        """Whether the registry has refused the request, and would refuse it again."""
        return self.status is not None and 300 <= self.status < 500 and self.status not in (408, 429)


class PaymentRefused(RegistryError):
    """A payment must not be made. `limit_usd` and `payment_id` are None unless the registry decided on it."""

    def __init__(
        self,
        code: str,
        detail: str,
        *,
        decision: Literal["block", "review"] = "block",
        limit_usd: float | None = None,
        payment_id: str | None = None,
        **answer: Any,
    ) -> None:
        super().__init__(code, detail, **answer)
        self.decision = decision
        """On `review`, a person can approve the payment by its `payment_id`."""
        self.limit_usd = limit_usd
        self.payment_id = payment_id
