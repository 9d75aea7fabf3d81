import { countsInFull } from "../agents/index.ts";
import type { Db, Page } from "../core/index.ts";
import {
  type Erc8004Feedback,
  type Erc8004Reviewer,
  type Inactivity,
  listFeedback,
  listReviewers,
  requireTokenAgent,
  type TagScale,
  tokenNamesOf,
} from "../intake/index.ts";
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
import { type Changes, changesOf } from "./agent/changes.tsx";
import { type Overview, overviewOf } from "./overview/overview.ts";

const EVENTS_SHOWN = 6;

export interface AgentFacts {
  agent: Overview;
  timeline: Timeline;
  explanation: Explanation;
  changes: Changes;
  history: HistoryEntry[];
  /** False if a stranger may have made the chain record, and so have written what it says of the agent. */
  isOwnRecord: boolean;
  /** Null unless it is an ERC-8004 agent. */
  reviews: Reviews | null;
  inactivity: Inactivity | undefined;
}

export interface Reviews {
  reviewers: Page<Erc8004Reviewer>;
  feedback: Page<Erc8004Feedback>;
}

async function reviewsOf(db: Db, agentId: string, scales: TagScale[]): Promise<Reviews> {
  const token = await requireTokenAgent(db, agentId);
  const [reviewers, feedback] = await Promise.all([
    listReviewers(db, { agentId, limit: EVENTS_SHOWN }),
    listFeedback(db, token, scales, { limit: EVENTS_SHOWN }),
  ]);
  return { reviewers, feedback };
}

export async function agentFacts(db: Db, agentId: string, scales: TagScale[], now: Date): Promise<AgentFacts> {
  const [agent, known] = await Promise.all([overviewOf(db, agentId, scales, now), readKnown(db, agentId, now)]);
  const [timeline, explanation, history, reviews, changes] = await Promise.all([
    timelineOf(db, known, now),
    explainScore(db, agentId, now),
    agent.onChain && listHistory(db, agentId, { limit: EVENTS_SHOWN }),
    agent.erc8004 && reviewsOf(db, agentId, scales),
    changesOf(db, agentId, now),
  ]);
  const inactivity = (await tokenNamesOf(db, [agentId])).get(agentId)?.inactivity;
  const isOwnRecord = countsInFull(known.part.attribution ?? null);
  return { agent, timeline, explanation, history: history?.items ?? [], isOwnRecord, reviews, inactivity, changes };
}

/** What every list shows of an agent. */
export interface Listed {
  agentId: string;
  name: string | undefined;
  /** Why an ERC-8004 agent cannot be called, if it cannot. */
  inactivity?: Inactivity | undefined;
  verdict: Verdict;
}

export async function listed<Entry extends { agentId: string }>(
  db: Db,
  entries: Entry[],
  now: Date,
): Promise<(Entry & Listed)[]> {
  const ids = entries.map(({ agentId }) => agentId);
  const [listings, tokens] = await Promise.all([listingsOf(db, ids), tokenNamesOf(db, ids)]);
  return Promise.all(
    entries.map(async (entry) => {
      const { verdict } = await judge(db, entry.agentId, now);
      const [listing, token] = [listings.get(entry.agentId), tokens.get(entry.agentId)];
      return { ...entry, name: listing?.name ?? token?.name, inactivity: token?.inactivity, verdict };
    }),
  );
}
