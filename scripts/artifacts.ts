import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Artifact } from "@nomicfoundation/ignition-core";
import { PACKAGE_ROOT } from "./package-root.ts";

/** Reads a compiled contract without Hardhat, which only building and testing need. */
export function readArtifact(contractName: string): Artifact {
  const folder = join(PACKAGE_ROOT, "artifacts");
  const [file] = globSync(`**/${contractName}.json`, { cwd: folder });
  if (file === undefined) throw new Error(`${contractName} is not compiled. Run this through one of the npm scripts.`);
  return JSON.parse(readFileSync(join(folder, file), "utf8")) as Artifact;
}
