import { and, eq } from "drizzle-orm";
import type { Address } from "viem";
import { type Db, keyOf } from "../../core/index.ts";
import { agentClaim } from "../ownership/tables.ts";
import { retireKey } from "./keys.ts";

export interface HandOver {
  did: string;
  /** The record's `seniority`. */
  record: number;
  from: Address;
}

/**
 * Ends for good the keys that were given under a former controller. Until this has run, each use of such a key finds
 * the claim superseded; but an agent that was handed back would make it work again.
 */
export async function retireKeysAfter(tx: Db, handOvers: HandOver[]): Promise<void> {
  for (const { did, record, from } of handOvers) {
    const isTheirs = and(
      eq(agentClaim.agentKey, keyOf(did)),
      eq(agentClaim.linkedRecord, record),
      eq(agentClaim.linkedController, from),
    );
    if ((await tx.$count(agentClaim, isTheirs)) > 0) await retireKey(tx, keyOf(did));
  }
}
