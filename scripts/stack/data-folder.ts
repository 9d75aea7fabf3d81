import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Address } from "viem";
import { poll } from "../../api/core/jobs/poll.ts";
import { Children, type Family } from "../process/children.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { tryLock } from "../process/machine-lock.js";
import { isRunning, stopProcess } from "../process/process-ref.js";
import { type Secrets, secretsOf } from "../settings/secrets.ts";
import { SetupError } from "../settings/setup-error.ts";

const MAX_LOG_BYTES = 20 * 1024 * 1024;

/** What `local.json` holds while the stack is ready, if it has no registry of its own. */
export interface ServerInfo {
  apiUrl: string;
  adminKey: string;
  databaseUrl: string;
}

/** What it holds otherwise. */
export interface LocalInfo extends ServerInfo {
  rpcUrl: string;
  chainId: number;
  registry: Address;
}

/** The folder of all local state, held by one stack at a time. */
export class DataFolder {
  readonly path: string;
  readonly secrets: Secrets;
  readonly children: Children;

  private constructor(path: string, secrets: Secrets, children: Children) {
    this.path = path;
    this.secrets = secrets;
    this.children = children;
  }

  static async open(path: string, lifetime: Lifetime): Promise<DataFolder> {
    const secrets = secretsOf(path);
    const unlock = await tryLock(`folder ${realpathSync(path)}`);
    if (!unlock) {
      throw new SetupError(
        `DATA_DIR: Another stack is running in ${path}. Stop it, or set DATA_DIR to another folder.`,
      );
    }
    lifetime.onStop(unlock);
    const familyFile = join(path, "processes.json");
    if (existsSync(familyFile)) await endLastStack(JSON.parse(readFileSync(familyFile, "utf8")) as Family);

    const withdraw = (): void => rmSync(join(path, "local.json"), { force: true });
    withdraw();
    lifetime.onStop(withdraw);
    mkdirSync(join(path, "logs"), { recursive: true });
    const children = new Children(lifetime, (family) => {
      try {
        writeWhole(familyFile, JSON.stringify(family));
      } catch {
        // A folder that is full or gone must not keep the stack from stopping.
      }
    });
    return new DataFolder(path, secrets, children);
  }

  /** A log that has grown large is set aside, and replaces the one set aside before. */
  logFile(name: string): string {
    const file = join(this.path, "logs", `${name}.log`);
    if (existsSync(file) && statSync(file).size > MAX_LOG_BYTES) renameSync(file, `${file}.old`);
    return file;
  }

  announce(info: LocalInfo | ServerInfo): void {
    writeWhole(join(this.path, "local.json"), `${JSON.stringify(info, null, 2)}\n`);
  }
}

/** After a crash its watchdog may still be stopping its database and chain, or may have been killed too. */
async function endLastStack({ watchdog, children }: Family): Promise<void> {
  const isWatched = (): Promise<boolean> => Promise.resolve(watchdog !== undefined && isRunning(watchdog));
  await poll(isWatched, (watched) => !watched, 60_000);
  for (const child of children.toReversed()) await stopProcess(child);
}

export function readLocalInfo(dataDir: string): LocalInfo {
  const file = join(dataDir, "local.json");
  if (!existsSync(file)) throw new SetupError(`DATA_DIR: ${file} does not exist. Run "npm start" first.`);
  return JSON.parse(readFileSync(file, "utf8")) as LocalInfo;
}

/** Neither a reader nor a crash can meet half of the file. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  const draft = `${file}.draft`;
  try {
    writeFileSync(draft, content, { mode: 0o600, flush: true });
    renameSync(draft, file);
  } finally {
    // Half a draft would take the last room of a full disk.
    rmSync(draft, { force: true });
  }
}
