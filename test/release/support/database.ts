import { resolve } from "node:path";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { drizzle } from "drizzle-orm/node-postgres";
import drizzleConfig from "../../../drizzle.config.ts";
import { PACKAGE_ROOT } from "../../../scripts/process/package-root.ts";

const MIGRATIONS_SCHEMA = "app_migrations";
/** A development chain does not use the first two, and a running server empties the last. */
const LEFT_EMPTY = ["chain_head", "chain_name", "tally_backlog"];

export const migrationFiles = () => readMigrationFiles({ migrationsFolder: resolve(PACKAGE_ROOT, drizzleConfig.out) });

export async function tableNames(sql): Promise<string[]> {
  const { rows } = await sql.query("select tablename from pg_tables where schemaname = 'app' order by 1");
  return rows.map(({ tablename }) => tablename);
}

export async function rowsOf(sql, table: string) {
  const { rows } = await sql.query(`select to_jsonb(t) as row from app.${sql.escapeIdentifier(table)} t`);
  return rows.map(({ row }) => row);
}

/** Those of these tables that should have a row in the dump, and have none. */
export function emptyTables({ tables }, names: string[]) {
  return names.filter((name) => !tables[name]?.length && !LEFT_EMPTY.includes(name));
}

/** All that is in the schema `app`, with the migrations that made it. */
export async function dump(sql) {
  const tables = {};
  for (const table of await tableNames(sql)) tables[table] = await rowsOf(sql, table);
  const { rows: migrations } = await sql.query(
    `select hash, created_at::float8 as "folderMillis" from ${MIGRATIONS_SCHEMA}.__drizzle_migrations order by id`,
  );
  const { rows: sequences } = await sql.query(
    "select sequencename as name, last_value as value from pg_sequences where schemaname = 'app' and last_value > 0",
  );
  return { migrations, tables, sequences };
}

/** Makes an empty database into the dumped one. Its schema comes from the released migrations, and from no later one. */
export async function restore(sql, { migrations, tables, sequences }) {
  const released = migrationFiles().slice(0, migrations.length);
  const db = drizzle({ client: sql });
  await db.dialect.migrate(released, db.session, { migrationsSchema: MIGRATIONS_SCHEMA });
  // This puts off the foreign keys, so that the tables can come in any order.
  await sql.query("set session_replication_role = replica");
  for (const [name, rows] of Object.entries(tables)) {
    const table = `app.${sql.escapeIdentifier(name)}`;
    await sql.query(`insert into ${table} select * from jsonb_populate_recordset(null::${table}, $1)`, [
      JSON.stringify(rows),
    ]);
  }
  await sql.query("reset session_replication_role");
  for (const { name, value } of sequences) await sql.query("select setval($1, $2)", [`app.${name}`, value]);
}
