import type { Db } from "../../core/index.ts";
import { scoreOf } from "../evidence/decay.ts";
import { INCIDENT_MS } from "../evidence/points.ts";
import { isOutdated, type OwnSide } from "../evidence/tables.ts";
import { actionOutcomes } from "../reliability/actions.ts";
import { EARNED, faded, type HalfLives, NO_OUTCOMES, type Outcomes, plus, TRUSTED } from "../reliability/outcomes.ts";
import { reliabilityOf } from "../reliability/rate.ts";
import type { Known } from "./known.ts";
import { findMissingToken } from "./missing-token.ts";
import { otherSpellingsOf, restraintsOn } from "./restraints.ts";
import type { Dealings, Grounds } from "./verdict.ts";

/** Where what is known of an id comes from: the index, or only the copies of what the chain has confirmed. */
export interface Reader {
  read: (agentId: string) => Promise<Known>;
  asksIndex: boolean;
}

/** Gathers all that a verdict rests on. `stale` if the agent's tally has yet to get its first verdict. */
export async function groundsOf(
  db: Db,
  agentId: string,
  { read, asksIndex }: Reader,
  now: Date,
): Promise<{ grounds: Grounds; known: Known; stale: boolean }> {
  const [known, spellings] = await Promise.all([read(agentId), otherSpellingsOf(db, agentId, asksIndex)]);
  const others = await Promise.all(spellings.map(async (id): Promise<[string, Known]> => [id, await read(id)]));
  const [{ tally, found }, { chain, attribution }] = [known, known.part];
  const stale = tally !== undefined && isOutdated(tally) && tally.observedVerdict === null;
  const sum = (tally?.ledgerSum ?? 0) + (chain?.sum ?? 0);
  const countsActions = attribution === undefined ? tally?.chainCounts : attribution !== "none";
  const onChain = countsActions ? actionOutcomes(tally?.actionOutcomes, found, now.getTime()) : NO_OUTCOMES;
  // Some of such a tally's outcomes are missing, and the rest alone could flatter it.
  const counted = tally && !stale ? [tally] : [];
  const incidentAt = Math.max(Number(tally?.incidentAt ?? 0), chain?.incidentAt ?? 0);

  const { outcomes, reliability, atLastGood } = dealingsIn(onChain, counted, sum, now);
  const grounds = {
    restraints: await restraintsOn(db, agentId, [[agentId, known], ...others]),
    score: scoreOf(sum, now),
    hasNoTrustLeft: chain?.hasNoTrustLeft,
    incidentAt: now.getTime() - incidentAt > INCIDENT_MS ? null : new Date(incidentAt),
    // Only a token that is there has an owner.
    missingToken: tally?.ownerKey ? undefined : await findMissingToken(db, agentId),
    outcomes,
    reliability,
    atLastGood,
    withOwnSide: tally?.ownSide ? dealingsIn(onChain, [...counted, tally.ownSide], sum, now) : undefined,
  };
  return { grounds, known, stale };
}

function dealingsIn(onChain: Outcomes, stored: Omit<OwnSide, "lowersScore">[], sum: number, now: Date): Dealings {
  const [nowMs, parts]: [number, [Outcomes, HalfLives][]] = [now.getTime(), []];
  for (const { anchorOutcomes, earnedOutcomes } of stored) {
    if (anchorOutcomes) parts.push([faded(anchorOutcomes, TRUSTED, nowMs), TRUSTED]);
    if (earnedOutcomes) parts.push([faded(earnedOutcomes, EARNED, nowMs), EARNED]);
  }
  const outcomes = parts.reduce((all, [part]) => plus(all, part), onChain);
  const then = Math.min(outcomes.lastGoodAt || Infinity, nowMs);
  const atLastGood = { good: 0, bad: 0, score: scoreOf(sum, new Date(then)) };
  for (const [{ good, bad }, lives] of [[onChain, TRUSTED] as const, ...parts]) {
    atLastGood.good += good && good * 2 ** ((nowMs - then) / lives.good);
    atLastGood.bad += bad && bad * 2 ** ((nowMs - then) / lives.bad);
  }
  return { outcomes, reliability: reliabilityOf(outcomes), atLastGood };
}
