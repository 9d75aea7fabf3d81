// What do callers ask of the registry contract? Its records and leaderboards, and the writes that we relay for them.

export {
  type Board,
  BOARDS,
  distributionOf,
  type LeaderboardEntry,
  listByScore,
  listByTrustScore,
} from "./leaderboard/leaderboard.ts";
export { registryPart } from "./part.ts";
export { listHistory, listValidators } from "./records/lists.ts";
export { findChainAgent } from "./records/record.ts";
export { ChainAgent, HistoryEntry, Validator } from "./records/schemas.ts";
