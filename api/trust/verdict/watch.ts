// The verdict as webhooks know it: from the tally alone, and so from what the chain has confirmed.
import { HOUR_MS, type Notice } from "../../core/index.ts";
import { isRenewed } from "../evidence/counted.ts";
import { risesToAt } from "../evidence/decay.ts";
import { INCIDENT_MS } from "../evidence/points.ts";
import type { AgentTally, ChainSummary } from "../evidence/tables.ts";
import { actionOutcomes } from "../reliability/actions.ts";
import { outcomesOf } from "../reliability/outcomes.ts";
import { reliabilityOf } from "../reliability/rate.ts";
import { barAheadOfIndex, ownRestraints } from "./barred.ts";
import { CAUTION_SCORE, LEAST_OUTCOMES, POOR_SCORE, RECENT_FAILURES, verdictOf } from "./verdict.ts";

/** How often a verdict that rests on fading counts is looked at. */
const DRIFT_CHECK_MS = 6 * HOUR_MS;
const RECENT_CHECK_MS = HOUR_MS / 4;

/** The last incident, if it is still held against the agent. */
export function standingIncident(ledger: Date | null | undefined, chain: ChainSummary | null, now: Date): Date | null {
  const at = Math.max(ledger?.getTime() ?? 0, chain?.incidentAt ?? 0);
  return now.getTime() - at > INCIDENT_MS ? null : new Date(at);
}

/** Notes a tally's verdict and when time alone could next change it, and tells if it is another than before. */
export function observeVerdict(tally: AgentTally, now: Date): Notice | undefined {
  // Without its outcomes, a tally from an older release would seem to change as it gets them.
  if (!isRenewed(tally)) return undefined;
  const outcomes = outcomesOf(
    tally,
    actionOutcomes(tally.chainCounts ? tally.actionOutcomes : null, undefined, now),
    now,
  );
  const chain = tally.chainCounts ? tally.chain : null;
  const incidentAt = standingIncident(tally.incidentAt, chain, now);
  const { level, reasons } = verdictOf({
    ...ownRestraints(tally, barAheadOfIndex(tally, undefined)),
    score: tally.observedScore,
    hasNoTrustLeft: chain?.hasNoTrustLeft,
    incidentAt,
    outcomes,
    reliability: reliabilityOf(outcomes),
  });

  const times = [
    tally.dueAt?.getTime(),
    incidentAt && incidentAt.getTime() + INCIDENT_MS + 1,
    ...[POOR_SCORE, CAUTION_SCORE].map((line) => risesToAt(tally.total, line, now)?.getTime()),
    outcomes.recentBad >= RECENT_FAILURES ? now.getTime() + RECENT_CHECK_MS : null,
    outcomes.good + outcomes.bad >= LEAST_OUTCOMES ? now.getTime() + DRIFT_CHECK_MS : null,
  ].filter((time) => typeof time === "number");
  tally.dueAt = times.length > 0 ? new Date(Math.min(...times)) : null;

  const previousLevel = tally.observedVerdict;
  tally.observedVerdict = level;
  if (previousLevel === level) return undefined;
  // An older release had no verdict, so its first is news to search and to no account.
  const audience = previousLevel === null && { onlyFor: "nobody" };
  return { type: "verdict.changed", agentId: tally.id, details: { previousLevel, level, reasons }, ...audience };
}
