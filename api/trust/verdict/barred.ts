import { type Attribution, countsInFull } from "../../agents/index.ts";
import type { ChainRecord } from "../../chain/index.ts";
import { brief } from "../../core/index.ts";
import type { Bar, ChainSummary } from "../evidence/tables.ts";

/** Why nobody should deal with an agent, whatever its score. Each completes "The agent …". */
export const BARS: Record<Bar, string> = {
  banned: "is banned",
  suspended: "is suspended on chain",
  decommissioned: "is decommissioned on chain",
  no_delegation: "has no valid delegation on chain",
};

/** A bar or quarantine. `under` is the other spelling of the id that it was decided about, if any. */
export interface Restraint {
  code: Bar | "quarantined";
  under?: string | undefined;
}

/**
 * Completes "The agent …".
 * @param namesSpelling False for a reader that must get no text that an agent chose.
 */
export function textOfRestraint({ code, under }: Restraint, namesSpelling = true): string {
  const text = code === "quarantined" ? "is quarantined" : BARS[code];
  if (under === undefined) return text;
  return `${text} ${namesSpelling ? `as ${brief(under)}, which is` : "under"} another spelling of its id`;
}

export type BarringRecord = Pick<ChainRecord, "state" | "revokedByController" | "revokedByReporter" | "stampBlock">;

/** The bar that a chain record puts on its agent, and the one that is left without what its controller did. */
export type ChainBars = Record<"code" | "trustedCode", Bar | null>;
export const NO_BARS: ChainBars = { code: null, trustedCode: null };

export function barsOf(record: BarringRecord, attribution: Attribution, chain: ChainSummary | null): ChainBars {
  return { code: barOf(record, chain, countsInFull(attribution)), trustedCode: barOf(record, chain, false) };
}

function barOf(record: BarringRecord, chain: ChainSummary | null, withController: boolean): Bar | null {
  if (record.state === "suspended") return "suspended";
  if (record.state === "decommissioned" && (withController || chain?.isEndedByGuardian)) return "decommissioned";
  return record.revokedByReporter || (withController && record.revokedByController) ? "no_delegation" : null;
}
