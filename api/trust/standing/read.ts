import { sql } from "drizzle-orm";
import { anyOf, type Db, keyOf, readRows } from "../../core/index.ts";
import { NO_METRICS } from "./rules.ts";
import { standing, type Standing } from "./tables.ts";

export function standingsAt(db: Db, keys: string[]): Promise<Standing[]> {
  return readRows(db, standing, sql`select to_json(s) as row from ${standing} s where agent_key = ${anyOf(keys)}`);
}

export async function standingOf(db: Db, agentId: string): Promise<Standing> {
  return (await standingsAt(db, [keyOf(agentId)]))[0] ?? newStanding(agentId);
}

export function newStanding(agentId: string): Standing {
  const untouched = { status: "active", isManual: false, cause: null, reason: null, since: null } as const;
  return { agentKey: keyOf(agentId), agentId, ...untouched, totalFeedbacks: 0, metrics: NO_METRICS };
}
