import { type Attribution, countsInFull } from "../../agents/index.ts";
import type { ChainRecord } from "../../chain/index.ts";
import { brief } from "../../core/index.ts";
import type { AgentTally, ChainSummary } from "../evidence/tables.ts";

/** Why nobody should deal with an agent, whatever its score. Each completes "The agent …", and is stored in tallies. */
export const BARS = {
  banned: "is banned",
  suspended: "is suspended on chain",
  decommissioned: "is decommissioned on chain",
  no_delegation: "has no valid delegation on chain",
} as const;
export type Bar = keyof typeof BARS;

/** What has been decided about an id. `under` is the other spelling that it was decided about, if any. */
export interface Restraints {
  bars: { code: Bar; under?: string }[];
  quarantine: { under?: string } | null;
}

export function ownRestraints(
  tally: Pick<AgentTally, "isBanned" | "isQuarantined"> | undefined,
  onChain: Bar | null,
): Restraints {
  const codes = [tally?.isBanned ? ("banned" as const) : null, onChain];
  return { bars: codes.flatMap((code) => (code ? [{ code }] : [])), quarantine: tally?.isQuarantined ? {} : null };
}

/** Completes "The agent …". */
export function textOfBar(bar: Restraints["bars"][number]): string {
  return BARS[bar.code] + asSpelled(bar);
}

export function asSpelled({ under }: { under?: string }): string {
  return under === undefined ? "" : ` as ${brief(under)}, which is another spelling of its id`;
}

/** For a reader that must get no text that an agent chose. */
export function withoutSpelling(reason: string): string {
  return reason.replace(/ as .*, which is (another spelling of its id)/s, " under $1");
}

export type BarringRecord = Pick<ChainRecord, "state" | "revokedByController" | "revokedByReporter" | "stampBlock">;

/** What the controller did bars an agent only if the record counts in full. */
export function barOf(record: BarringRecord, attribution: Attribution, chain: ChainSummary | null): Bar | null {
  const inFull = countsInFull(attribution);
  if (record.state === "suspended") return "suspended";
  if (record.state === "decommissioned" && (inFull || chain?.isEndedByGuardian)) return "decommissioned";
  return record.revokedByReporter || (inFull && record.revokedByController) ? "no_delegation" : null;
}

/** An indexer that restarts goes back to its last final block, which must not lift a confirmed bar meanwhile. */
export function barAheadOfIndex(
  tally: Pick<AgentTally, "chainBar" | "chainCounts"> | undefined,
  record: BarringRecord | undefined,
): Bar | null {
  const copied = tally?.chainCounts ? tally.chainBar : null;
  if (!copied || copied.block <= (record?.stampBlock ?? -1)) return null;
  return (Object.keys(BARS) as Bar[]).find((bar) => BARS[bar] === copied.reason) ?? null;
}
