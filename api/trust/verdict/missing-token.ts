import { eq } from "drizzle-orm";
import { tokenHolding } from "../../agents/index.ts";
import { chainOfToken } from "../../chain/index.ts";
import { type Db, keyOf } from "../../core/index.ts";

/** Where a token was looked for. */
export interface MissingToken {
  chain: string;
  block: number;
}

/** Undefined unless the id is of an ERC-8004 chain that has been read up to now, and has no such token. */
export async function findMissingToken(db: Db, agentId: string): Promise<MissingToken | undefined> {
  const chain = await chainOfToken(db, agentId);
  if (!chain || chain.stale || chain.block === null) return undefined;
  const tokenId = agentId.slice(`erc8004:${chain.chainId}:`.length);
  const mayBeOlder =
    chain.startBlock > 0 && /^\d+$/.test(tokenId) && chain.firstToken && BigInt(tokenId) < BigInt(chain.firstToken);
  if (mayBeOlder || (await db.$count(tokenHolding, eq(tokenHolding.agentKey, keyOf(agentId)))) > 0) return undefined;
  return { chain: chain.name, block: chain.block };
}
