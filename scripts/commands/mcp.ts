import type { Command } from "commander";
import { required } from "../settings/settings.ts";
import { settings } from "./shared.ts";

async function serveMcp({ url }: { url?: string }): Promise<void> {
  const given = settings();
  const apiKey = url ? required(given, "REGISTRY_API_KEY", "It goes with --url.") : given.REGISTRY_API_KEY;
  const api = (await import("./server-client.ts")).serverClient(given, url, apiKey);
  const { mcpServer } = await import("../../api/gates/mcp/server.ts");
  const { serveStdio } = await import("@modelcontextprotocol/server/stdio");
  serveStdio(() => mcpServer(api));
}

export function addMcpCommand(program: Command): void {
  program
    .command("mcp")
    .description("serve a registry's tools to an MCP client, over standard input and output")
    .option("--url <url>", "the registry, with REGISTRY_API_KEY set (default: the local stack in DATA_DIR)")
    .option("--json", "changes nothing: it always speaks JSON-RPC")
    .action(serveMcp);
}
