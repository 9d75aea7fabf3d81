// How does evidence come in? As events, feedback, endorsements, reports and imports, and from the chains.

export { AGENT_FILTERS, type AgentQuery, browseAgents, countAgents, type Trait } from "./erc8004/browse.ts";
export { type Erc8004Feedback, listFeedback } from "./erc8004/feedback-list.ts";
export { type Directory, profileOf } from "./erc8004/listing.ts";
export { describeTokenAgent, Erc8004Agent, findTokenAgent, requireTokenAgent } from "./erc8004/present.ts";
export { type Erc8004Reviewer, listReviewers, ReviewerQuery } from "./erc8004/reviews/reviewer-list.ts";
export { type Erc8004Tag, listTags } from "./erc8004/reviews/tag-list.ts";
export type { TagScale } from "./erc8004/tags.ts";
export { countEndorsements, Endorsement, leadingEndorsements } from "./opinions/endorsements.ts";
export { intakePart, type IntakeSettings } from "./part.ts";
