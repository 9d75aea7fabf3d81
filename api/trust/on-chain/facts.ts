import { type SQL, sql } from "drizzle-orm";
import type { Address, Hex } from "viem";
import { NEUTRAL_RATING } from "../../../sdk/src/rules/score.ts";
import { type Attribution, countsInFull, type LinkableRecord } from "../../agents/index.ts";
import { agent, attestation, chainEvent, head, penalty } from "../../chain/index.ts";
import { arrayOf, type Db } from "../../core/index.ts";
import type { ChainSummary } from "../evidence/tables.ts";
import type { BarringRecord } from "../verdict/barred.ts";
import { type ChainFact, PENALTY_FLOOR, summarizeChain } from "./points.ts";

/** Twenty of the smallest reach the floor of -100, and the breakdown counts a hundred. */
const PENALTIES_READ = 100;

export interface AgentFacts extends LinkableRecord, BarringRecord {
  did: string;
  stamp: string;
  facts: (ChainFact & { isByController: boolean })[] | null;
  isEndedByGuardian: boolean;
  trustScore: number;
  adjustment: number;
  formerControllers: Address[];
}

/** Reads these agents' attestations and penalties in one statement, so that they fit each one's stamp. */
export async function readFacts(db: Db, hashes: Hex[]): Promise<AgentFacts[]> {
  const penalties = (isByController: boolean): SQL => sql`(
    select sequence, time, cause, points, reason, true, ${isByController}::boolean from ${penalty} p
    where agent_id = a.id and ${isByController} = (cause = 'delegation-revoked' and exists (
      select from ${chainEvent} where sequence = p.sequence - 1 and args ->> 'party' = 'controller'))
    order by sequence desc limit ${PENALTIES_READ})`;
  const { rows } = await db.execute<AgentFacts & Record<string, unknown>>(sql`
    select a.id, seniority, registered_at as "registeredAt", trust_score as "trustScore", adjustment, controller, proof, did, stamp, stamp_block as "stampBlock", state,
      revoked_by_controller as "revokedByController", revoked_by_reporter as "revokedByReporter", (
      select json_agg(fact) from (
        select sequence, issued_at as time, type, score as value, validator_did as details, false as "isPenalty", false as "isByController"
        from ${attestation} where agent_id = a.id and (ends_at is null or ends_at > (select time from ${head}))
        union all ${penalties(false)} union all ${penalties(true)}
      ) fact) as facts,
      state = 'decommissioned' and exists (
        select from ${chainEvent} ended where agent_id = a.id and sequence > -seniority
          and name = 'AgentDecommissioned' and (args ->> 'byGuardian' is distinct from 'false' or exists (
            select from ${chainEvent} where agent_id = a.id and sequence > ended.sequence and name = 'ScoreAdjusted'))
      ) as "isEndedByGuardian",
      array(select args ->> 'oldController' from ${chainEvent}
        where agent_id = a.id and sequence > -seniority and name = 'ControllerChanged') as "formerControllers"
    from ${agent} a where a.id = any(${arrayOf(hashes, "text")})`);
  return rows;
}

/** Leaves out what the controller did, unless the record counts in full. */
export function summaryOf(
  { facts, isEndedByGuardian, trustScore, adjustment }: AgentFacts,
  attribution: Attribution,
  now: Date,
): ChainSummary {
  const counted = (facts ?? []).filter(({ isByController }) => countsInFull(attribution) || !isByController);
  return {
    ...summarizeChain(counted, now),
    isEndedByGuardian,
    hasNoTrustLeft: countsInFull(attribution) && trustScore === 0 && !isOnlyPaused(counted, adjustment),
  };
}

/** Whether it has lost points for nothing but its controller's revocations, of which one can take a young agent to 0. */
function isOnlyPaused(facts: NonNullable<AgentFacts["facts"]>, adjustment: number): boolean {
  const own = facts.reduce((sum, { isByController, value }) => sum + (isByController ? value : 0), 0);
  const isRatedDown = facts.some(({ type, value }) => type === "user-rating" && value < NEUTRAL_RATING);
  // At the floor, other losses no longer show in the adjustment.
  return own < 0 && own > PENALTY_FLOOR && adjustment >= own && !isRatedDown;
}
