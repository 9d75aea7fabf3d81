import { createHash } from "node:crypto";
import { cpSync, globSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { PACKAGE_ROOT } from "../process/package-root.ts";
import { temporaryFolder } from "../process/temporary-folder.ts";

/** Everything that decides what the index holds. */
const SOURCES = ["indexer/*.ts", "indexer/src/**/*.ts", "sdk/src/{abi.generated,enums}.ts", "sdk/src/rules/*.ts"];

export interface Stage {
  folder: string;
  /** Ponder's root inside the folder. */
  root: string;
  ponder: string;
  /** Changes whenever the indexer's code or Ponder's version does. */
  sourceHash: string;
}

/** Copies the indexer to a temporary folder. Ponder writes next to its sources, and compiles none under node_modules. */
export function stageIndexer(name: string): Stage {
  const folder = temporaryFolder(tmpdir(), name);
  const ponderRoot = fileURLToPath(import.meta.resolve("ponder")).replace(/(node_modules[\\/]ponder)[\\/].*$/, "$1");
  const hash = createHash("sha256").update(
    (JSON.parse(readFileSync(join(ponderRoot, "package.json"), "utf8")) as { version: string }).version,
  );
  for (const file of globSync(SOURCES, { cwd: PACKAGE_ROOT }).sort()) {
    cpSync(join(PACKAGE_ROOT, file), join(folder, file));
    hash.update(readFileSync(join(folder, file)));
  }
  symlinkSync(dirname(ponderRoot), join(folder, "node_modules"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return {
    folder,
    root: join(folder, "indexer"),
    ponder: join(ponderRoot, "dist/esm/bin/ponder.js"),
    sourceHash: hash.digest("hex"),
  };
}
