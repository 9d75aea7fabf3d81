// How does evidence come in? As events, feedback, endorsements, reports and imports, and from the chains.

export { type Directory, profileOf } from "./erc8004/listing.ts";
export { Erc8004Agent, findTokenAgent, showTokenAgent } from "./erc8004/present.ts";
export { countEndorsements, Endorsement, leadingEndorsements } from "./opinions/endorsements.ts";
export { intakePart, type IntakeSettings } from "./part.ts";
