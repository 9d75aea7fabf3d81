import { eq } from "drizzle-orm";
import { isProvenClaim } from "../../agents/index.ts";
import { findChainRecord } from "../../chain/index.ts";
import { brief, type Db, keyOf, Problem } from "../../core/index.ts";
import { agentTally, countedChain } from "../evidence/tables.ts";
import { type CountedPart, countedPartOf } from "../on-chain/counted.ts";
import { readStored, type ReadTally, type Stored, type WantedHistory } from "../scores/read-tally.ts";
import { statusWithoutOwnSide } from "../standing/next-status.ts";
import { standingOf } from "../standing/read.ts";
import { type ChainBars, NO_BARS } from "./barred.ts";

/** An id's tally and chain record, and how much of that record counts. */
export interface Known extends Stored {
  part: CountedPart;
}

/** For an id that a domain names, whoever merely claimed or registered it first does not speak for the domain. */
export type Reading = { history?: WantedHistory; isNamedByDomain?: never } | { history?: never; isNamedByDomain: true };

export async function readKnown(db: Db, agentId: string, now: Date, how: Reading = {}): Promise<Known> {
  const { tally, found } = await readStored(db, agentId, how.isNamedByDomain ? "claim" : how.history);
  const isRestrained = tally?.isBanned || tally?.isQuarantined;
  const claim = tally?.claim && { agentId, proof: tally.claim.proof };
  const isProven = !how.isNamedByDomain || (claim ? isProvenClaim(claim) : found?.proof !== "claimed");
  const distrusts = !isProven && found?.proof === "claimed";
  const part = await countedPartOf(db, agentId, tally, found, now, distrusts);
  if (tally && isRestrained && !isProven) {
    const status = statusWithoutOwnSide(await standingOf(db, agentId));
    Object.assign(tally, { isBanned: status === "banned", isQuarantined: status === "quarantine" });
  }
  // An indexer that restarts goes back to its last final block, which must not lift a confirmed bar meanwhile.
  if (tally?.chainBar && !part.bars.code && tally.chainBar.block > (found?.stampBlock ?? -1)) {
    const { code, trustedCode } = copiedBars(tally);
    part.bars = { code: distrusts ? trustedCode : code, trustedCode };
  }
  return { tally, found, part };
}

/** The same from a tally alone, and so by what the chain has confirmed. */
export function knownFrom(tally: ReadTally | undefined): Known {
  if (!tally) return { tally, found: undefined, part: { chain: null, bars: NO_BARS } };
  const part = {
    chain: countedChain(tally),
    bars: copiedBars(tally),
    attribution: tally.chainAttribution ?? undefined,
  };
  return { tally, found: undefined, part };
}

function copiedBars({ chainBar, chainCounts }: ReadTally): ChainBars {
  // An older release copies a bar with no code. It holds as a suspension until it has been copied again.
  const { code = "suspended", trustedCode = null } = chainBar ?? {};
  return chainBar && chainCounts ? { code, trustedCode } : NO_BARS;
}

/** An agent is known once it has a claim, evidence or a chain record. A claim always comes with a tally. */
export async function isKnownAgent(db: Db, agentId: string): Promise<boolean> {
  const hasTally = (await db.$count(agentTally, eq(agentTally.key, keyOf(agentId)))) > 0;
  return hasTally || (await findChainRecord(db, agentId)) !== undefined;
}

export async function requireKnownAgent(db: Db, agentId: string): Promise<void> {
  if (await isKnownAgent(db, agentId)) return;
  throw new Problem(404, "agent_not_found", `Nothing is known of an agent ${brief(agentId)}`);
}
