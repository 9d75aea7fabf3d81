import { spawnSync } from "node:child_process";
import { chmodSync, chownSync, closeSync, cpSync, openSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { ChildOptions } from "../process/children.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { temporaryFolder } from "../process/temporary-folder.ts";
import { SetupError } from "../settings/setup-error.ts";

const NOBODY = 65_534;

/** How to run PostgreSQL's programs on a folder. */
export interface PostgresAccess {
  /** The folder with `bin`. */
  installation: string;
  /** The folder's path as those programs must be given it. */
  folder: string;
  options: ChildOptions;
}

/**
 * PostgreSQL refuses to run as root, and another user may be unable to enter the folders above the data or the
 * programs. So it gets the data folder as an open descriptor, and if need be a copy of the programs.
 */
export function accessTo(folder: string, installation: string, lifetime: Lifetime): PostgresAccess {
  if (process.getuid?.() !== 0) return { installation, folder, options: {} };
  if (process.platform !== "linux") throw new SetupError("Run this as an ordinary user, or set DATABASE_URL.");

  const user = unprivilegedUser();
  if (statSync(folder).uid !== user.uid) {
    for (const entry of [".", ...readdirSync(folder, { recursive: true, encoding: "utf8" })])
      chownSync(join(folder, entry), user.uid, user.gid);
  }
  const descriptor = openSync(folder, "r");
  lifetime.onStop(() => closeSync(descriptor));
  const options = { ...user, cwd: "/", descriptors: [descriptor] };

  const canRun = spawnSync(join(installation, "bin/postgres"), ["--version"], { ...user, cwd: "/" }).status === 0;
  return {
    installation: canRun ? installation : publicCopy(installation, folder, lifetime),
    folder: "/proc/self/fd/3",
    options,
  };
}

function unprivilegedUser(): { uid: number; gid: number } {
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
