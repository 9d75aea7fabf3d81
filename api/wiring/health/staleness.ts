import { chainOfToken, type Freshness, listStaleChains, staleChainOf } from "../../chain/index.ts";
import { type Db, isJsonObject, type IsStale } from "../../core/index.ts";

/** The ids in a request's path, query or body, or in an answer. */
function agentsIn(part: unknown, ids: string[] = []): string[] {
  if (typeof part === "string") ids.push(part);
  if (!isJsonObject(part)) return ids;
  for (const inner of [part.id, part.agentId].concat(Array.isArray(part.agents) ? part.agents : []))
    agentsIn(inner, ids);
  return ids;
}

/**
 * A question about an ERC-8004 agent rests on that agent's chain alone. Any other rests on the registry's index, and on
 * the chains of the agents in its answer. A wallet or URL may have agents on every chain.
 */
export function staleness(db: Db, freshness: Freshness | undefined): IsStale {
  return async ({ params, query, body, warnings }, answer) => {
    const asked = agentsIn(params)[0] ?? agentsIn(query)[0] ?? agentsIn(body)[0];
    const own = asked && (await chainOfToken(db, asked));
    if (own) return own.stale;
    if (freshness?.isStale) return true;
    const isLookUp =
      asked?.startsWith("eip155:") ||
      [query, body].some((part) => isJsonObject(part) && (part.wallet ?? part.url) !== undefined);
    if (!isLookUp || answer !== undefined) return (await staleChainOf(db, agentsIn(answer))) !== undefined;

    // A first reading may take days, and must not hold up every seller meanwhile. A signature cannot carry the warning.
    const behind = await listStaleChains(db);
    const isForSigning = isJsonObject(query) && query.sign === true;
    if (isForSigning || behind.some(({ firstReading }) => !firstReading)) return behind.length > 0;
    for (const { name } of behind)
      warnings?.push(
        `The chain ${name} is still being read, so this answer rests on what is known so far. An agent of that chain may be missing from it.`,
      );
    return false;
  };
}
