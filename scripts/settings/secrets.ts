import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { newSecretKey } from "../../api/accounts/accounts.ts";
import { errorSummary } from "../../api/core/log.ts";
import { SetupError } from "./setup-error.ts";

const Secrets = z.object({ adminKey: z.string(), secretKey: z.string(), postgresPassword: z.string() });
export type Secrets = z.infer<typeof Secrets>;

/** The secrets that a data folder makes for itself, once. */
export function secretsOf(dataDir: string): Secrets {
  const file = join(dataDir, "secrets.json");
  try {
    if (!existsSync(file)) create(dataDir, file);
  } catch (error) {
    if (!existsSync(file)) throw new SetupError(`DATA_DIR: Cannot write to ${dataDir} (${errorSummary(error)}).`);
  }
  try {
    return Secrets.parse(JSON.parse(readFileSync(file, "utf8")));
  } catch {
    throw new SetupError(`DATA_DIR: ${file} is damaged or belongs to another user.`);
  }
}

function create(dataDir: string, file: string): void {
  const random = (): string => randomBytes(32).toString("hex");
  const secrets: Secrets = { adminKey: newSecretKey(), secretKey: random(), postgresPassword: random() };
  const draft = `${file}.${process.pid}`;
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  writeFileSync(draft, JSON.stringify(secrets, null, 2), { mode: 0o600, flush: true });
  try {
    // Unlike a rename, a link fails if another process was first, and both then read the same file.
    linkSync(draft, file);
  } finally {
    rmSync(draft);
  }
}
