import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, closeSync, cpSync, openSync, readdirSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { ChildOptions } from "../process/children.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { temporaryFolder } from "../process/temporary-folder.ts";
import { SetupError } from "../settings/setup-error.ts";

const NOBODY = 65_534;

/** How to run PostgreSQL's programs on a folder. */
export interface PostgresAccess {
  /** The folder with `postgres` and `initdb`. */
  programs: string;
  /** The folder's path as those programs must be given it. */
  folder: string;
  options: ChildOptions;
}

/**
 * PostgreSQL refuses to run as root, and another user may be unable to enter the folders above the data or the
 * programs. So it gets the data folder as an open descriptor, and if need be a copy of the programs.
 */
export function accessTo(folder: string, programs: string, lifetime: Lifetime): PostgresAccess {
  const user = postgresUser();
  if (!user) return { programs, folder, options: {} };
  if (process.platform !== "linux") throw new SetupError("Run this as an ordinary user, or set DATABASE_URL.");

  if (statSync(folder).uid !== user.uid) {
    for (const entry of [".", ...readdirSync(folder, { recursive: true, encoding: "utf8" })])
      chownSync(join(folder, entry), user.uid, user.gid);
  }
  const descriptor = openSync(folder, "r");
  lifetime.onStop(() => closeSync(descriptor));
  const options = { ...user, cwd: "/", descriptors: [descriptor] };

  const canRun = spawnSync(join(programs, "postgres"), ["--version"], { ...user, cwd: "/" }).status === 0;
  return {
    programs: canRun ? programs : join(publicCopy(dirname(programs), folder, lifetime), basename(programs)),
    folder: "/proc/self/fd/3",
    options,
  };
}

/** Whom PostgreSQL runs as, if not as this process's user. */
export function postgresUser(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const idOf = (flag: string): number =>
    Number(spawnSync("id", [flag, "postgres"], { encoding: "utf8" }).stdout) || NOBODY;
  return { uid: idOf("-u"), gid: idOf("-g") };
}

function publicCopy(installation: string, folder: string, lifetime: Lifetime): string {
  // Not the TMPDIR of root, which may be closed to others too.
  const copy = temporaryFolder("/tmp", folder);
  lifetime.onStop(() => rmSync(copy, { recursive: true, force: true }));
  cpSync(installation, copy, { recursive: true, verbatimSymlinks: true });
  for (const entry of [".", ...readdirSync(copy, { recursive: true, encoding: "utf8" })])
    chmodSync(join(copy, entry), 0o755);
  return copy;
}
