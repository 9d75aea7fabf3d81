// What the outcomes of sources that are no anchors count for. docs/reference/verdict.md gives the reason for each rule.
import { DAY_MS, only } from "../../core/index.ts";
import type { Source } from "../evidence/tables.ts";
import { sharedWeights, type Subject, type Weighed, weightToward } from "../evidence/votes.ts";
import {
  type Counts,
  EARNED,
  fading,
  fromSource,
  NO_COUNTS,
  NO_OUTCOMES,
  plus,
  type Outcomes,
  RECENT_LIFE_MS,
} from "./outcomes.ts";

/** Until then praise is still growing, and all that the source has lately said is held against it. */
const YOUNG_MS = 30 * DAY_MS;
export const LATELY_LIFE_MS = 7 * DAY_MS;
/** What a source says with one sign within this time before and after is a burst. */
export const BURST_MS = DAY_MS;
/** This many complaints in a burst still count in full. */
const COMPLAINTS_IN_FULL = 2;

/** One source's praise of one agent, or its blame. */
export interface Opinion {
  source: Weighed & Pick<Source, "anchorKey">;
  isPraise: boolean;
  isOwnSide?: boolean | null;
  /** Its part of the source's one outcome. */
  share: number;
  sinceFirstMs: number;
  sinceLastMs: number;
  /** Of how many agents the source has lately begun to say the same, this one included. */
  lately: number;
  /** Of how many it did so in the same burst. */
  burst: number;
}

/** Before the source's weight, and before it fades. */
function strengthOf({ isPraise, sinceFirstMs, lately, burst }: Omit<Opinion, "source">): number {
  const isYoung = sinceFirstMs < YOUNG_MS;
  const sparing = isYoung ? Math.min(1, 1 / lately) ** 3 : 1;
  if (!isPraise) return sparing * Math.min(1, COMPLAINTS_IN_FULL / burst) ** 3;
  return (sparing / burst) * (isYoung ? (sinceFirstMs / YOUNG_MS) ** 2 : 1);
}

/** @param anchors The keys of the anchors that speak of the agent. A branch under one of them is no further source. */
export function earnedOutcomes(
  agent: Subject,
  opinions: Opinion[],
  anchors: ReadonlySet<string>,
  nowMs: number,
): Outcomes {
  const branches = new Map<string | null, Counts & { isIndependent: boolean }>();
  // A branch shares one outcome, as it shares one vote in the score.
  const bySource = [...Map.groupBy(opinions, ({ source }) => source.key).values()];
  const speakers = bySource.map((own) => ({
    source: only(own).source,
    isPraise: own.every(({ isPraise }) => isPraise),
  }));
  const shared = sharedWeights(agent, speakers);

  for (const [index, own] of bySource.entries()) {
    for (const opinion of own) {
      const { source, isPraise, isOwnSide, share, sinceLastMs } = opinion;
      const isIndependent = !isOwnSide && !anchors.has(source.anchorKey ?? "");
      const branch = branches.get(source.branch) ?? { ...NO_COUNTS, isIndependent };
      branches.set(source.branch, branch);
      const weight = Math.min(shared[index] ?? 0, weightToward(source, agent, isPraise));
      const [kind, recent] = isPraise ? (["good", "recentGood"] as const) : (["bad", "recentBad"] as const);
      const fresh = weight * share * strengthOf(opinion);
      branch[kind] += fresh * fading(sinceLastMs, EARNED[kind]);
      branch[recent] += fresh * fading(sinceLastMs, RECENT_LIFE_MS);
      if (isPraise && fresh > 0) branch.lastGoodAt = Math.max(branch.lastGoodAt, Math.round(nowMs - sinceLastMs));
    }
  }
  return [...branches.values()].reduce(
    (sum, { isIndependent, ...counts }) => plus(sum, fromSource(counts, EARNED, nowMs, isIndependent)),
    NO_OUTCOMES,
  );
}
