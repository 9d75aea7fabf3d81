import { spawnSync } from "node:child_process";
import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "./clean-up.ts";
import { Command } from "./command.ts";
import { freePort } from "./servers.ts";

const program = ["pgbouncer", "/usr/sbin/pgbouncer"].find((path) => spawnSync(path, ["--version"]).status === 0);
export const withPooler = program ? describe : describe.skip;

/** PgBouncer in front of a database, as it comes but for `settings`. Gives the URL that leads through it. */
export async function startPooler(databaseUrl, settings = {}) {
  const [url, folder, port] = [new URL(databaseUrl), temporaryFolder(), await freePort()];
  const options = { listen_addr: "127.0.0.1", listen_port: port, unix_socket_dir: "", auth_file: "users", ...settings };
  const lines = Object.entries(options).map(([name, value]) => `${name} = ${value}`);
  const database = `${url.pathname.slice(1)} = host=${url.hostname} port=${url.port}`;
  writeFileSync(join(folder, "pgbouncer.ini"), ["[databases]", database, "[pgbouncer]", ...lines].join("\n"));
  writeFileSync(join(folder, "users"), `"${url.username}" "${url.password}"\n`);
  chmodSync(folder, 0o755);
  const user = process.getuid() === 0 ? ["--user", "nobody"] : [];
  await new Command(program, [...user, "pgbouncer.ini"], {}, { cwd: folder }).printed(/process up/);
  return Object.assign(url, { port }).href;
}
