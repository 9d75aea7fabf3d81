import { lstatSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "../../api/core/database/ids.ts";

/**
 * Makes a folder, and removes those that a crash left under the same name.
 * @param name Something that no other running process uses, such as a path that the caller has locked.
 */
export function temporaryFolder(parent: string, name: string): string {
  const prefix = `agent-trust-${sha256(name).slice(0, 12)}-`;
  for (const entry of readdirSync(parent).filter((entry) => entry.startsWith(prefix))) {
    const path = join(parent, entry);
    if (lstatSync(path).uid === process.getuid?.()) rmSync(path, { recursive: true, force: true });
  }
  return mkdtempSync(join(parent, prefix));
}
