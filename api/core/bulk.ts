import { getTableColumns, type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import type { PgTable } from "drizzle-orm/pg-core";
import type { Db } from "./database.ts";

// Whole rows travel as one JSON parameter. Drizzle's own multi-row insert builds a parameter for every value, which
// takes longer than PostgreSQL needs to store them.

const layouts = new WeakMap<PgTable, [field: string, column: string][]>();

function layoutOf(table: PgTable): [field: string, column: string][] {
  const layout = layouts.get(table) ?? Object.keys(getTableColumns(table)).map((field) => [field, toSnakeCase(field)]);
  layouts.set(table, layout);
  return layout;
}

/** The rows as a relation with the table's columns. */
export function relationOf<Table extends PgTable>(table: Table, rows: Table["$inferSelect"][]): SQL {
  const layout = layoutOf(table);
  const records = rows.map((row: Record<string, unknown>) => {
    const record: Record<string, unknown> = {};
    for (const [field, column] of layout) record[column] = row[field];
    return record;
  });
  return sql`json_populate_recordset(null::${table}, ${JSON.stringify(records)})`;
}

export function insertion<Table extends PgTable>(table: Table, rows: Table["$inferSelect"][]): SQL {
  return sql`insert into ${table} select * from ${relationOf(table, rows)}`;
}

export function upsertion<Table extends PgTable>(
  table: Table,
  keys: (keyof Table["$inferSelect"] & string)[],
  rows: Table["$inferSelect"][],
): SQL {
  const others = layoutOf(table).filter(([field]) => !keys.includes(field));
  const assignments = others.map(([, column]) => `"${column}" = excluded."${column}"`).join();
  return sql`${insertion(table, rows)} on conflict (${sql.raw(keys.map(toSnakeCase).join())}) do update set ${sql.raw(assignments)}`;
}

/** Runs statements that touch different rows in one round trip. */
export async function executeTogether(db: Db, statements: SQL[]): Promise<void> {
  const named = statements.map((statement, index) => sql`${sql.raw(`s${index}`)} as (${statement})`);
  if (named.length > 0) await db.execute(sql`with ${sql.join(named, sql`, `)} select`);
}

/** A list as one array parameter, for `= any(…)` and `unnest(…)`. */
export function arrayOf(values: readonly unknown[], type: "uuid" | "text" | "timestamptz" | "float8"): SQL {
  return sql`${sql.param(values)}::${sql.raw(type)}[]`;
}
