// Who is this agent, and who speaks for it? Profiles, keys and verification. Every question of who owns an id, whether
// a chain record is its own, and who is on its side, is answered in ownership/.

export { describeAgent } from "./identity/describe.ts";
export { describeKey } from "./identity/key-holders.ts";
export { isSuperseded, type LinkableRecord, recordCounts } from "./ownership/chain-link.ts";
export { findClaim, findClaims, linkOwnRecords } from "./ownership/claims.ts";
export { holdName, namesToHold, requireHeldAgent, requireOthersAgents } from "./ownership/held-names.ts";
export type { Reputation } from "./ownership/reputation.ts";
export { isOwnSide } from "./ownership/sides.ts";
export { agentClaim, tokenHolding } from "./ownership/tables.ts";
export { type AgentSettings, agentsPart } from "./part.ts";
export { retireKeysAfter } from "./profiles/hand-overs.ts";
export { showPublicProfile } from "./profiles/present.ts";
export type { ProfileListener } from "./profiles/profiles.ts";
export { PublicJwk } from "./profiles/public-key.ts";
export { PublicProfile } from "./profiles/schemas.ts";
export { configHistory, profile } from "./profiles/tables.ts";
export { Verification } from "./verification/status.ts";
