import { getTableColumns, getTableName, type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import { type Database, type Db, Problem } from "../../core/index.ts";
import { hasViews } from "./index-status.ts";
import * as views from "./views.ts";

/** The empty views hang on a table in this schema, so that they go with it and no index's views do. */
const ANCHOR = "no_registry";
const { head, registry, operator, agent, attestation, penalty, validator, scoreDay, chainEvent } = views;

export function noRegistry(): Problem {
  return new Problem(
    501,
    "registry_not_configured",
    "This server follows only ERC-8004, and has no registry of its own. RPC_URL and REGISTRY_ADDRESS would give it one.",
  );
}

/** Whether the views are those of a registry's index. */
export async function hasIndex(db: Db): Promise<boolean> {
  const { rows } = await db.execute(sql`select from pg_namespace where nspname = ${ANCHOR}`);
  return rows.length === 0 && hasViews(db);
}

/**
 * With no registry, empty views take the index's place, so that every query finds a chain on which nothing is
 * registered. With one, they make way.
 */
export async function settleViews(database: Database, hasRegistry: boolean): Promise<void> {
  const [anchor, schema] = [sql.identifier(ANCHOR), sql.identifier(views.VIEWS_SCHEMA)];
  const replace = async (tx: Db): Promise<void> => {
    await tx.execute(sql`drop schema if exists ${anchor} cascade`);
    if (hasRegistry) return;
    await tx.execute(
      sql`create schema ${anchor}; create table ${anchor}.nothing (); create schema if not exists ${schema}`,
    );
    for (const view of [head, registry, operator, agent, attestation, penalty, validator, scoreDay, chainEvent]) {
      // The head has its one row, since an index without that is still being built.
      const [value, filter] = view === head ? ["'0'", sql`not exists`] : ["null", sql`false and exists`];
      const columns = Object.entries(getTableColumns(view)).map(
        ([field, column]: [string, { getSQLType(): string }]): SQL =>
          sql.raw(`${value}::${column.getSQLType()} as "${toSnakeCase(field)}"`),
      );
      await tx.execute(sql`
        create view ${schema}.${sql.identifier(getTableName(view))} as
        select ${sql.join(columns, sql`, `)} where ${filter} (select from ${anchor}.nothing)`);
    }
  };
  await database.exclusively("migrations", (db) => db.transaction(replace));
}
