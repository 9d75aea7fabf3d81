import { randomBytes } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Hex } from "viem";
import { generatePrivateKey } from "viem/accounts";
import { z } from "zod";
import { newSecretKey } from "../../api/accounts/keys.ts";
import { errorSummary } from "../../api/core/log.ts";
import { SetupError } from "./setup-error.ts";

const Secrets = z.object({ adminKey: z.string(), secretKey: z.string(), postgresPassword: z.string() });
export type Secrets = z.infer<typeof Secrets>;

const SignerSecret = z.object({ privateKey: z.templateLiteral(["0x", z.string().regex(/^[\da-f]{64}$/)]) });

/** The secrets that a data folder makes for itself, once. */
export function secretsOf(dataDir: string): Secrets {
  const random = (): string => randomBytes(32).toString("hex");
  return keptIn(dataDir, "secrets.json", Secrets, () => ({
    adminKey: newSecretKey(),
    secretKey: random(),
    postgresPassword: random(),
  }));
}

/** In a file of its own, since older folders have the others and lack it. */
export function verdictSignerKeyOf(dataDir: string): Hex {
  return keptIn(dataDir, "verdict-signer.json", SignerSecret, () => ({ privateKey: generatePrivateKey() })).privateKey;
}

function keptIn<Kept>(dataDir: string, name: string, schema: z.ZodType<Kept>, make: () => Kept): Kept {
  const file = join(dataDir, name);
  try {
    if (!existsSync(file)) create(dataDir, file, make());
  } catch (error) {
    if (!existsSync(file)) throw new SetupError(`DATA_DIR: Cannot write to ${dataDir} (${errorSummary(error)}).`);
  }
  try {
    return schema.parse(JSON.parse(readFileSync(file, "utf8")));
  } catch {
    throw new SetupError(`DATA_DIR: ${file} is damaged or belongs to another user.`);
  }
}

function create(dataDir: string, file: string, secrets: unknown): void {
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
