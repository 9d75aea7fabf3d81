import { parseArgs } from "node:util";
import { Lifetime } from "../process/lifetime.ts";
import { SetupError } from "../settings/setup-error.ts";
import { ownerOf, POPULAR_AGENT } from "./erc8004/population.ts";
import { Site } from "./erc8004/site.ts";
import { processesBelow } from "./processes.ts";
import { runBenchmark } from "./run.ts";
import { report } from "./budget.ts";

const POPULAR = `erc8004:8453:${POPULAR_AGENT}`;
const PATHS = [
  "/",
  "/erc8004",
  "/erc8004?protocol=mcp&x402=true",
  "/erc8004/tags",
  "/erc8004/reviewers",
  `/agents/${POPULAR}`,
  "/search?q=audit",
  "/v1/erc8004",
  "/v1/erc8004/agents",
  "/v1/erc8004/agents?chainId=8453",
  `/v1/erc8004/agents?owner=${ownerOf(8)}`,
  `/v1/erc8004/agents?wallet=${ownerOf(8)}`,
  "/v1/erc8004/agents?protocol=mcp&x402=true",
  "/v1/erc8004/agents?protocol=a2a",
  "/v1/erc8004/agents?provenDomain=true",
  "/v1/erc8004/agents?verdict=fair",
  "/v1/erc8004/agents?verdict=barred",
  "/v1/erc8004/tags",
  "/v1/erc8004/reviewers",
  `/v1/erc8004/agents/${POPULAR}/feedback`,
  `/v1/agents/${POPULAR}`,
  `/v1/verdict?agentId=${POPULAR}`,
];

async function follow(scale: number, lifetime: Lifetime): Promise<{ site: Site; seconds: number }> {
  console.error(`Following ${Number(scale.toPrecision(6))} times Base...`);
  const site = await Site.start(scale, lifetime);
  const [seconds, { agents, feedbacks }] = [await site.backfill(), site.population];
  console.log(`${agents} agents and ${feedbacks} feedbacks were read in ${seconds.toFixed(1)} s`);
  return { site, seconds };
}

await runBenchmark(async (lifetime) => {
  const { values } = parseArgs({ options: { scale: { type: "string", default: "1" } } });
  const scale = Number(values.scale);
  if (!(scale >= 0.01 && scale <= 10))
    throw new SetupError("--scale: Expected a share of Base's size, from 0.01 to 10.");

  const first = new Lifetime();
  lifetime.onStop(() => first.close());
  const { seconds: small } = await follow(scale / 10, first);
  await first.close();
  const { site, seconds } = await follow(scale, lifetime);
  const times = `${seconds.toFixed(1)} s against ${small.toFixed(1)}`;
  report("Backfill, of that of a tenth", seconds / small, { atMost: 12 }, times);

  const { busiest, tenth } = await site.timeFeedback();
  const costs = `${busiest.toFixed(0)} ms against ${tenth.toFixed(0)}`;
  report(
    `A reviewer's feedback after ${site.population.ofBusiestReviewer}, of its 10th`,
    busiest / tenth,
    { atMost: 1.5 },
    costs,
  );

  for (const path of PATHS) {
    const { ms, slowest, status } = await site.timePath(path);
    const name = `${path.replace(/0x\w{40}/, "0x…")}, ms`;
    if (status === 200) report(name, ms, { atMost: 200 }, `slowest ${slowest.toFixed(0)}`);
    else report(name, NaN, { atMost: 200 }, `answered ${status}`);
  }
  const { name, peak } = processesBelow(process.pid).reduce((most, one) => (one.peak > most.peak ? one : most));
  report("Peak memory of the largest process, MB", peak, { atMost: 1000 }, name);
});
