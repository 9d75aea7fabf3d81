import { Command } from "commander";
import { BaseError } from "viem";
import { errorSummary } from "../api/core/log.ts";
import packageJson from "../package.json" with { type: "json" };
import { ConnectionError, RegistryError } from "../sdk/src/rest/errors.ts";
import { addAdminCommands } from "./commands/admin.ts";
import { addDemoCommand } from "./commands/demo.ts";
import { addMcpCommand } from "./commands/mcp.ts";
import { addRunCommands } from "./commands/run.ts";
import { addVerdictCommands } from "./commands/verdict.ts";
import { SetupError } from "./settings/setup-error.ts";

// Each command loads its own code, so that none waits for another's.

const program = new Command("agent-trust-registry")
  .description("Trust records for AI agents. Settings are environment variables: see docs/operations/settings.md.")
  .version(packageJson.version);
addRunCommands(program);
addVerdictCommands(program);
addDemoCommand(program);
addMcpCommand(program);
addAdminCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  // viem's own messages quote the RPC URL, which often holds a key.
  const isExpected = [SetupError, BaseError, RegistryError, ConnectionError].some((kind) => error instanceof kind);
  const { isOutOfRoom } = await import("../api/core/database/database.ts");
  if (isOutOfRoom(error)) console.error(`The disk is full (${errorSummary(error)}). Make room, and run this again.`);
  else console.error(isExpected ? errorSummary(error) : error);
  process.exitCode = 1;
}
