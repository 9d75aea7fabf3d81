import { median } from "../quantile.ts";
import { seededRandom } from "../random.ts";
import { Costs } from "./costs.ts";
import { CAPABILITIES } from "./fill-chain.ts";
import { inTurns, latency, peakMegabytes, type Sent, slowLatency, type Target } from "./load.ts";
import { BUSY_AGENT, QUIET_AGENT } from "./population.ts";
import { Vocabulary } from "./profiles.ts";
import { report } from "../budget.ts";
import type { Comparison } from "./requests.ts";
import type { Server } from "./rig.ts";

/** An API on a filled database, and the key of the account that filled it. */
export interface Site {
  server: Server;
  key: string;
  agents: number;
}

const MEMORY = { atMost: 360 };
const random = seededRandom(4);
const perSecond = (rate: number): string => `${rate.toFixed(0)}/s`;

export async function measureThroughput(site: Site, floorServer: Server, { floor, cases }: Comparison): Promise<void> {
  const costs = new Costs();
  const measure: typeof latency = (target, seconds) => costs.throughput(target, seconds);
  const bare = { ...site, server: floorServer, next: floor };
  const floorRates: number[] = [];
  for (const [name, atLeast, next] of cases) {
    const target = { ...site, next };
    const { ratio, first, second } = await inTurns([target, bare], measure, 1, 9);
    floorRates.push(second);
    const figures = `${perSecond(first)} against ${perSecond(second)}, ${costs.describe(target)}`;
    report(`${name}, of the floor`, ratio, { atLeast }, figures);
  }
  console.log(`The floor: ${perSecond(median(floorRates))}, ${costs.describe(bare)}`);
}

export async function compareLatency(
  name: string,
  atMost: number,
  targets: [larger: Target, smaller: Target],
  seconds = 0.5,
): Promise<void> {
  const { ratio, first, second } = await inTurns(targets, latency, seconds, 5);
  report(name, ratio, { atMost }, `${first.toFixed(2)} ms against ${second.toFixed(2)} ms`);
}

export async function measureGrowth(large: Site, small: Site): Promise<void> {
  const scoreOf = (agentId: string): Target => ({ ...large, next: () => ({ path: `/v1/score?agentId=${agentId}` }) });
  await compareLatency("Score, 100,000 events against 10", 1.5, [scoreOf(BUSY_AGENT), scoreOf(QUIET_AGENT)], 1);

  const capability = (): string => `capability=skill-${Math.floor(random() * CAPABILITIES)}`;
  const lists: Record<string, () => string> = {
    Leaderboard: () => "leaderboard",
    "Leaderboard by score": () => "leaderboard?by=score",
    "Leaderboard by score, one capability": () => `leaderboard?by=score&${capability()}`,
    "List by capability and score": () => `agents?minScore=30&${capability()}`,
    "List by state and level": () => "agents?state=active&autonomyLevel=Intern&maxScore=40",
    "List by operator": () => "agents?operatorDid=did:web:bench.example",
    "List with no match": () => "agents?capability=unheard-of",
    "Leaderboard by score, no match": () => "leaderboard?by=score&capability=unheard-of",
  };
  for (const [name, path] of Object.entries(lists)) {
    const next = (): Sent => ({ path: `/v1/trust-registry/${path()}` });
    await compareLatency(`${name}, ten times`, 1.75, [
      { ...large, next },
      { ...small, next },
    ]);
  }

  for (const kind of Object.keys(new Vocabulary(1).queries)) {
    const searching = (site: Site): Target => {
      const { queries } = new Vocabulary(5);
      return { ...site, next: () => ({ path: "/v1/search", body: queries[kind]?.() }) };
    };
    await compareLatency(
      `Search by ${kind}, ten times`,
      kind === "query" ? 2.5 : 3,
      [searching(large), searching(small)],
      1,
    );
    if (kind === "query")
      report("Search by query, p95 in ms", await slowLatency(searching(large), 8), { atMost: 120 }, "");
  }
}

/** Bodies just under the size limit that break a smaller limit in the ways that cost most to check. */
export async function measureRefusals(site: Site): Promise<void> {
  const requests: Sent[] = [
    { path: "/v1/search", body: JSON.stringify({ tags: Array(500_000).fill(1) }) },
    { path: "/v1/trust-registry/agents", body: JSON.stringify({ authorizations: Array(340_000).fill({}) }) },
    { path: "/v1/events", body: JSON.stringify({ agentId: `did:web:${"a:".repeat(500_000)}a` }) },
    { path: "/v1/events", body: "[".repeat(500_000) + "]".repeat(500_000) },
  ];
  const times: number[] = [];
  for (const request of requests) times.push(await latency({ ...site, status: 400, next: () => request }, 1));
  report(
    "Slowest refusal of a 1 MB body, ms",
    Math.max(...times),
    { atMost: 250 },
    times.map((ms) => `${ms.toFixed(0)} ms`).join(", "),
  );
}

export function reportMemory(name: string, { server }: Site, figures = ""): void {
  report(`API memory ${name}, MB`, peakMegabytes(server), MEMORY, figures);
}

export async function measureExport(site: Site): Promise<void> {
  const started = performance.now();
  const response = await fetch(`${site.server.url}/v1/exports/events`, { headers: { "x-api-key": site.key } });
  let lines = 0;
  for await (const chunk of response.body ?? []) for (let at = 0; (at = chunk.indexOf(10, at) + 1) > 0;) lines++;
  if (lines < 10 * site.agents) throw new Error(`The export has only ${lines} events`);
  reportMemory(
    "after the export too",
    site,
    `${lines} events in ${((performance.now() - started) / 1000).toFixed(0)} s`,
  );
}
