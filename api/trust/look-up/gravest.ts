// A look-up judges only so many agents, so it reads the gravest first.
import { type SQL, sql } from "drizzle-orm";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { agent } from "../../chain/index.ts";
import { agentTally } from "../evidence/tables.ts";
import type { Judgement } from "../verdict/judge.ts";

export const MOST_AGENTS = 100;
const UNKNOWN = VERDICT_LEVELS.indexOf("unknown");

/** An id that may stand behind a wallet or URL. `atWorst` is the lowest place in the levels that it may have. */
export interface Candidate {
  id: string;
  atWorst: number;
}

/**
 * A query for these ids as one list of candidates: those that may be below unknown, the worst first, and then the best.
 * It goes by the verdicts last observed, and suspects a record of what has happened to it since its copy was made.
 * @param ids A query with the columns `id`, `key` of its tally and `hash` of its record. Others are passed on.
 */
export function inOrderOfGravity<Row extends Candidate>(ids: SQL): SQL<Row[] | null> {
  const unknown = sql.raw(String(UNKNOWN));
  return sql`(
    select json_agg(graded order by case when "atWorst" < ${unknown} then "atWorst" else 100 - "atWorst" end, id) from (
      select found.*, least(
        coalesce(array_position(${sql.raw(`'{${VERDICT_LEVELS.join()}}'::text[]`)}, t.observed_verdict) - 1, case when t.key is null then ${unknown} else 1 end),
        case when a.stamp is distinct from t.chain_stamp and (a.state in ('suspended', 'decommissioned') or a.revoked_by_reporter or a.revoked_by_controller) then 0
          when a.stamp is distinct from t.chain_stamp and a.adjustment < 0
            or a.total_actions - a.successful_actions > coalesce((t.action_outcomes -> 'total')::float8 - (t.action_outcomes -> 'successful')::float8, 0) then 1 end
      ) as "atWorst"
      from (${ids}) found left join lateral (select * from ${agentTally} where key = found.key offset 0) t on true
      left join lateral (select * from ${agent} where id = coalesce(found.hash, t.chain_hash) offset 0) a on true) graded)`;
}

const gradeOf = ({ verdict }: Judgement): number => Math.min(UNKNOWN, VERDICT_LEVELS.indexOf(verdict.level));

/**
 * Judges candidates until it has enough, and none that is left could be worse than the worst.
 * @param accept Gives nothing for a candidate that turns out not to belong.
 */
export async function judgeGravest<Row extends Candidate>(
  candidates: Row[],
  accept: (candidate: Row) => Promise<Judgement | undefined>,
): Promise<Judgement[]> {
  let found: Judgement[] = [];
  for (let start = 0; start < candidates.length; start += MOST_AGENTS) {
    const page = candidates.slice(start, start + MOST_AGENTS);
    if (found.length === MOST_AGENTS && (page[0] as Row).atWorst >= gradeOf(found[0] as Judgement)) break;
    const judged = (await Promise.all(page.map(accept))).filter((one) => one !== undefined);
    found = [...found, ...judged].sort((a, b) => gradeOf(a) - gradeOf(b)).slice(0, MOST_AGENTS);
  }
  return found;
}
