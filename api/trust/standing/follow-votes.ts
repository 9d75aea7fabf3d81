import { sql } from "drizzle-orm";
import { arrayOf } from "../../core/index.ts";
import { recount } from "../evidence/recount.ts";
import { type Shift, shiftRows, shiftSources } from "../evidence/shift.ts";
import { evidence } from "../evidence/tables.ts";
import type { TallyEdit } from "../evidence/tally-edit.ts";
import { recountFeedback } from "./feedback-tallies.ts";
import { feedback, feedbackTally } from "./tables.ts";

/** Makes the edit's tallies follow feedback from a chain, which was stored or deleted past the ledger. */
export async function followVotes(edit: TallyEdit, shifts: Shift[]): Promise<void> {
  const moved = new Set(await shiftSources(edit, shifts));
  await edit.tx.execute(sql`
    update ${feedbackTally} t set count = t.count + s.count, self_ratings = t.self_ratings + s."selfRatings",
      (weight, success_sum, rating_sum) = (
        select sum(weight) / sum(share), sum(weight * success::int) / sum(share), sum(weight * rating) / sum(share)
        from unnest(s.vote) vote(id) join ${evidence} using (id) join ${feedback} using (id))
    from ${shiftRows([...moved])} where t.agent_key = s."agentKey" and t.source_key = s."sourceKey"`);

  const others = shifts.filter((shift) => !moved.has(shift));
  const keys = (["agentKey", "sourceKey"] as const).map((side) =>
    arrayOf(
      others.map((shift) => shift[side]),
      "uuid",
    ),
  );
  const pairs = sql`select * from unnest(${sql.join(keys, sql`, `)})`;
  await recount(edit, pairs, "chain");
  await recountFeedback(edit.tx, pairs);
}
