import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Api } from "./api.ts";
import { chainAt } from "./chain.ts";
import { temporaryFolder } from "./clean-up.ts";
import { npmRun } from "./command.ts";

export function newDataDir() {
  return join(temporaryFolder(), "data");
}

/** Runs `npm start` on a free port, without waiting for it. */
export function launchStack(settings, args = []) {
  return npmRun("start", { PORT: "0", ...settings }, args);
}

/** Runs `npm start`, on a new folder unless the settings name one, and waits until it says that it is ready. */
export async function startStack(settings = {}, args = []) {
  const dataDir = settings.DATA_DIR ?? newDataDir();
  const command = launchStack({ ...settings, DATA_DIR: dataDir }, args);
  await command.printed(/is ready[^]*curl .*\n/);
  const info = JSON.parse(readFileSync(join(dataDir, "local.json"), "utf8"));
  return {
    dataDir,
    command,
    info,
    api: new Api(info.apiUrl, info.adminKey),
    chain: info.rpcUrl && chainAt(info.rpcUrl),
  };
}
