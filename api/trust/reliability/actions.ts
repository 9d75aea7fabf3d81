import type { ChainRecord } from "../../chain/index.ts";
import { type ActionOutcomes, faded, fromSource, NO_OUTCOMES, type Outcomes, plus, TRUSTED } from "./outcomes.ts";

/** A record's actions. Those that the copy does not have yet are new, and so count in full. */
export function actionOutcomes(
  copy: ActionOutcomes | null | undefined,
  record: Pick<ChainRecord, "seniority" | "totalActions" | "successfulActions"> | undefined,
  nowMs: number,
): Outcomes {
  const own = !record || copy?.seniority === record.seniority ? copy : undefined;
  const good = Math.max(0, (record?.successfulActions ?? 0) - (own?.successful ?? 0));
  const bad = Math.max(0, (record?.totalActions ?? 0) - (own?.total ?? 0) - good);
  // An older release noted only when it made the copy.
  const lastGoodAt = good > 0 ? nowMs : own?.lastGoodAt || (own?.at ?? 0);
  const fresh = { ...NO_OUTCOMES, good, bad, recentGood: good, recentBad: bad, lastGoodAt };
  // All reporters together are one source, since the logs do not tell them apart.
  return fromSource(plus(faded(own, TRUSTED, nowMs), fresh), TRUSTED, nowMs, true);
}
