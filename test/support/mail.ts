import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { stack } from "./stack.ts";

/** The local stack's mail files that hold this address. */
export function mailsTo(address: string) {
  const folder = join(stack.env.DATA_DIR, "mail");
  const files = existsSync(folder) ? readdirSync(folder).sort() : [];
  return files.map((file) => readFileSync(join(folder, file), "utf8")).filter((mail) => mail.includes(address));
}

export const linkIn = (mail: string) => /\/v1\/email-verifications\/[\w-]+/.exec(mail)[0];
