import type { Db } from "../core/index.ts";
import { type Overview, overviewOf } from "./overview/overview.ts";
import { type Tone, toneOf } from "./tones.ts";

export interface Judged {
  agent: Overview;
  verdict: { tone: Tone; label: string; reason: string };
}

export async function appraise(db: Db, agentId: string, now: Date): Promise<Judged> {
  const agent = await overviewOf(db, agentId, now);
  const { level, reasons } = agent.verdict;
  return { agent, verdict: { tone: toneOf(level), label: level, reason: reasons.map(({ text }) => text).join(" ") } };
}
