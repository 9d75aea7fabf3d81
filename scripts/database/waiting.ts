import type pg from "pg";
import type { Logger } from "pino";
import { Database, only } from "../../api/core/database/database.ts";
import { errorSummary } from "../../api/core/log.ts";
import { inTime, type Onlooker, type Sign, type Step } from "../process/step.ts";
import { newClient } from "./check.ts";

/** The process at the head of a queue for a lock, and whether it, or a long statement of ours, is at work. */
const ACTIVITY = `
  with here as (select * from pg_stat_activity where datname = current_database()),
  holder as (
    select * from here
    where pid in (select unnest(pg_blocking_pids(pid)) from here) and cardinality(pg_blocking_pids(pid)) = 0)
  select (select concat_ws(', ', pid, usename, nullif(application_name, ''), state) from holder limit 1) as holder,
    exists (select from holder where state_change > now() - interval '1 second') or exists (
      select from here where usename = current_user and state = 'active' and query_start < now() - interval '1 second'
        and coalesce(wait_event_type, '') not in ('Lock', 'Timeout', 'Client')) as "isBusy"`;

/** A step that is up to the database, such as a migration. */
export function databaseStep(url: string): Step {
  return { name: "the database", look: () => lookInto(url, activityOf) };
}

export async function migrateInTime(url: string, log: Logger, onlooker: Onlooker): Promise<void> {
  const database = new Database(url, log);
  await inTime(
    databaseStep(url),
    onlooker,
    database.migrate().finally(() => database.close()),
  );
}

/** On a connection of its own, since the step's may be the ones that hang. */
export async function lookInto(url: string, look: (client: pg.Client) => Promise<Sign>): Promise<Sign> {
  const client = newClient(url);
  try {
    await client.connect();
    return await look(client);
  } catch (error) {
    return { cause: `PostgreSQL at ${client.host}:${client.port} does not answer (${errorSummary(error)})` };
  } finally {
    await client.end();
  }
}

export async function activityOf(client: pg.Client): Promise<Sign> {
  const { holder, isBusy } = only((await client.query<{ holder: string | null; isBusy: boolean }>(ACTIVITY)).rows);
  if (isBusy) return { isMoving: true, cause: "The database is at work" };
  if (holder === null) return {};
  return {
    cause: `A lock is held by PostgreSQL's process ${holder}. Stop that program, or end it with pg_terminate_backend`,
  };
}
