// Which agent suits a job, or goes by a name?

export { findAgents, findById, listingsOf } from "./look-up.ts";
export { searchPart } from "./part.ts";
