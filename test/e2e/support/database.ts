import pg from "pg";
import { Lifetime } from "../../../scripts/process/lifetime.ts";
import { DataFolder } from "../../../scripts/stack/data-folder.ts";
import { startPostgres } from "../../../scripts/stack/postgres.ts";
import { onCleanUp, temporaryFolder } from "./clean-up.ts";

/** A PostgreSQL that belongs to no stack. Gives its URL. */
export async function startDatabase() {
  const folder = temporaryFolder();
  const lifetime = new Lifetime();
  onCleanUp(() => lifetime.close());
  return startPostgres(await DataFolder.open(folder, lifetime), lifetime);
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
