// Rows travel as JSON on the hot paths, both ways. The driver and the query builder spend longer on each value than
// PostgreSQL does, and an object that is filled field by field is slow to copy.
import { getTableColumns, type SQL, sql } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import type { PgColumn, PgTable } from "drizzle-orm/pg-core";

type Fields = Record<string, unknown>;

interface Layout {
  columns: [field: string, column: string, isTime: boolean][];
  /** To be copied and filled in. */
  blank: { row: Fields; record: Fields };
}

const layouts = new WeakMap<PgTable, Layout>();

export function layoutOf(table: PgTable): Layout {
  let layout = layouts.get(table);
  if (!layout) {
    const columns = Object.entries(getTableColumns(table)).map(([field, column]): Layout["columns"][number] => [
      field,
      column.keyAsName ? toSnakeCase(field) : column.name,
      column.dataType === "date",
    ]);
    const blankOf = (side: 0 | 1): Fields =>
      JSON.parse(JSON.stringify(Object.fromEntries(columns.map((names) => [names[side], null])))) as Fields;
    layouts.set(table, (layout = { columns, blank: { row: blankOf(0), record: blankOf(1) } }));
  }
  return layout;
}

let lastTime = { ms: NaN, text: "" };

/** Most times in a batch are the same one. */
function textOf(time: Date): string {
  if (time.getTime() !== lastTime.ms) lastTime = { ms: time.getTime(), text: time.toJSON() };
  return lastTime.text;
}

/** The rows as a relation with the table's columns. */
export function relationOf<Table extends PgTable>(table: Table, rows: Table["$inferSelect"][]): SQL {
  const { columns, blank } = layoutOf(table);
  const records = rows.map((row: Fields) => {
    const record = { ...blank.record };
    // What is left out is null. A Date would take JSON.stringify off its quick path.
    for (const [field, column, isTime] of columns)
      record[column] = isTime && row[field] ? textOf(row[field] as Date) : (row[field] ?? undefined);
    return record;
  });
  return sql`json_populate_recordset(null::${table}, ${JSON.stringify(records)})`;
}

/** The columns in which a row differs from an earlier copy. An object that was changed in place is not noticed. */
export function changesOf<Table extends PgTable>(
  table: Table,
  before: Table["$inferSelect"] & Fields,
  after: Table["$inferSelect"] & Fields,
): Fields {
  const changes: Fields = {};
  for (const [field, column, isTime] of layoutOf(table).columns) {
    const value = after[field] ?? null;
    if (value !== before[field]) changes[column] = isTime && value ? textOf(value as Date) : value;
  }
  return changes;
}

/** A row that PostgreSQL has turned into JSON, as the query builder would have given it. */
export function fromJson<Table extends PgTable>(table: Table, record: Fields): Table["$inferSelect"] {
  const { columns, blank } = layoutOf(table);
  const row = { ...blank.row };
  for (const [field, column, isTime] of columns) {
    const value = record[column];
    row[field] = isTime && value !== null ? new Date(value as string) : value;
  }
  return row;
}

/** A subquery for one row or none, as a JSON object with these fields. Its times are still text. */
export function jsonOf<Row>(fields: Record<string, PgColumn | SQL>, from: SQL): SQL<Row | null> {
  const named = Object.entries(fields).map(([name, value]) => sql`${value} as ${sql.raw(`"${name}"`)}`);
  return sql`(select to_json(one) from (select ${sql.join(named, sql`, `)} from ${from}) one)`;
}
