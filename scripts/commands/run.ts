import { join } from "node:path";
import type { Command } from "commander";
import { ADMIN_ACCOUNT_ID } from "../../api/accounts/accounts.ts";
import { Lifetime } from "../process/lifetime.ts";
import { type Settings, withFollowed } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import type { Started } from "../stack/start.ts";
import { print, settings, withJson } from "./shared.ts";

const REINDEX = ["--reindex", "throw the index away and build it again from the chain", false] as const;
const ALWAYS_JSON = ["--json", "changes nothing: its log is always JSON lines"] as const;

interface StartOptions {
  reindex: boolean;
  demo: boolean;
  follow?: string[];
  registry: boolean;
  json?: boolean;
}

/** A step that was given up on may still hold a socket, and with it the process. */
function runToEnd(command: (lifetime: Lifetime) => Promise<void>): Promise<void> {
  return Lifetime.run(command).finally(() => setTimeout(() => process.exit(), 1000).unref());
}

async function start(options: StartOptions, lifetime: Lifetime): Promise<void> {
  const given = withFollowed(settings(), options.follow);
  if (!options.registry) return startAlone(given, options, lifetime);
  if (options.demo && (given.RPC_URL ?? given.REGISTRY_ADDRESS))
    throw new SetupError(
      "--demo: It makes up agents, so it is only for the local chain. Unset RPC_URL and REGISTRY_ADDRESS.",
    );
  const tell = options.json ? console.error : console.log;
  const { startStack } = await import("../stack/start.ts");
  const stack = await startStack(given, { reindex: options.reindex, tell }, lifetime);
  const people = options.demo ? await (await import("../demo/demo.ts")).addDemo(stack, tell) : {};
  const signIn = await signInLinks(stack, people);

  const { apiUrl, graphqlUrl, chainId, registry } = stack;
  // The rest of the URL may hold a provider's key.
  const [rpcOrigin, keysFile] = [new URL(stack.rpcUrl).origin, join(given.DATA_DIR, "local.json")];
  print(
    options,
    { apiUrl, graphqlUrl, rpcOrigin, chainId, registry, keysFile, signIn },
    `
Agent Trust Registry is ready. Ctrl-C stops it.

  Explorer  ${apiUrl}
  API       ${apiUrl}/docs
  OpenAPI   ${apiUrl}/openapi.json
  GraphQL   ${graphqlUrl}
  Chain     ${rpcOrigin} (id ${chainId})
  Registry  ${registry}
  Keys      ${keysFile}

${signInLines(signIn)}

  curl ${apiUrl}/v1/trust-registry/leaderboard
`,
  );
  stack.reportChains();
}

async function startAlone(given: Settings, options: StartOptions, lifetime: Lifetime): Promise<void> {
  if (options.demo) throw new SetupError("--demo: Its agents are on the local chain, which --no-registry leaves out.");
  if (given.RPC_URL ?? given.REGISTRY_ADDRESS)
    throw new SetupError("--no-registry: RPC_URL and REGISTRY_ADDRESS name a registry. Unset them.");
  if (given.ERC8004_CHAINS.length === 0 && !given.ERC8004_IDENTITY)
    throw new SetupError("--no-registry: No chain is followed. Add one, as in --follow base=https://rpc.example.com.");
  const tell = options.json ? console.error : console.log;
  const { startWithoutRegistry } = await import("../stack/start.ts");
  const stack = await startWithoutRegistry(given, { reindex: options.reindex, tell }, lifetime);
  const [{ apiUrl, reportChains }, signIn] = [stack, await signInLinks(stack, {})];
  const keysFile = join(given.DATA_DIR, "local.json");
  print(
    options,
    { apiUrl, keysFile, signIn },
    `
Agent Trust Registry is ready, for ERC-8004 alone. Ctrl-C stops it.

  Explorer  ${apiUrl}
  API       ${apiUrl}/docs
  OpenAPI   ${apiUrl}/openapi.json
  Keys      ${keysFile}

${signInLines(signIn)}

  curl ${apiUrl}/v1/erc8004/agents
`,
  );
  reportChains();
}

/** @param others Accounts' ids, by the name that each one's link gets. */
async function signInLinks(stack: Started<object>, others: Record<string, string>): Promise<Record<string, string>> {
  const links: Record<string, string> = {};
  for (const [who, accountId] of Object.entries({ admin: ADMIN_ACCOUNT_ID, ...others })) {
    const link = await stack.signInUrl(accountId);
    if (link) links[who] = link;
  }
  return links;
}

function signInLines(links: Record<string, string>): string {
  const lines = Object.entries(links).map(([who, link]) => `  ${`As ${who}`.padEnd(10)}${link}`);
  return ["  Sign in to the console. A link works once.", ...lines].join("\n");
}

export function addRunCommands(program: Command): void {
  withJson(program.command("start"))
    .description("run the whole stack: database, chain, indexer, API and worker")
    .option("--demo", "add made-up agents that show what the registry does", false)
    .option("--follow <chain=url...>", "read ERC-8004 on a chain: ethereum=URL, base=URL, or name=URL id=N start=BLOCK")
    .option("--no-registry", "serve ERC-8004 alone, with no local chain, registry or indexer")
    .option(...REINDEX)
    .action((options: StartOptions) => runToEnd((lifetime) => start(options, lifetime)));

  program
    .command("indexer")
    .description("run the indexer alone")
    .option(...REINDEX)
    .option(...ALWAYS_JSON)
    .action(({ reindex }: { reindex: boolean }) =>
      runToEnd(async (lifetime) => (await import("../serve/roles.ts")).runIndexer(settings(), reindex, lifetime)),
    );

  program
    .command("api")
    .description("run the API alone")
    .option(...ALWAYS_JSON)
    .action(() => runToEnd(async (lifetime) => (await import("../serve/roles.ts")).runApi(settings(), lifetime)));

  program
    .command("worker")
    .description("run the worker alone, which sends relayed writes and runs jobs")
    .option(...ALWAYS_JSON)
    .action(() => runToEnd(async (lifetime) => (await import("../serve/roles.ts")).runWorker(settings(), lifetime)));

  withJson(program.command("deploy"))
    .description("deploy a registry to the chain at RPC_URL")
    .action(async (options: { json?: boolean }) => {
      const deployed = await (await import("../deploy/command.ts")).deployFromSettings(settings());
      const { registry, startBlock, chainId, admin, relayer } = deployed;
      const note = `# Deployed on chain ${chainId}, with admin ${admin} and relayer ${relayer}.`;
      print(options, deployed, `${note}\nREGISTRY_ADDRESS=${registry}\nSTART_BLOCK=${startBlock}`);
    });

  withJson(program.command("upgrade"))
    .description("move the registry at REGISTRY_ADDRESS to this package's contracts")
    .action(async (options: { json?: boolean }) => {
      const { upgradeRegistry, summaryOf } = await import("../upgrade/command.ts");
      const upgrade = await upgradeRegistry(settings());
      print(options, upgrade, summaryOf(upgrade));
    });
}
