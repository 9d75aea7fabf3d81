import { readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { Lifetime } from "../../../scripts/process/lifetime.ts";
import { DataFolder } from "../../../scripts/stack/data-folder.ts";
import { startPostgres } from "../../../scripts/stack/postgres.ts";
import { onCleanUp, temporaryFolder } from "./clean-up.ts";
import { allGone, killAtOnce } from "./command.ts";
import { processTree } from "./process-tree.ts";
import { freePort } from "./servers.ts";

/** A PostgreSQL that belongs to no stack. After `kill`, `start` brings it back at the same URL. */
export async function startDatabase(programs = process.env.POSTGRES_BIN) {
  const [folder, port] = [temporaryFolder(), await freePort()];
  let lifetime;
  onCleanUp(() => lifetime.close());
  async function start() {
    lifetime = new Lifetime();
    return startPostgres(await DataFolder.open(folder, lifetime), lifetime, { usualPort: port, programs });
  }
  async function kill() {
    const processes = processTree(parseInt(readFileSync(join(folder, "postgres/cluster/postmaster.pid"), "utf8")));
    killAtOnce(processes);
    await allGone(processes);
    await lifetime.close();
  }
  return { url: await start(), cluster: join(folder, "postgres/cluster"), start, kill };
}

export async function query(databaseUrl, text) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}
