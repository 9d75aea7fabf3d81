// Who is calling, and may they? Accounts, their keys, plans and quotas.

export { createAccount, impartialAccounts, requireAccount } from "./accounts.ts";
export { actorOf } from "./audit.ts";
export { keyIn } from "./gate.ts";
export type { IdentifySigner, SignedRequest } from "./gate.ts";
export { INBOX_KINDS, type InboxKind, MOST_COUNTED, type Tray } from "./inbox.ts";
export { issueKey } from "./keys.ts";
export { type AccountSettings, accountsPart } from "./part.ts";
export { PLAN_NAMES, PLANS_WITH_WEBHOOKS, requireFeature } from "./plans.ts";
export { accountLabelOf, asPublicName, chosenNamesOf } from "./public-names.ts";
export { EventQuota, countEvent, countSignedEvidence, refundEvent, requireCheckLeft, takeChecks } from "./quota.ts";
export { onBehalfOf, type Session, SESSION_MS, type Sessions, type Started } from "./sessions/sessions.ts";
export { account, trackedAgent } from "./tables.ts";
export type { AccountWeights } from "./word.ts";
