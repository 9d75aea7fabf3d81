import { z } from "@hono/zod-openapi";
import { and, asc, desc, eq, gt, lt, type SQL, sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { queryInt } from "./fields.ts";
import { checkStorable } from "./input.ts";
import { invalidField } from "./problem.ts";

export const MAX_PAGE_SIZE = 100;

export const PAGE_QUERY = {
  limit: queryInt(1, MAX_PAGE_SIZE).default(20),
  cursor: z.string().min(1).max(2048).optional().describe("The `nextCursor` of the page before"),
};

export const NextCursor = z.string().nullable().describe("Null on the last page");

export interface PageQuery {
  limit: number;
  cursor?: string | undefined;
}

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** The sort key inside a cursor. A caller can put anything there, so `shape` must rule out what SQL would choke on. */
export function readCursor<Key>(cursor: string | undefined, shape: z.ZodType<Key>): Key | undefined {
  if (cursor === undefined) return undefined;
  try {
    const key: unknown = JSON.parse(Buffer.from(cursor, "base64url").toString());
    checkStorable(key, [], "cursor");
    return shape.parse(key);
  } catch {
    throw invalidField("cursor", "Pass the nextCursor of this same list, unchanged");
  }
}

/** Makes a page of rows that were fetched with a limit one higher. */
export function toPage<Row>(rows: Row[], limit: number, keyOf: (row: Row) => unknown): Page<Row> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  const nextCursor = last === undefined ? null : Buffer.from(JSON.stringify(keyOf(last))).toString("base64url");
  return { items: rows.slice(0, limit), nextCursor };
}

interface Selection<Row> {
  where(condition: SQL | undefined): { orderBy(...order: SQL[]): { limit(count: number): PromiseLike<Row[]> } };
}

interface Listing<Row> {
  /** A unique column of whole numbers or uuids, and how to find its value in a row. */
  by: [column: PgColumn, valueIn: (row: Row) => unknown];
  where?: (SQL | undefined)[];
  /** Falling, unless this is set. */
  rising?: boolean;
}

/** What PostgreSQL can compare with a column of whole numbers or uuids. */
function valuesOf({ columnType, dataType }: PgColumn): z.ZodType<unknown> {
  return dataType !== "number" ? z.guid() : columnType === "PgInteger" ? z.int32() : z.int();
}

/** One page of a selection that one column orders. */
export async function pageOf<Row>(
  selection: Selection<Row>,
  { cursor, limit }: PageQuery,
  { by: [column, valueIn], where = [], rising = false }: Listing<NoInfer<Row>>,
): Promise<Page<Row>> {
  const last = readCursor(cursor, valuesOf(column));
  const rest = last === undefined ? undefined : (rising ? gt : lt)(column, last);
  const rows = await selection
    .where(and(...where, rest))
    .orderBy((rising ? asc : desc)(column))
    .limit(limit + 1);
  return toPage(rows, limit, valueIn);
}

/** A time in a cursor, in milliseconds. */
export const CursorTime = z
  .int()
  .min(0)
  .max(Date.UTC(9999, 11, 31))
  .transform((ms) => new Date(ms));

/** One page of a selection, newest first. The unique column of whole numbers or uuids settles ties. */
export async function pageByTime<Row>(
  selection: Selection<Row>,
  { cursor, limit }: PageQuery,
  { by: [time, unique, keyIn], where = [] }: TimeListing<NoInfer<Row>>,
): Promise<Page<Row>> {
  const last = readCursor(cursor, z.tuple([CursorTime, valuesOf(unique)]));
  const rows = await selection
    .where(and(...where, last && sql`(${time}, ${unique}) < (${last[0]}, ${last[1]})`))
    .orderBy(desc(time), desc(unique))
    .limit(limit + 1);
  return toPage(rows, limit, (row) => keyIn(row).map((part) => (part instanceof Date ? part.getTime() : part)));
}

interface TimeListing<Row> extends Pick<Listing<Row>, "where"> {
  by: [time: PgColumn, unique: PgColumn, keyIn: (row: Row) => [Date | null, unknown]];
}

/** A filter that the caller may have left out. */
export function eqIfGiven(column: PgColumn, value: unknown): SQL | undefined {
  return value === undefined ? undefined : eq(column, value);
}

/** A page as the answer of a list, with its items under `name`. */
export function listed<Name extends string, Item, Shown = Item>(
  name: Name,
  { items, nextCursor }: Page<Item>,
  show: (item: Item) => Shown = (item) => item as unknown as Shown,
): { status: 200; body: Record<Name, NoInfer<Shown>[]> & Pick<Page<Item>, "nextCursor"> } {
  return {
    status: 200,
    body: { ...({ [name]: items.map((item) => show(item)) } as Record<Name, Shown[]>), nextCursor },
  };
}
