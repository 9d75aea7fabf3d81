import { countsInFull } from "../agents/index.ts";
import type { Db } from "../core/index.ts";
import { type HistoryEntry, listHistory } from "../registry/index.ts";
import { listingsOf } from "../search/index.ts";
import {
  explainScore,
  type Explanation,
  judge,
  readKnown,
  type Timeline,
  timelineOf,
  type Verdict,
} from "../trust/index.ts";
import { type Overview, overviewOf } from "./overview/overview.ts";

const EVENTS_SHOWN = 6;

export interface AgentFacts {
  agent: Overview;
  timeline: Timeline;
  explanation: Explanation;
  history: HistoryEntry[];
  /** False if a stranger may have made the chain record, and so have written what it says of the agent. */
  isOwnRecord: boolean;
}

export async function agentFacts(db: Db, agentId: string, now: Date): Promise<AgentFacts> {
  const [agent, known] = await Promise.all([overviewOf(db, agentId, now), readKnown(db, agentId, now)]);
  const [timeline, explanation, history] = await Promise.all([
    timelineOf(db, agentId, known, now),
    explainScore(db, agentId, now),
    agent.onChain && listHistory(db, agentId, { limit: EVENTS_SHOWN }),
  ]);
  const isOwnRecord = countsInFull(known.part.bearing ?? null);
  return { agent, timeline, explanation, history: history?.items ?? [], isOwnRecord };
}

/** What every list shows of an agent. */
export interface Listed {
  agentId: string;
  name: string | undefined;
  verdict: Verdict;
}

export async function listed<Entry extends { agentId: string }>(
  db: Db,
  entries: Entry[],
  now: Date,
): Promise<(Entry & Listed)[]> {
  const listings = await listingsOf(
    db,
    entries.map(({ agentId }) => agentId),
  );
  return Promise.all(
    entries.map(async (entry) => {
      const { verdict } = await judge(db, entry.agentId, now);
      return { ...entry, name: listings.get(entry.agentId)?.name, verdict };
    }),
  );
}
