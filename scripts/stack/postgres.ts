import { chownSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { newClient } from "../database/check.ts";
import type { Child } from "../process/children.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { choosePort, LOOPBACK } from "../process/ports.ts";
import { inTime } from "../process/step.ts";
import { SetupError } from "../settings/setup-error.ts";
import type { DataFolder } from "./data-folder.ts";
import { programsFor } from "./postgres-programs.ts";
import { accessTo, type PostgresAccess } from "./postgres-user.ts";
import { stoppedError, superviseServer } from "./supervise.ts";

const USUAL_PORT = 15_432;
const USER = "postgres";

interface PostgresOptions {
  usualPort?: number;
  /** The folder with `postgres` and `initdb`. Without it, they are looked for. */
  programs?: string | undefined;
  tell?: (message: string) => void;
}

/** Starts the stack's own PostgreSQL, creating its cluster the first time, and gives its URL. */
export async function startPostgres(
  data: DataFolder,
  lifetime: Lifetime,
  { usualPort = USUAL_PORT, programs, tell = () => undefined }: PostgresOptions = {},
): Promise<string> {
  const home = join(data.path, "postgres");
  mkdirSync(home, { recursive: true, mode: 0o700 });
  const { folder, major, isEmbedded } = await programsFor(join(home, "cluster"), programs);
  tell(
    `Starting PostgreSQL ${major}, ${isEmbedded ? "the embedded build, as none is installed" : `from ${folder}`}...`,
  );
  const access = accessTo(home, folder, lifetime);
  const logFile = data.logFile("postgres");
  if (!existsSync(join(home, "cluster"))) {
    const step = { name: "initdb", look: () => ({ cause: `Its log is ${logFile}` }) };
    await inTime(step, { tell, signal: lifetime.signal }, createCluster(data, home, access, logFile));
  }
  const lockFile = join(home, "cluster/postmaster.pid");

  const port = await choosePort(usualPort, lifetime);
  const settings = [
    `listen_addresses=${LOOPBACK}`,
    `port=${port}`,
    "unix_socket_directories=",
    "max_connections=200",
    "shared_buffers=512MB",
    "max_wal_size=2GB",
  ];
  const args = ["-D", join(access.folder, "cluster"), ...settings.flatMap((setting) => ["-c", setting])];
  const launch = (): Child => {
    clearStaleLock(lockFile);
    return data.children.start(join(access.programs, "postgres"), args, { ...access.options, logFile });
  };

  // It has no TLS, and a PGSSLMODE in the environment is meant for another server.
  const plain = process.env.PGSSLMODE ? "?sslmode=disable" : "";
  const url = `postgres://${USER}:${data.secrets.postgresPassword}@${LOOPBACK}:${port}/postgres${plain}`;
  const probe = async (): Promise<void> => {
    // To connect sooner would put an error in its log.
    if (!/^ready\s*$/m.test(readFileSync(lockFile, "utf8"))) throw new Error("PostgreSQL is starting");
    const client = newClient(url);
    try {
      await client.connect();
    } catch (error) {
      if ((error as { code?: string }).code === "28P01")
        lifetime.fail(new SetupError(`DATA_DIR: The password in secrets.json is not that of ${home}.`));
      throw error;
    } finally {
      await client.end();
    }
  };
  const recovery = { folder: home, launch };
  await superviseServer({ name: "PostgreSQL", child: launch(), logFile, probe, recovery }, lifetime, tell);
  return url;
}

async function createCluster(data: DataFolder, home: string, access: PostgresAccess, logFile: string): Promise<void> {
  const passwordFile = join(home, "password");
  writeFileSync(passwordFile, data.secrets.postgresPassword, { mode: 0o600 });
  if (access.options.uid !== undefined) chownSync(passwordFile, access.options.uid, access.options.gid ?? 0);
  // Built aside and then renamed, so that a first start that is cut short leaves no half of a cluster.
  rmSync(join(home, "draft"), { recursive: true, force: true });
  const args = [
    `--pgdata=${join(access.folder, "draft")}`,
    `--pwfile=${join(access.folder, "password")}`,
    `--username=${USER}`,
    "--auth=scram-sha-256",
    "--encoding=UTF8",
    "--locale=C",
  ];
  const exitCode = await data.children.start(join(access.programs, "initdb"), args, {
    ...access.options,
    logFile,
  }).exited;
  rmSync(passwordFile);
  if (exitCode !== 0) throw stoppedError("Creating the database", logFile);
  renameSync(join(home, "draft"), join(home, "cluster"));
}

/** PostgreSQL takes any process with the old id, even a dead one not yet reaped, for a server that still runs. */
function clearStaleLock(file: string): void {
  if (!existsSync(file) || !existsSync("/proc/self")) return;
  const identity = (folder: string): string => {
    const { dev, ino } = statSync(folder);
    return `${dev}:${ino}`;
  };
  try {
    // A server works in its cluster's folder.
    if (identity(`/proc/${parseInt(readFileSync(file, "utf8"))}/cwd`) === identity(dirname(file))) return;
  } catch {
    // No such process.
  }
  rmSync(file);
}
