import { type Attribution, attributionOf, countsInFull, findClaim } from "../../agents/index.ts";
import type { ChainRecord } from "../../chain/index.ts";
import type { Db } from "../../core/index.ts";
import { past } from "../evidence/past.ts";
import type { AgentTally, ChainSummary } from "../evidence/tables.ts";
import { barsOf, type ChainBars, NO_BARS } from "../verdict/barred.ts";
import { readFacts, summaryOf } from "./facts.ts";

export interface CountedPart {
  /** Undefined if there is no record. */
  attribution?: Attribution;
  /** The record, if it is to be shown as the agent's. */
  record?: ChainRecord;
  chain: ChainSummary | null;
  bars: ChainBars;
}

/**
 * What counts of a chain record. The tally's copy says so while it is current, which it is not for a moment after a
 * change, or until that has its confirmations.
 * @param distrustsController Counts only what trusted roles did, whoever made the record or claimed the id.
 */
export async function countedPartOf(
  db: Db,
  agentId: string,
  tally: Pick<AgentTally, "chainStamp" | "chainAttribution" | "chain"> | undefined,
  record: ChainRecord | undefined,
  now: Date,
  distrustsController = false,
): Promise<CountedPart> {
  if (!record) return { chain: null, bars: NO_BARS };
  const copied = tally && isCopied(tally, record) ? tally.chainAttribution : null;
  const found =
    copied ?? (await attributionOf(db, past, { agentId, record, claim: await findClaim(db, agentId) }, now));
  const attribution = distrustsController ? "late" : found;
  if (attribution === "none") return { attribution, chain: null, bars: NO_BARS };

  const [facts] = attribution === copied ? [] : await readFacts(db, [record.id]);
  const chain = facts ? summaryOf(facts, attribution, now) : (tally?.chain ?? null);
  const bars = barsOf(record, attribution, chain);
  // A record that no trusted role has touched is only its maker's word.
  const isTouched = bars.code !== null || record.totalActions > 0 || (chain?.count ?? 0) > 0;
  const isShown = countsInFull(attribution) || (attribution === "late" && isTouched);
  return { attribution, chain, bars, ...(isShown && { record }) };
}

/** If so, {@link countedPartOf} needs no query. */
export function isCopied(tally: Pick<AgentTally, "chainStamp" | "chainAttribution">, record: ChainRecord): boolean {
  return tally.chainStamp === record.stamp && tally.chainAttribution !== null;
}
