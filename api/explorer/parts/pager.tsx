/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { z } from "@hono/zod-openapi";
import type { FC } from "hono/jsx";
import { type Page, type PageQuery, readCursor, toPage } from "../../core/index.ts";
import { useVisit } from "../site/visit.ts";

/** Servers refuse long addresses, so further back than this only the first page is offered. */
const LONGEST_TRAIL = 3000;

/**
 * Links to the pages around this one, with all of its filters. A cursor leads only forwards, so the address carries the
 * cursors of the pages before.
 * @param name The query's name for the cursor, on a page that has several lists.
 */
export const Pager: FC<{ next: string | null; name?: string }> = ({ next, name = "cursor" }) => {
  const { pathname, searchParams } = new URL(useVisit().here, "http://own.invalid");
  const [cursor, trailName] = [searchParams.get(name), `${name}Trail`];
  // The first page has no cursor, and is "-" here.
  const trail = searchParams.get(trailName)?.split(".") ?? [];
  function href(to: string | undefined, before: string[]): string {
    const query = new URLSearchParams(searchParams);
    for (const old of [name, trailName]) query.delete(old);
    while (before.join(".").length > LONGEST_TRAIL) before.shift();
    if (to && to !== "-") query.set(name, to);
    if (before.length > 0) query.set(trailName, before.join("."));
    return query.size > 0 ? `${pathname}?${query.toString()}` : pathname;
  }
  if (!cursor && next === null) return <></>;
  return (
    <p class="pager">
      {cursor && trail.at(-1) !== "-" && <a href={href(undefined, [])}>First page</a>}
      {cursor && trail.length > 0 && (
        <a rel="prev" href={href(trail.at(-1), trail.slice(0, -1))}>
          ← Previous page
        </a>
      )}
      {next !== null && (
        <a rel="next" href={href(next, [...trail, cursor || "-"])}>
          Next page →
        </a>
      )}
    </p>
  );
};

/** How many items come before the page of a list that is counted off. */
export const offsetOf = ({ cursor }: PageQuery): number => readCursor(cursor, z.int().min(0)) ?? 0;

/** One page of a list that is at hand whole. */
export function pageAmong<Item>(items: Item[], query: PageQuery): Page<Item> {
  const offset = offsetOf(query);
  return toPage(items.slice(offset), query.limit, () => offset + query.limit);
}
