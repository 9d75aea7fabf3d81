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

const MEMORY = { atMost: 300 };
const random = seededRandom(4);
const perSecond = (rate: number): string => `${rate.toFixed(0)}/s`;

export async function measureThroughput(site: Site, floorServer: Server, { floor, cases }: Comparison): Promise<void> {
  const targets = [{ ...site, server: floorServer, next: floor }, ...cases.map(([, , next]) => ({ ...site, next }))];
  const costs = new Costs();
  const [base = NaN, ...rates] = await inTurns(targets, (target, seconds) => costs.throughput(target, seconds), 2);
  const [ofFloor, ...ofCases] = targets.map((target) => costs.describe(target));
  console.log(`The floor: ${perSecond(base)}, ${ofFloor}`);
  for (const [index, [name, atLeast]] of cases.entries()) {
    const rate = rates[index] ?? NaN;
    report(`${name}, of the floor`, rate / base, { atLeast }, `${perSecond(rate)}, ${ofCases[index]}`);
  }
}

export async function compareLatency(
  name: string,
  atMost: number,
  targets: [larger: Target, smaller: Target],
  seconds = 0.5,
): Promise<void> {
  const [larger = NaN, smaller = NaN] = await inTurns(targets, latency, seconds);
  report(name, larger / smaller, { atMost }, `${larger.toFixed(2)} ms against ${smaller.toFixed(2)} ms`);
}

export async function measureGrowth(large: Site, small: Site): Promise<void> {
  const scoreOf = (agentId: string): Target => ({ ...large, next: () => ({ path: `/v1/score?agentId=${agentId}` }) });
  await compareLatency("Score, 100,000 events against 10", 1.2, [scoreOf(BUSY_AGENT), scoreOf(QUIET_AGENT)], 1);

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
    await compareLatency(`${name}, ten times`, 1.5, [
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
      kind === "query" ? 2 : 3,
      [searching(large), searching(small)],
      1,
    );
    if (kind === "query")
      report("Search by query, p95 in ms", await slowLatency(searching(large), 8), { atMost: 100 }, "");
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
  const times = await inTurns(
    requests.map((request) => ({ ...site, status: 400, next: () => request })),
    latency,
    0.2,
    3,
  );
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
