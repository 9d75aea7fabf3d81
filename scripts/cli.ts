import { join } from "node:path";
import { Command, Option } from "commander";
import { BaseError } from "viem";
import { errorSummary } from "../api/core/log.ts";
import packageJson from "../package.json" with { type: "json" };
import type { ImportOptions } from "./import-command.ts";
import { Lifetime } from "./process/lifetime.ts";
import { readSettings, type Settings } from "./settings.ts";
import { SetupError } from "./setup-error.ts";

// Each command loads its own code, so that none waits for another's.

const settings = (): Settings => readSettings(process.env);
const REINDEX = ["--reindex", "throw the index away and build it again from the chain", false] as const;

const program = new Command("agent-trust-registry")
  .description("Trust records for AI agents. Settings are environment variables: see docs/settings.md.")
  .version(packageJson.version);

program
  .command("start")
  .description("run the whole stack: database, chain, indexer, API and worker")
  .option(...REINDEX)
  .action(({ reindex }: { reindex: boolean }) =>
    Lifetime.run(async (lifetime) => {
      const given = settings();
      const { startStack } = await import("./stack/start.ts");
      const stack = await startStack(given, { reindex, tell: console.log }, lifetime);
      console.log(`
Agent Trust Registry is ready. Ctrl-C stops it.

  API       ${stack.apiUrl}
  OpenAPI   ${stack.apiUrl}/openapi.json
  GraphQL   ${stack.graphqlUrl}
  Chain     ${new URL(stack.rpcUrl).origin} (id ${stack.chainId})
  Registry  ${stack.registry}
  Keys      ${join(given.DATA_DIR, "local.json")}

  curl ${stack.apiUrl}/v1/trust-registry/leaderboard
`);
    }),
  );

program
  .command("indexer")
  .description("run the indexer alone")
  .option(...REINDEX)
  .action(({ reindex }: { reindex: boolean }) =>
    Lifetime.run(async (lifetime) => (await import("./roles.ts")).runIndexer(settings(), reindex, lifetime)),
  );

program
  .command("api")
  .description("run the API alone")
  .action(() => Lifetime.run(async (lifetime) => (await import("./roles.ts")).runApi(settings(), lifetime)));

program
  .command("worker")
  .description("run the worker alone, which sends relayed writes and runs jobs")
  .action(() => Lifetime.run(async (lifetime) => (await import("./roles.ts")).runWorker(settings(), lifetime)));

program
  .command("deploy")
  .description("deploy a registry to the chain at RPC_URL")
  .action(async () => {
    const { deployFromSettings } = await import("./deploy/command.ts");
    const { registry, startBlock, chainId, admin, relayer } = await deployFromSettings(settings());
    console.log(`# Deployed on chain ${chainId}, with admin ${admin} and relayer ${relayer}.`);
    console.log(`REGISTRY_ADDRESS=${registry}\nSTART_BLOCK=${startBlock}`);
  });

program
  .command("import")
  .description("import a history of ratings into a running server")
  .argument("<file>", "CSV or NDJSON, with the fields source, agentId, kind, eventType, occurredAt and details")
  .option("--url <url>", "the server, with ADMIN_API_KEY set (default: the local stack in DATA_DIR)")
  .addOption(new Option("--format <format>", "what the file is (default: by its name)").choices(["csv", "ndjson"]))
  .option("--encoding <name>", "for a file that is neither UTF-8 nor UTF-16, such as windows-1252")
  .option("--json", "print the result as JSON")
  .action(async (file: string, options: ImportOptions) =>
    (await import("./import-command.ts")).runImport(settings(), file, options),
  );

try {
  await program.parseAsync();
} catch (error) {
  // viem's own messages quote the RPC URL, which often holds a key.
  console.error(error instanceof SetupError || error instanceof BaseError ? errorSummary(error) : error);
  process.exitCode = 1;
}
