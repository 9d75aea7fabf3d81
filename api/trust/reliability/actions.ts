import type { ChainRecord } from "../../chain/index.ts";
import { type ActionOutcomes, faded, type Outcomes, plus, TRUSTED } from "./outcomes.ts";

/** A record's actions. Those that the copy does not have yet are new, and so count in full. */
export function actionOutcomes(
  copy: ActionOutcomes | null | undefined,
  record: Pick<ChainRecord, "seniority" | "totalActions" | "successfulActions"> | undefined,
  now: Date,
): Outcomes {
  const own = !record || copy?.seniority === record.seniority ? copy : undefined;
  const good = Math.max(0, (record?.successfulActions ?? 0) - (own?.successful ?? 0));
  const bad = Math.max(0, (record?.totalActions ?? 0) - (own?.total ?? 0) - good);
  const outcomes = plus(faded(own, TRUSTED, now.getTime()), {
    good,
    bad,
    recentGood: good,
    recentBad: bad,
    sources: 0,
  });
  // All reporters together are one source, since the logs do not tell them apart.
  return { ...outcomes, sources: Number(outcomes.good + outcomes.bad > 0) };
}
