import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { network } from "hardhat";
import pg from "pg";
import { LOOPBACK } from "../../../scripts/process/ports.ts";
import { DataFolder } from "../../../scripts/stack/data-folder.ts";
import { startPostgres } from "../../../scripts/stack/postgres.ts";

export function newFolder(lifetime) {
  const folder = mkdtempSync(join(tmpdir(), "agent-trust-release-"));
  lifetime.onStop(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Gives the URL of a new chain. */
export async function startChain(lifetime, override = {}) {
  const node = await network.createServer({ override }, LOOPBACK, 0);
  const { port } = await node.listen();
  lifetime.onStop(() => node.close());
  return `http://${LOOPBACK}:${port}`;
}

/** An empty database and an empty chain. */
export async function startServers(lifetime) {
  const folder = newFolder(lifetime);
  const databaseUrl = await startPostgres(await DataFolder.open(folder, lifetime), lifetime, { usualPort: 0 });
  const sql = new pg.Client({ connectionString: databaseUrl, options: "-c timezone=UTC" });
  await sql.connect();
  lifetime.onStop(() => sql.end());
  return { folder, databaseUrl, sql, rpcUrl: await startChain(lifetime) };
}
