import type { Command } from "commander";
import { connect, onServer, print, type ServerOptions, settings } from "./shared.ts";

async function showPayments(options: ServerOptions): Promise<void> {
  const admin = await connect(options);
  const url = options.url ?? (await import("../stack/data-folder.ts")).readLocalInfo(settings().DATA_DIR).apiUrl;
  const played = await (await import("../demo/buyer.ts")).playPayments(admin, url.replace(/\/+$/, ""));
  print(options, played, (await import("../demo/story.ts")).storyOf(played));
}

export function addDemoCommand(program: Command): void {
  onServer(program.command("demo:payments"))
    .description("play a buyer against an honest seller, a failing one and a long con, in a new account")
    .action(showPayments);
}
