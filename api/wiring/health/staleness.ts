import { chainOfToken, type Freshness, listErc8004Chains } from "../../chain/index.ts";
import { type Db, isJsonObject, type IsStale } from "../../core/index.ts";

/** The ids in a request's path, query or body, or in an answer. */
function agentsIn(part: unknown): string[] {
  if (typeof part === "string") return [part];
  if (!isJsonObject(part)) return [];
  return [part.id, part.agentId, ...(Array.isArray(part.agents) ? (part.agents as unknown[]) : [])].flatMap(agentsIn);
}

/**
 * A question about an ERC-8004 agent rests on that agent's chain alone. Any other rests on the registry's index, and on
 * the chains of the agents in its answer. A wallet or URL may have agents on every chain.
 */
export function staleness(db: Db, freshness: Freshness | undefined): IsStale {
  return async ({ params, query, body }, answer) => {
    const [asked] = [params, query, body].flatMap(agentsIn);
    const own = asked && (await chainOfToken(db, asked));
    if (own) return own.stale;
    if (freshness?.isStale) return true;
    const isLookUp = [query, body].some((part) => isJsonObject(part) && (part.wallet ?? part.url) !== undefined);
    const chains = await (isLookUp && answer === undefined
      ? listErc8004Chains(db)
      : Promise.all(agentsIn(answer).map((agentId) => chainOfToken(db, agentId))));
    return chains.some((chain) => chain?.stale);
  };
}
