import { randomUUID } from "node:crypto";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { agentTrustRegistryAbi } from "../../../sdk/src/index.ts";
import { Chain } from "../../../api/chain/reader/chain.ts";
import { connectChain } from "../../chain/connect.ts";
import { ponderSettings } from "../../indexer/ponder-settings.ts";
import { stageIndexer } from "../../indexer/stage.ts";
import { startPonder } from "../../indexer/start-ponder.ts";
import { choosePort, LOOPBACK } from "../../process/ports.ts";
import { readSettings } from "../../settings/settings.ts";
import { stoppedError } from "../../stack/supervise.ts";
import type { Rig } from "./rig.ts";

export const INDEX_SCHEMA = "bench_index";
const EVENT_NAMES = agentTrustRegistryAbi.flatMap((item) => (item.type === "event" ? [item.name] : []));

/** Indexes the chain into a new database. Gives the seconds from the backfill's start until its views are there. */
export async function timeIndexing(rig: Rig, database: string, app: "product" | "floor"): Promise<number> {
  const { workbench, lifetime } = rig;
  await workbench.reset(database);
  const stage = stageIndexer(randomUUID());
  lifetime.onStop(() => rmSync(stage.folder, { recursive: true, force: true }));
  if (app === "floor") {
    rmSync(join(stage.root, "src", "registry"), { recursive: true });
    cpSync(join(import.meta.dirname, "floor-indexer"), stage.root, { recursive: true });
  }

  const settings = readSettings(rig.envFor(database));
  const { indexed } = await ponderSettings(settings, new Chain(await connectChain(settings)));
  const logFile = workbench.data.logFile(`indexer-${randomUUID()}`);
  process.env.EVENT_NAMES = EVENT_NAMES.join();
  const place = {
    databaseUrl: workbench.urlOf(database),
    host: LOOPBACK,
    port: await choosePort(0, lifetime),
    children: workbench.data.children,
    logFile,
  };
  const ponder = startPonder({ settings, ...place }, stage, INDEX_SCHEMA, indexed);
  const timeOf = (message: string): number | undefined => {
    const line = readFileSync(logFile, "utf8")
      .split("\n")
      .slice(0, -1)
      .find((text) => text.includes(message));
    return line ? (JSON.parse(line) as { time: number }).time : undefined;
  };
  try {
    const ended = ponder.exited.then(() => true);
    const until = async (message: string): Promise<number> => {
      for (;;) {
        const time = timeOf(message);
        if (time) return time;
        if (await Promise.race([ended, sleep(250, false, { signal: lifetime.signal })]))
          throw stoppedError("The indexer", logFile);
      }
    };
    const started = await until("Started backfill indexing");
    const seconds = ((await until("Created database views")) - started) / 1000;
    // The last, empty blocks come after the backfill.
    if (app === "product") await rig.indexed(database);
    return seconds;
  } finally {
    await ponder.stop();
  }
}
