import { isDeepStrictEqual } from "node:util";
import type { ChainAgent, ChainAgentSummary } from "../../../api/registry/records/schemas.ts";
import { type Agent, canonicalDid, getAgent } from "../../../sdk/src/index.ts";
import type { StackClient } from "../stack-client.ts";
import { type ExpectedAgent, expectedScore } from "./expected-agent.ts";

const READERS = 8;

type Entry = ChainAgentSummary & { position: number };

export interface Comparison {
  profiles: number;
  leaderboardEntries: number;
  differences: string[];
}

/**
 * Holds every profile and the whole leaderboard against the contract, and the contract against the files.
 * @param agents All that are on chain, in the order of registration.
 */
export async function compare(stack: StackClient, agents: ExpectedAgent[]): Promise<Comparison> {
  await stack.caughtUp();
  const block = await stack.chain.getBlock();
  const differences: string[] = [];
  const check = (what: string, found: object, wanted: object): void => {
    for (const [field, value] of Object.entries(wanted)) {
      const actual = (found as Record<string, unknown>)[field];
      if (!isDeepStrictEqual(actual, value))
        differences.push(`${what}: ${field} is ${JSON.stringify(actual)}, not ${JSON.stringify(value)}`);
    }
  };

  const records: (Agent | undefined)[] = [];
  let profiles = 0;
  const unread = agents.entries();
  const reader = async (): Promise<void> => {
    for (const [index, expected] of unread) {
      const { did, ...fromFile } = expected;
      const [record, { status, body }] = await Promise.all([
        getAgent(stack.chain, { registry: stack.registry, agentDid: did, blockNumber: block.number }),
        stack.request<ChainAgent>(`/v1/trust-registry/agents/${encodeURIComponent(did)}`),
      ]);
      if (!record || status !== 200) {
        differences.push(`${did}: the contract ${record ? "has" : "lacks"} it, and REST answers ${status}`);
        continue;
      }
      const trustScore = expectedScore(expected, Number(block.timestamp) - record.registeredAt.getTime() / 1000);
      check(`The contract's ${did}`, record, { ...fromFile, agentDid: canonicalDid(did), trustScore, state: "active" });
      check(`The profile of ${did}`, { ...asRecord(body), lastUpdated: new Date(body.lastUpdated) }, record);
      records[index] = record;
      profiles++;
    }
  };
  await Promise.all(Array.from({ length: READERS }, reader));

  // The sort is stable, so the older of two equals stays ahead.
  const ranking = records.filter((record) => record !== undefined).sort((a, b) => b.trustScore - a.trustScore);
  const leaderboard = await wholeLeaderboard(stack);
  check("The leaderboard", leaderboard, { length: agents.length });
  for (const [index, { lastUpdated, ...record }] of ranking.entries()) {
    const entry = leaderboard[index];
    if (entry) check(`Place ${index + 1}`, asRecord(entry), { ...record, position: index + 1 });
  }
  return { profiles, leaderboardEntries: leaderboard.length, differences };
}

/** In the shape that the contract's record has. */
function asRecord({ stats, ...summary }: ChainAgentSummary): object {
  return { ...summary, ...stats, registeredAt: new Date(stats.registeredAt) };
}

async function wholeLeaderboard(stack: StackClient): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (let query = ""; ;) {
    const page = await stack.get<{ agents: Entry[]; nextCursor: string | null }>(
      `/v1/trust-registry/leaderboard?limit=100${query}`,
    );
    entries.push(...page.agents);
    if (page.nextCursor === null) return entries;
    query = `&cursor=${encodeURIComponent(page.nextCursor)}`;
  }
}
