// How does evidence come in? As events, feedback, endorsements, reports and imports, and from the chains.

export {
  AGENT_FILTERS,
  type AgentQuery,
  type Trait,
  browseAgents,
  countAgents,
  countMatching,
} from "./erc8004/browse.ts";
export { type Inactivity, inactivityOf, tokenNamesOf, tokensNamed } from "./erc8004/by-name.ts";
export { type Erc8004Feedback, listFeedback } from "./erc8004/feedback-list.ts";
export { type Directory, type DirectoryEntry, profileOf } from "./erc8004/listing.ts";
export {
  Erc8004Agent,
  describeTokenAgent,
  findTokenAgent,
  requireTokenAgent,
  tokensServing,
} from "./erc8004/present.ts";
export { type Erc8004Reviewer, ReviewerQuery, listReviewers } from "./erc8004/reviews/reviewer-list.ts";
export { type Erc8004Tag, listTags } from "./erc8004/reviews/tag-list.ts";
export type { TagScale } from "./erc8004/tags.ts";
export { votesFollowVoids } from "./erc8004/voids.ts";
export { Endorsement, countEndorsements, leadingEndorsements } from "./opinions/endorsements.ts";
export { openReports } from "./opinions/report-cases.ts";
export { type IntakeSettings, intakePart } from "./part.ts";
