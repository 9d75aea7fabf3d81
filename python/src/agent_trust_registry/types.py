"""Generated from the OpenAPI document by "npm run generate"."""

from typing import Any, Literal, NotRequired, TypedDict

VerdictLevel = Literal["barred", "poor", "caution", "unknown", "fair", "good"]
VerdictReasonCode = Literal[
    "banned",
    "suspended",
    "decommissioned",
    "no_delegation",
    "quarantined",
    "low_score",
    "failure_rate",
    "incident",
    "recent_failures",
    "no_evidence",
    "proven_record",
    "thin_record",
    "mixed_record",
    "no_such_token",
]
PaymentStatus = Literal[
    "open",
    "delivered",
    "lost",
    "not_charged",
    "unconfirmed",
    "refused",
    "in_review",
    "approved",
    "denied",
    "expired",
]
PaymentDecision = Literal["block", "review", "allow"]
PaymentReasonCode = Literal[
    "barred",
    "poor",
    "below_min_verdict",
    "paused",
    "over_budget",
    "over_limit",
    "over_daily_risk",
    "unknown_price",
    "stale",
    "new_seller",
    "good_seller",
    "known_seller",
    "own_limit",
    "approved",
]
PaymentResult = Literal["delivered", "failed", "rejected", "not_sent"]
PreflightDecision = Literal["allow", "review", "block"]
ShortScoreLevel = Literal["Very High", "High", "Medium", "Low", "Very Low"]
EventKind = Literal["positive", "neutral", "negative"]
NewAgentPrivateField = Literal[
    "publicKey",
    "owner",
    "owner.github",
    "owner.email",
    "name",
    "version",
    "description",
    "provider",
    "configHash",
    "capabilities",
    "endpoint",
    "intents",
    "tasks",
    "categories",
    "tags",
    "languages",
    "locationScope",
    "inputSchema",
]
PublicKeyCrv = Literal["Ed25519", "P-256"]
ReceiptResult = Literal["success", "failure", "violation"]
AuthorizationRequiredAutonomy = Literal["Intern", "Junior", "Senior", "Principal"]
SearchResultStatus = Literal["active", "quarantine"]


class VerdictReason(TypedDict):
    code: VerdictReasonCode
    text: str
    under: NotRequired[str]


class Verdict(TypedDict):
    level: VerdictLevel
    reasons: list[VerdictReason]


class Reliability(TypedDict):
    value: float
    low: float
    high: float
    good: float
    bad: float


class SignedVerdict(TypedDict):
    signer: str
    typed_data: dict[str, Any]
    signature: str


class VerdictAnswer(TypedDict):
    agent_id: str | None
    agents: NotRequired[list[str]]
    verdict: Verdict
    reliability: Reliability
    score: int
    signed: NotRequired[SignedVerdict | None]
    stale: bool


class PaymentReason(TypedDict):
    code: PaymentReasonCode
    text: str


class Payment(TypedDict):
    id: str
    status: PaymentStatus
    amount_usd: float | None
    spent_usd: float
    seller: str
    url: str | None
    wallet: str | None
    agent_id: str | None
    network: str | None
    asset: str | None
    amount: str | None
    key_id: str
    key_name: str | None
    decision: PaymentDecision
    reasons: list[PaymentReason]
    result: PaymentResult | None
    charged: bool | None
    http_status: int | None
    transaction: str | None
    approval_id: str | None
    used_by: str | None
    created_at: str
    expires_at: str | None
    ended_at: str | None


class PaymentAnswerReason(TypedDict):
    code: PaymentReasonCode
    text: str


class PaymentAnswer(TypedDict):
    payment: Payment
    decision: PaymentDecision
    limit_usd: float
    reasons: list[PaymentAnswerReason]
    paused_until: str | None
    verdict: Verdict


class PaymentTerms(TypedDict):
    url: NotRequired[str]
    wallet: NotRequired[str]
    agent_id: NotRequired[str]
    amount_usd: NotRequired[float | str]
    network: NotRequired[str]
    asset: NotRequired[str]
    amount: NotRequired[str | int]
    via: NotRequired[list[str]]
    recipients: NotRequired[list[str]]


class PaymentOutcomeAuthorization(TypedDict):
    payer: str
    nonce: str
    valid_before: str | int


class PaymentOutcome(TypedDict):
    result: PaymentResult
    charged: NotRequired[bool]
    http_status: NotRequired[int]
    amount_usd: NotRequired[float | str]
    transaction: NotRequired[str]
    authorization: NotRequired[PaymentOutcomeAuthorization]


class PreflightPolicyThresholds(TypedDict):
    block_below: int
    review_below: int


class PreflightPolicy(TypedDict):
    adjusted_score: int
    risk_penalty: int
    thresholds: PreflightPolicyThresholds


class Preflight(TypedDict):
    decision: PreflightDecision
    reason: str
    limit_usd: float
    policy: PreflightPolicy
    agent_id: str | None
    agents: NotRequired[list[str]]
    verdict: Verdict
    reliability: Reliability
    score: int
    stale: bool


class PreflightQuestion(TypedDict):
    agent_id: NotRequired[str]
    wallet: NotRequired[str]
    url: NotRequired[str]
    amount_usd: NotRequired[float]
    new_payee: NotRequired[bool]
    first_time_counterparty: NotRequired[bool]
    high_privilege_action: NotRequired[bool]
    exposes_api_keys: NotRequired[bool]
    min_verdict: NotRequired[VerdictLevel]


class Counts(TypedDict):
    source_weight: float
    own_side: bool
    text: str


