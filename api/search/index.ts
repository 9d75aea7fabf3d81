// Which agent suits a job, or goes by a name?

export { findAgents, FOUND_AT_MOST, listingsOf } from "./look-up.ts";
export { searchPart } from "./part.ts";
