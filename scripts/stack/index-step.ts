import type pg from "pg";
import { activityOf, lookInto } from "../database/waiting.ts";
import type { Step } from "../process/step.ts";
import { lastComplaintIn } from "./log-file.ts";

/** A provider that limits the rate can hold a backfill up for minutes. */
const LIMIT_MS = 300_000;
/** What Ponder has fetched, and how far each build has come. */
const PLACES = `
  select format('select md5(string_agg(%1$I::text, %2$L order by %1$I::text)) as place from %3$I.%4$I',
    column_name, ',', table_schema, table_name) as query
  from information_schema.columns
  where (table_name, column_name) in (('intervals', 'blocks'), ('_ponder_checkpoint', 'latest_checkpoint'))
    and table_schema ~ '^(ponder_sync$|index_)'
  order by table_schema`;

/** The wait for the index, which may take as long as it likes while it moves. */
export function indexStep(databaseUrl: string, logFile: string): Step {
  let before: string | undefined;
  return {
    name: "the index",
    limitMs: LIMIT_MS,
    look: () =>
      lookInto(databaseUrl, async (client) => {
        const [last, place] = [before, await placeOf(client)];
        before = place;
        if (last !== undefined && place !== last) return { isMoving: true, cause: "It is moving" };
        const activity = await activityOf(client);
        if (activity.cause) return activity;
        const complaint = lastComplaintIn(logFile);
        return { cause: complaint ? `${logFile} says: ${complaint}` : `Its log is ${logFile}` };
      }),
  };
}

async function placeOf(client: pg.Client): Promise<string> {
  const places = [];
  for (const { query } of (await client.query<{ query: string }>(PLACES)).rows) {
    // A table that is locked or has just been dropped tells nothing.
    const results = await client.query(`set lock_timeout = 1000; ${query}`).catch(() => []);
    places.push((results as pg.QueryResult[])[1]?.rows);
  }
  return JSON.stringify(places);
}
