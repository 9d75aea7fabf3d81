import { openApp } from "../support/app.ts";
import { dump, emptyTables } from "../support/database.ts";
import { startReceiver } from "../support/receiver.ts";
import { startServers } from "../support/servers.ts";
import { runRelease } from "./run-release.ts";
import { useRelease } from "./use-release.ts";

/** A database that the release wrote, and what the release itself answers from it at a fixed time. */
export async function recordDatabase(checkout: string, lifetime) {
  const servers = await startServers(lifetime);
  const release = await runRelease(checkout, servers, lifetime);
  const { requests, held } = await useRelease(checkout, release, await startReceiver(lifetime), lifetime);
  await release.stop();

  const database = await dump(servers.sql);
  const empty = emptyTables(database, Object.keys(database.tables));
  if (empty.length > 0) throw new Error(`Nothing was written to ${empty.join(", ")}. Extend use-release.ts.`);

  // The index is rebuilt from the chain, so it is no stored format, and no recorded answer may depend on it.
  await servers.sql.query("drop schema chain cascade");
  // Staleness goes by the database's clock, so it must already be what it will be when the answers are compared.
  await servers.sql.query("select pg_sleep_until(max(fresh_until)) from app.erc8004_chain");
  const time = new Date(Date.now() + 60_000);
  const app = await openApp(checkout, servers, { clock: () => time });
  lifetime.onStop(app.close);
  const answers = [];
  for (const request of requests) answers.push({ request, answer: await app.send(request) });
  const failures = answers.filter(({ answer }) => answer.status >= 300);
  if (failures.length > 0) throw new Error(`The release refused to read back: ${JSON.stringify(failures)}`);
  return { database, answers: { time, held, answers } };
}
