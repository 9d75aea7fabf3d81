import pg from "pg";
import { isDatabaseUnreachable, only, sqlState } from "../../api/core/database/database.ts";
import { sessionSetUp } from "../../api/core/database/session.ts";
import { errorSummary } from "../../api/core/log.ts";
import { AwayError } from "../chain/away.ts";
import { SetupError } from "../settings/setup-error.ts";

export const OLDEST_POSTGRES = 15;
const ANSWER_MS = 10_000;
const PROTOCOL_VIOLATION = "08P01";
/** PgBouncer has one code for all its errors. These are the ones that no waiting mends. */
const POOLER_REFUSAL =
  /unsupported startup parameter|authentication failed|no such (database|user)|not allowed|required/;

/** Refuses a database that the parts cannot work with, and names the way out. */
export async function checkDatabase(url: string): Promise<void> {
  const clients = [newClient(url), newClient(url)] as const;
  try {
    await clients[0].connect();
    await refuseSharedSessions(...clients);
    await clients[0].query(sessionSetUp());
    await checkServer(clients[0]);
  } catch (error) {
    throw error instanceof SetupError ? error : explained(error, clients[0]);
  } finally {
    await Promise.all(clients.map((client) => client.end()));
  }
}

export function newClient(url: string, answerMs = ANSWER_MS): pg.Client {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: ANSWER_MS, query_timeout: answerMs });
  return client.on("error", () => undefined);
}

async function backendOf(client: pg.Client): Promise<number> {
  return only((await client.query<{ pid: number }>("select pg_backend_pid() as pid")).rows).pid;
}

/** PostgreSQL greets a client with the id of the process that serves it. A pooler makes one up. */
export async function isPooled(client: pg.Client): Promise<boolean> {
  return (await backendOf(client)) !== (client as { processID?: number }).processID;
}

/** With sessions of their own, each of two clients keeps one server process, and never meets the other's. */
async function refuseSharedSessions(first: pg.Client, second: pg.Client): Promise<void> {
  if (!(await isPooled(first))) return;
  await second.connect();
  const [ofFirst, ofSecond] = [new Set<number>(), new Set<number>()];
  // Twice each, since a pooler may deal its servers out in turn.
  for (const client of [first, first, second, second, first, second])
    (client === first ? ofFirst : ofSecond).add(await backendOf(client));
  if (ofFirst.size === 1 && ofSecond.size === 1 && new Set([...ofFirst, ...ofSecond]).size === 2) return;
  throw new SetupError(
    `DATABASE_URL: ${first.host}:${first.port} is a pooler in transaction or statement mode. Locks, notifications and prepared statements need a session of their own. Set pool_mode = session for this database, or connect to PostgreSQL itself.`,
  );
}

async function checkServer(client: pg.Client): Promise<void> {
  const query = `select current_setting('server_version_num')::int / 10000 as version,
    current_setting('server_encoding') as encoding,
    has_database_privilege(current_database(), 'create') and not pg_is_in_recovery() as "mayWrite"`;
  const { rows } = await client.query<{ version: number; encoding: string; mayWrite: boolean }>(query);
  const { version, encoding, mayWrite } = only(rows);
  if (version < OLDEST_POSTGRES)
    throw new SetupError(`DATABASE_URL: This is PostgreSQL ${version}, and ${OLDEST_POSTGRES} or later is needed.`);
  if (encoding !== "UTF8")
    throw new SetupError(`DATABASE_URL: The database's encoding is ${encoding}, and must be UTF8.`);
  if (!mayWrite)
    throw new SetupError(
      `DATABASE_URL: ${client.user} may not create schemas in ${client.database}. Use its owner, on the primary server.`,
    );
}

function explained(error: unknown, { host, port }: pg.Client): SetupError {
  const cause = errorSummary(error);
  const failure = `DATABASE_URL: Cannot connect to PostgreSQL at ${host}:${port} (${cause}).`;
  if (/Query read timeout|query_wait_timeout/.test(cause))
    return new AwayError(
      `DATABASE_URL: ${host}:${port} takes connections, but answers no query. If it is a pooler, check that it reaches PostgreSQL, and raise its default_pool_size.`,
    );
  if (cause.includes("unsupported startup parameter"))
    return new SetupError(`${failure} The pooler refuses it, so take it out of the URL, or unset PGOPTIONS.`);
  if (sqlState(error) === PROTOCOL_VIOLATION && POOLER_REFUSAL.test(cause)) return new SetupError(failure);
  return new (isDatabaseUnreachable(error) ? AwayError : SetupError)(failure);
}
