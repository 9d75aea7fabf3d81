import type { Command } from "commander";
import type { RegistryClient } from "../../sdk/src/index.ts";
import { readSettings, type Settings } from "../settings/settings.ts";

export const settings = (): Settings => readSettings(process.env);

export interface ServerOptions {
  url?: string;
  json?: boolean;
}

export function withJson(command: Command): Command {
  return command.option("--json", "print the result as JSON");
}

/** A command that calls a running server. */
export function onServer(command: Command): Command {
  return withJson(command).option(
    "--url <url>",
    "the server, with ADMIN_API_KEY set (default: the local stack in DATA_DIR)",
  );
}

export async function connect({ url }: ServerOptions): Promise<RegistryClient> {
  return (await import("./server-client.ts")).serverClient(settings(), url);
}

export function print({ json }: { json?: boolean }, result: object, text: string): void {
  console.log(json ? JSON.stringify(result) : text);
}

/** Keeps what users wrote from steering the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}
