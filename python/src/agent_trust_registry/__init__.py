"""The client of Agent Trust Registry. Signing needs an extra, and is in `agent_trust_registry.signing`."""

from ._clients import AsyncTrustClient, TrustClient
from ._errors import PaymentRefused, RegistryError
from ._outcomes import HeldPayment
from ._webhooks import verify_webhook

__all__ = ["AsyncTrustClient", "HeldPayment", "PaymentRefused", "RegistryError", "TrustClient", "verify_webhook"]
