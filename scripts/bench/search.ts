import type { Registration } from "../../api/intake/erc8004/file/registration.ts";
import { callableServices, describedBy } from "../../api/intake/erc8004/listing.ts";
import { readPublicData } from "./public-data.ts";
import { median, quantile } from "./quantile.ts";
import { runBenchmark } from "./run.ts";
import { type Described, type KnownItem, rareWords, uniqueNames } from "./search/known-items.ts";
import { type OffChainApp, Workbench } from "./workbench.ts";

const FIRST = 3;
const MOST_QUERIES = 500;
const TARGETS = { name: 0.95, rareWord: 0.85 };

/** Has the API read each file. Given as JSON, and with no worker running, nothing that it names is contacted. */
async function read(app: OffChainApp, files: object[]): Promise<Registration[]> {
  const registrations: Registration[] = [];
  for (const file of files) {
    const body = JSON.stringify({ uri: JSON.stringify(file) });
    const { profile } = await app.call<{ profile: Registration | null }>("POST", "/v1/erc8004/inspect", body);
    if (profile?.name) registrations.push(profile);
  }
  return registrations;
}

/** Stores each as a profile, with the fields that its token would be listed under. */
async function register(app: OffChainApp, files: Registration[], firstId: number): Promise<Described[]> {
  const agents: Described[] = [];
  for (const file of files) {
    const { endpoint, name = "", description = "", ...lists } = describedBy(file);
    const agent = { agentId: `agent:sample:${firstId + agents.length}`, name, description };
    await app.call("POST", "/v1/agents", JSON.stringify({ ...agent, ...lists }));
    agents.push(agent);
  }
  return agents;
}

async function lookFor(app: OffChainApp, what: string, all: KnownItem[], target: number): Promise<void> {
  const items = all.filter((_, index) => index % Math.ceil(all.length / MOST_QUERIES) === 0);
  const times: number[] = [];
  let [first, found] = [0, 0];
  for (const { query, agentId } of items) {
    const started = performance.now();
    const body = JSON.stringify({ query, limit: FIRST });
    const { agents } = await app.call<{ agents: { agentId: string }[] }>("POST", "/v1/search", body);
    times.push(performance.now() - started);
    const place = agents.findIndex((agent) => agent.agentId === agentId);
    [first, found] = [first + Number(place === 0), found + Number(place >= 0)];
  }
  const percent = (count: number): string => `${((100 * count) / items.length).toFixed(1)}%`;
  const isMet = found / items.length >= target;
  console.log(
    `  ${what}, ${items.length} queries: ${percent(found)} in the first ${FIRST}${isMet ? "" : " MISSED"}, ${percent(first)} first. Median ${median(times).toFixed(0)} ms, p95 ${quantile(times, 0.95).toFixed(0)} ms.`,
  );
  if (!isMet) process.exitCode = 1;
}

await runBenchmark(async (lifetime) => {
  const files = readPublicData("erc8004-registrations.ndjson", (text) =>
    text
      .trim()
      .split("\n")
      .map((line) => (JSON.parse(line) as { file: object }).file),
  );
  const app = await (await Workbench.start(lifetime)).open("postgres");
  lifetime.onStop(() => app.close());
  const { listed = [], others = [] } = Object.groupBy(await read(app, files), (file) =>
    file.active !== false && callableServices(file).length > 0 ? "listed" : "others",
  );

  const agents: Described[] = [];
  for (const [which, more] of [
    ["with a service to call", listed],
    ["with a name", others],
  ] as const) {
    agents.push(...(await register(app, more, agents.length)));
    console.log(`The ${agents.length} agents ${which}, of ${files.length}`);
    await lookFor(app, "A unique name", uniqueNames(agents), TARGETS.name);
    await lookFor(app, "A rare word among its own common ones", rareWords(agents, "own"), TARGETS.rareWord);
    await lookFor(app, "A rare word among any common ones", rareWords(agents, "any"), TARGETS.rareWord);
  }
});
