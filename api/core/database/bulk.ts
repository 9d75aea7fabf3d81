import { type Query, type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import { PgDialect, type PgTable } from "drizzle-orm/pg-core";
import type { Db } from "./database.ts";
import { keyOf } from "./ids.ts";
import { fromJson, layoutOf, relationOf } from "./json-rows.ts";

const dialect = new PgDialect({ casing: "snake_case" });
const queryOf = new WeakMap<SQL, Query>();
const usageOf = new Map<string, { name: string; runs: number }>();

export function insertion<Table extends PgTable>(table: Table, rows: Table["$inferSelect"][]): SQL {
  return sql`insert into ${table} select * from ${relationOf(table, rows)}`;
}

export function upsertion<Table extends PgTable>(
  table: Table,
  keys: (keyof Table["$inferSelect"] & string)[],
  rows: Table["$inferSelect"][],
): SQL {
  const others = layoutOf(table).columns.filter(([field]) => !keys.includes(field));
  const assignments = others.map(([, column]) => `"${column}" = excluded."${column}"`).join();
  return sql`${insertion(table, rows)} on conflict (${sql.raw(keys.map(toSnakeCase).join())}) do update set ${sql.raw(assignments)}`;
}

/** Updates rows of a table whose primary key is one uuid. Only the changes are sent, by that key. */
export function patching<Table extends PgTable>(
  table: Table,
  key: keyof Table["$inferSelect"] & string,
  changes: Map<string, object>,
): SQL {
  const others = layoutOf(table).columns.flatMap(([field, column]) => (field === key ? [] : `"${column}"`));
  const [columns, keyColumn] = [sql.raw(others.join()), sql.raw(toSnakeCase(key))];
  const keys = arrayOf([...changes.keys()], "uuid");
  return sql`
    update ${table} stored set (${columns}) = (select ${columns} from json_populate_record(stored, patch.changes))
    from rows from (unnest(${keys}), json_array_elements(${JSON.stringify([...changes.values()])})) patch(of, changes)
    where stored.${keyColumn} = patch.of and stored.${keyColumn} = any(${keys})`;
}

/**
 * For a statement of a hot write whose text never varies. Each connection parses it once.
 * @param values For its placeholders. A statement that has those is turned into text only once, too.
 */
export async function executeOften<Row>(db: Db, statement: SQL, values?: Record<string, unknown>): Promise<Row[]> {
  const query = queryOf.get(statement) ?? dialect.sqlToQuery(statement);
  if (values) queryOf.set(statement, query);
  const known = usageOf.get(query.sql) ?? { name: keyOf(query.sql), runs: 0 };
  usageOf.set(query.sql, known);
  // A plan made for a small table reads all of it. So it is made anew as the runs, and with them the tables, double.
  const name = `${known.name} ${Math.floor(Math.log2(++known.runs))}`;
  const result = await db._.session.prepareQuery(query, undefined, name, false).execute(values);
  return (result as { rows: Row[] }).rows;
}

/** The same for a statement whose one column, `row`, is a whole row of the table as JSON. */
export async function readRows<Table extends PgTable>(
  db: Db,
  table: Table,
  statement: SQL,
): Promise<Table["$inferSelect"][]> {
  return (await executeOften<{ row: Record<string, unknown> }>(db, statement)).map(({ row }) => fromJson(table, row));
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

/** The right side of `key = …`, for a list of uuids. */
export function anyOf(keys: Iterable<string>): SQL {
  return sql`any(${arrayOf([...keys], "uuid")})`;
}

/** One field of each row as one array parameter. */
export function columnOf<Row>(rows: Row[], field: keyof Row, type: Parameters<typeof arrayOf>[1] = "uuid"): SQL {
  return arrayOf(
    rows.map((row) => row[field]),
    type,
  );
}
