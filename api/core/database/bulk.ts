import { getTableColumns, type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import { PgDialect, type PgTable } from "drizzle-orm/pg-core";
import type { Db } from "./database.ts";
import { keyOf } from "./ids.ts";

// Whole rows travel as one JSON parameter. Drizzle's own multi-row insert builds a parameter for every value, which
// takes longer than PostgreSQL needs to store them.

type Layout = [field: string, column: string, isTime: boolean][];

const dialect = new PgDialect({ casing: "snake_case" });
const runsOf = new Map<string, number>();
const layouts = new WeakMap<PgTable, Layout>();

function layoutOf(table: PgTable): Layout {
  const layout =
    layouts.get(table) ??
    Object.entries(getTableColumns(table)).map(([field, { dataType }]): Layout[number] => [
      field,
      toSnakeCase(field),
      dataType === "date",
    ]);
  layouts.set(table, layout);
  return layout;
}

/** The rows as a relation with the table's columns. */
export function relationOf<Table extends PgTable>(table: Table, rows: Table["$inferSelect"][]): SQL {
  const layout = layoutOf(table);
  const records = rows.map((row: Record<string, unknown>) => {
    const record: Record<string, unknown> = {};
    for (const [field, column, isTime] of layout) {
      const value = row[field];
      // What is left out is null. A Date would take JSON.stringify off its quick path.
      record[column] = isTime ? (value as Date | null | undefined)?.toJSON() : (value ?? undefined);
    }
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

/** For a statement of a hot write whose text never varies. Each connection parses it once. */
export async function executeOften<Row>(db: Db, statement: SQL): Promise<Row[]> {
  const query = dialect.sqlToQuery(statement);
  const runs = (runsOf.get(query.sql) ?? 0) + 1;
  runsOf.set(query.sql, runs);
  // A plan made for a small table reads all of it. So it is made anew as the runs, and with them the tables, double.
  const name = `${keyOf(query.sql)} ${Math.floor(Math.log2(runs))}`;
  const result = await db._.session.prepareQuery(query, undefined, name, false).execute();
  return (result as { rows: Row[] }).rows;
}

/** A row that PostgreSQL has turned into JSON, as the query builder would have given it. */
export function fromJson<Table extends PgTable>(table: Table, record: Record<string, unknown>): Table["$inferSelect"] {
  const row: Record<string, unknown> = {};
  for (const [field, column, isTime] of layoutOf(table)) {
    const value = record[column];
    row[field] = isTime && value !== null ? new Date(value as string) : value;
  }
  return row;
}

/** Runs statements that touch different rows in one round trip. */
export async function executeTogether(db: Db, statements: SQL[]): Promise<void> {
  const named = statements.map((statement, index) => sql`${sql.raw(`s${index}`)} as (${statement})`);
  if (named.length > 0) await executeOften(db, sql`with ${sql.join(named, sql`, `)} select`);
}

/** A list as one array parameter, for `= any(…)` and `unnest(…)`. */
export function arrayOf(values: readonly unknown[], type: "uuid" | "text" | "timestamptz" | "float8"): SQL {
  return sql`${sql.param(values)}::${sql.raw(type)}[]`;
}
