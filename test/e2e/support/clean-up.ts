import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const pending = [];

export function onCleanUp(undo) {
  pending.push(undo);
}

/** Ends everything that the support files have started. Each suite passes it to `after`. */
export async function cleanUp() {
  for (const undo of pending.splice(0).reverse()) await undo();
}

/** Closed to other users and with a space in its name, as both have tripped PostgreSQL. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "agent-trust e2e-"));
  onCleanUp(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