class ShortScore(TypedDict):
    value: int
    level: ShortScoreLevel
    explanation: str


class Event(TypedDict):
    id: str
    agent_id: str
    kind: EventKind
    event_type: str
    details: str | None
    source_api_key: str | None
    created_at: str


class RecordedOutcome(TypedDict):
    counts: Counts
    score: ShortScore
    event: Event


class NewAgentOwner(TypedDict):
    email: NotRequired[str]
    github: NotRequired[str]


class NewAgentPublicKey(TypedDict):
    kty: str
    crv: NotRequired[str]
    x: NotRequired[str]
    y: NotRequired[str]
    d: NotRequired[str]


class ClaimProof(TypedDict):
    expires_at: int
    signature: str


class NewAgent(TypedDict):
    name: str
    version: NotRequired[str]
    description: NotRequired[str]
    provider: NotRequired[str]
    config_hash: NotRequired[str]
    capabilities: NotRequired[list[str]]
    endpoint: NotRequired[str]
    intents: NotRequired[list[str]]
    tasks: NotRequired[list[str]]
    categories: NotRequired[list[str]]
    tags: NotRequired[list[str]]
    languages: NotRequired[list[str]]
    location_scope: NotRequired[str]
    input_schema: NotRequired[dict[str, Any]]
    agent_id: NotRequired[str]
    owner: NotRequired[NewAgentOwner]
    public_key: NotRequired[str | NewAgentPublicKey]
    private_fields: NotRequired[list[NewAgentPrivateField]]
    proof: NotRequired[ClaimProof]


class RegisteredAgentOwner(TypedDict):
    email: NotRequired[str]
    email_verified: bool
    github: NotRequired[str]


class PublicKey(TypedDict):
    kty: str
    crv: PublicKeyCrv
    x: str
    y: NotRequired[str]


class RegisteredAgentKey(TypedDict):
    key_id: str
    bound: bool


class RegisteredAgent(TypedDict):
    id: str
    agent_id: str
    name: NotRequired[str]
    version: NotRequired[str]
    description: NotRequired[str]
    provider: NotRequired[str]
    config_hash: NotRequired[str]
    capabilities: NotRequired[list[str]]
    endpoint: NotRequired[str]
    intents: NotRequired[list[str]]
    tasks: NotRequired[list[str]]
    categories: NotRequired[list[str]]
    tags: NotRequired[list[str]]
    languages: NotRequired[list[str]]
    location_scope: NotRequired[str]
    input_schema: NotRequired[dict[str, Any]]
    owner: RegisteredAgentOwner
    public_key: NotRequired[PublicKey]
    proven: bool
    created_at: str
    updated_at: str
    key: RegisteredAgentKey
    private_fields: list[str]


class Receipt(TypedDict):
    id: str
    agent_id: str
    sequence: int
    action: str
    result: ReceiptResult
    timestamp: str
    previous_hash: str | None
    receipt_hash: str
    signature: str


class Authorization(TypedDict):
    allowed: bool
    agent_id: str
    action: str
    current_tier: int
    required_tier: int
    current_score: float
    required_score: float
    required_autonomy: AuthorizationRequiredAutonomy | None
    min_verdict: VerdictLevel | None
    verdict: Verdict
    policy: str | None
    reason: str
    stale: bool


class TrustBreakdownWeights(TypedDict):
    identity: float
    config: float
    behavior: float


class TrustBreakdownFactors(TypedDict):
    missing_identity: list[str]
    config_changes: int
    receipts: int
    earned: float
    ceiling: float


class TrustBreakdown(TypedDict):
    agent_id: str
    verdict: Verdict
    identity_score: float
    config_score: float
    behavior_score: float
    composite_score: float
    tier: int
    tier_name: str
    weights: TrustBreakdownWeights
    factors: TrustBreakdownFactors
    stale: bool


class SearchCriteria(TypedDict):
    intent: NotRequired[str | list[str]]
    categories: NotRequired[list[str]]
    description: NotRequired[str]
    location: NotRequired[str]
    tags: NotRequired[list[str]]
    language: NotRequired[str]
    min_score: NotRequired[float]
    min_verdict: NotRequired[VerdictLevel]
    limit: NotRequired[int]


class SearchResultOwner(TypedDict):
    github: str


class SearchResultFactors(TypedDict):
    relevance: NotRequired[float]
    intent: NotRequired[float]
    geography: NotRequired[float]
    description: NotRequired[float]
    categories: NotRequired[float]
    tags: NotRequired[float]
    success_rate: float
    rating: float
    honesty: float
    latency: float


class SearchResult(TypedDict):
    agent_id: str
    name: NotRequired[str]
    version: NotRequired[str]
    description: NotRequired[str]
    provider: NotRequired[str]
    config_hash: NotRequired[str]
    capabilities: NotRequired[list[str]]
    endpoint: NotRequired[str]
    intents: NotRequired[list[str]]
    tasks: NotRequired[list[str]]
    categories: NotRequired[list[str]]
    tags: NotRequired[list[str]]
    languages: NotRequired[list[str]]
    location_scope: NotRequired[str]
    input_schema: NotRequired[dict[str, Any]]
    owner: NotRequired[SearchResultOwner]
    public_key: NotRequired[PublicKey]
    proven: NotRequired[bool]
    created_at: str
    updated_at: str
    rank: float
    factors: SearchResultFactors
    verdict: Verdict
    reliability: Reliability
    score: int
    status: SearchResultStatus
    execution_key: str
    key_expires_at: str
