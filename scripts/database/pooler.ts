import type pg from "pg";
import { sessionSetUp } from "../../api/core/database/session.ts";
import { AwayError } from "../chain/away.ts";
import { checkDatabase, isPooled, newClient } from "./check.ts";

/** How many free sessions a process needs at least, and how many let it keep its pools at their full size. */
const SESSIONS = { stack: { least: 16, ample: 45 }, part: { least: 6, ample: 24 } };
const QUEUED_AFTER_MS = 2000;

/**
 * Checks the database, and the room that a pooler in front of it has. One with no session left makes a client wait in
 * silence, and PgBouncer comes with only 20.
 */
export async function checkConnections(
  url: string,
  kind: keyof typeof SESSIONS,
  tell: (message: string) => void,
): Promise<{ fewConnections: boolean }> {
  await checkDatabase(url);
  const { least, ample } = SESSIONS[kind];
  const free = await countFreeSessions(url, ample);
  if (free === undefined || free === ample) return { fewConnections: false };
  const found = `DATABASE_URL: The pooler has ${free} free sessions`;
  const wayOut = "Raise its default_pool_size and max_client_conn to 60 or more.";
  if (free < least) throw new AwayError(`${found}, and ${least} are needed. ${wayOut}`);
  tell(`${found}, so fewer connections are used, which is slower under load. ${wayOut}`);
  return { fewConnections: true };
}

/** Undefined if there is no pooler. */
async function countFreeSessions(url: string, atMost: number): Promise<number | undefined> {
  const clients: pg.Client[] = [];
  let free = 0;
  try {
    for (; free < atMost; free++) {
      const client = newClient(url, QUEUED_AFTER_MS);
      clients.push(client);
      await client.connect();
      await client.query(sessionSetUp());
      if (free === 0 && !(await isPooled(client))) return undefined;
    }
  } catch {
    // The database has just been checked, so there is no room for another client.
  } finally {
    await Promise.all(clients.map((client) => client.end()));
  }
  return free;
}
