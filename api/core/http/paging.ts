import { z } from "@hono/zod-openapi";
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
