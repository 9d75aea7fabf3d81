import type { Db } from "../core/index.ts";
import { judge, type Verdict, verdictOf } from "../trust/index.ts";
import { type Overview, overviewOf } from "./overview/overview.ts";

export interface Judged {
  agent: Overview;
  verdict: Verdict;
}

export async function appraise(db: Db, agentId: string, now: Date): Promise<Judged> {
  const [agent, judgement] = await Promise.all([overviewOf(db, agentId, now), judge(db, agentId, now)]);
  return { agent, verdict: verdictOf(judgement, agent.standing) };
}
