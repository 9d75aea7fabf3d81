// The verdict as webhooks know it: from the tallies alone, and so from what the chain has confirmed.
import { type Db, HOUR_MS, keyOf, type Notice, pipelined } from "../../core/index.ts";
import { risesToAt } from "../evidence/decay.ts";
import { INCIDENT_MS } from "../evidence/points.ts";
import type { AgentTally } from "../evidence/tables.ts";
import { LEAST_OUTCOMES } from "../reliability/outcomes.ts";
import { readTally } from "../scores/read-tally.ts";
import { groundsOf, type Reader } from "./grounds.ts";
import { knownFrom } from "./known.ts";
import type { VerdictChange } from "./tables.ts";
import { CAUTION_SCORE, type Grounds, inWords, POOR_SCORE, RECENT_FAILURES, rulingOf } from "./verdict.ts";

/** How often a verdict that rests on fading counts is looked at. */
const DRIFT_CHECK_MS = 6 * HOUR_MS;
const RECENT_CHECK_MS = HOUR_MS / 4;

/** Notes each tally's verdict and when time alone could next change it, and gives those that have changed. */
export async function observeVerdicts(
  tx: Db,
  tallies: ReadonlyMap<string, AgentTally>,
  now: Date,
): Promise<VerdictChange[]> {
  const reader: Reader = {
    read: async (id) => knownFrom(tallies.get(keyOf(id)) ?? (await readTally(tx, id))),
    asksIndex: false,
  };
  const observe = async (tally: AgentTally): Promise<VerdictChange[]> => {
    const { grounds } = await groundsOf(tx, tally.id, reader, now);
    const [previousLevel, ruling] = [tally.observedVerdict, rulingOf(grounds)];
    Object.assign(tally, { observedVerdict: ruling.level, dueAt: nextLookAt(tally, grounds, now) });
    if (previousLevel === ruling.level) return [];
    tally.verdictSequence = (tally.verdictSequence ?? 0) + 1;
    return [{ agentKey: tally.key, sequence: tally.verdictSequence, at: now, previousLevel, ...ruling }];
  };
  return (await pipelined([...tallies.values()].map(observe))).flat();
}

export function noticeOf(change: VerdictChange, agentId: string): Notice {
  const { sequence, previousLevel } = change;
  // An older release had no verdict, so its first is news to search and to no account.
  const audience = previousLevel === null && { onlyFor: "nobody" };
  return { type: "verdict.changed", agentId, details: { sequence, previousLevel, ...inWords(change) }, ...audience };
}

function nextLookAt({ dueAt, total }: AgentTally, grounds: Grounds, now: Date): Date | null {
  const { good, bad, recentBad } = (grounds.withOwnSide ?? grounds).outcomes;
  const times = [
    dueAt?.getTime(),
    grounds.incidentAt && grounds.incidentAt.getTime() + INCIDENT_MS + 1,
    ...[POOR_SCORE, CAUTION_SCORE].map((line) => risesToAt(total, line, now)?.getTime()),
    recentBad >= RECENT_FAILURES ? now.getTime() + RECENT_CHECK_MS : null,
    good + bad >= LEAST_OUTCOMES ? now.getTime() + DRIFT_CHECK_MS : null,
  ].filter((time) => typeof time === "number");
  return times.length > 0 ? new Date(Math.min(...times)) : null;
}
