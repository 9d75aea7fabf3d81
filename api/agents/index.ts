// Who is this agent, and who speaks for it? Profiles, keys and verification. Every question of who owns an id, whether
// a chain record is its own, and who is on its side, is answered in ownership/.

export { describeAgent, publicEndpointOf } from "./identity/describe.ts";
export { describeKey } from "./identity/key-holders.ts";
export {
  type Attribution,
  type LinkableRecord,
  attributionOf,
  countsInFull,
  isSuperseded,
} from "./ownership/chain-link.ts";
export { findClaim, findClaims, isProvenClaim, linkOwnRecords } from "./ownership/claims.ts";
export { holdName, namesToHold, registrationBy, requireHeldAgent, wasRelayedBy } from "./ownership/held-names.ts";
export { namesHolder } from "./ownership/holders.ts";
export type { Past, Reputation } from "./ownership/reputation.ts";
export { type Kinship, kinshipOf } from "./ownership/kinship.ts";
export {
  disown,
  joinSides,
  leaveSides,
  requireOthersAgents,
  sideOfRecord,
  sideRows,
  type Sides,
  sidesOf,
  sidesToGrow,
  subjectsWith,
} from "./ownership/own-side.ts";
export { listOwnAgents, ownerOf } from "./ownership/owners.ts";
export { holderKeyOf, plainSpellingOf } from "./ownership/spellings.ts";
export { type AgentClaim, agentClaim, tokenHolding } from "./ownership/tables.ts";
export {
  type NamedToken,
  fetchNamedTokens,
  hostOf,
  nameOfToken,
  originIdOf,
  originOf,
  tokenIn,
} from "./ownership/well-known.ts";
export { type AgentSettings, agentsPart } from "./part.ts";
export { retireKeysAfter } from "./profiles/hand-overs.ts";
export { showPublicProfile } from "./profiles/present.ts";
export type { ProfileListener } from "./profiles/profiles.ts";
export { PublicJwk } from "./profiles/public-key.ts";
export { PublicProfile } from "./profiles/schemas.ts";
export { configHistory, profile } from "./profiles/tables.ts";
export type { ShowPrompt } from "./verification/email-link.ts";
export { Verification } from "./verification/status.ts";
