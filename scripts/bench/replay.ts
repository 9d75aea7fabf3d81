// Runs real DIDs and ratings through a whole stack, and fails unless the files, the contract and the API agree.
import { statSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import type { Hex } from "viem";
import { DEVELOPMENT_CHAIN_ID } from "../chain/development-keys.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { readSettings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import { readLocalInfo } from "../stack/data-folder.ts";
import { OwnStack } from "./own-stack.ts";
import { compare } from "./replay/compare.ts";
import { readDids, registerDids } from "./replay/dids.ts";
import type { ExpectedAgent } from "./replay/expected-agent.ts";
import { postActions, ratedAgents, readRatings, registerOnChain } from "./replay/ratings.ts";
import { runBenchmark } from "./run.ts";
import { StackClient } from "./stack-client.ts";

const DIFFERENCES_SHOWN = 20;

const { running } = new Command("bench:replay")
  .option("--running", "fill the empty stack that is running in DATA_DIR, instead of a temporary one", false)
  .parse()
  .opts<{ running: boolean }>();

const count = (number: number): string => Math.round(number).toLocaleString("en-US");

async function step<Result>(
  name: string,
  work: () => Promise<Result>,
  describe?: (result: Result) => string | Promise<string>,
): Promise<Result> {
  const started = performance.now();
  const result = await work();
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  console.log(`${name.padEnd(14)}${seconds.padStart(6)} s  ${(await describe?.(result)) ?? ""}`.trimEnd());
  return result;
}

async function cost(stack: StackClient, hashes: Hex[], items: number): Promise<string> {
  let gas = 0;
  for (const hash of hashes) gas += Number((await stack.chain.getTransactionReceipt({ hash })).gasUsed);
  return `in ${hashes.length} transactions, ${count(gas / items)} gas each`;
}

async function differencesIn(stack: StackClient, agents: ExpectedAgent[]): Promise<string[]> {
  const { differences } = await step(
    "Compare",
    () => compare(stack, agents),
    (found) =>
      `${count(found.profiles)} profiles, ${count(found.leaderboardEntries)} leaderboard entries, ${count(found.differences.length)} differences`,
  );
  return differences;
}

async function runningStack(signal: AbortSignal): Promise<StackClient> {
  const info = readLocalInfo(readSettings(process.env).DATA_DIR);
  if (info.chainId !== DEVELOPMENT_CHAIN_ID) throw new SetupError("DATA_DIR: Its stack is not on a development chain.");
  const stack = new StackClient(info, signal);
  const { agents } = await stack.get<{ agents: unknown[] }>("/v1/trust-registry/agents").catch(() => {
    throw new SetupError(`DATA_DIR: Its stack does not answer at ${info.apiUrl}. Run "npm start" first.`);
  });
  if (agents.length > 0) throw new SetupError("DATA_DIR: Its stack already has agents. Start one on a new folder.");
  return stack;
}

async function replay(lifetime: Lifetime): Promise<string[]> {
  const { signal } = lifetime;
  const [samples, actions] = [readDids(), readRatings()];
  const rated = ratedAgents(actions);
  const own = running ? undefined : new OwnStack(lifetime);
  const stack = own
    ? new StackClient(await step("First start", () => own.start()), signal)
    : await runningStack(signal);

  const dids = await step(
    "DIDs",
    () => registerDids(stack, samples),
    ({ registered, refusedByName, signed, refusedAsInvalid }) =>
      `${registered} registered, ${refusedByName} refused by name, ${signed} of those forms registered with a signature, ${refusedAsInvalid} invalid refused`,
  );
  await step(
    "Rated users",
    () => registerOnChain(stack, rated),
    async (hashes) => `${count(rated.length)} agents ${await cost(stack, hashes, rated.length)}`,
  );
  const successes = actions.filter(({ success }) => success).length;
  await step(
    "Ratings",
    () => postActions(stack, actions),
    async (hashes) =>
      `${count(actions.length)} actions (${count(successes)} successes) ${await cost(stack, hashes, actions.length)}`,
  );

  const agents = [...dids.agents, ...rated];
  const differences = [dids.differences, await differencesIn(stack, agents)];
  if (!own) return differences.flat();

  const chainSize = (): string =>
    `the chain's file has ${count(statSync(join(own.dataDir, "chain/state.json")).size / 1e6)} MB`;
  await step("Stop", () => own.stop(), chainSize);
  differences.push(await differencesIn(new StackClient(await step("Restart", () => own.start()), signal), agents));
  await own.stop();
  differences.push(
    await differencesIn(new StackClient(await step("Re-index", () => own.start("--reindex")), signal), agents),
  );
  return differences.flat();
}

// A run that is cut short has shown nothing.
process.exitCode = 1;
await runBenchmark(async (lifetime) => {
  const differences = await replay(lifetime);
  for (const difference of differences.slice(0, DIFFERENCES_SHOWN)) console.error(difference);
  console.log(differences.length === 0 ? "Everything agrees." : `FAILED: ${count(differences.length)} differences.`);
  if (differences.length === 0) process.exitCode = 0;
});
