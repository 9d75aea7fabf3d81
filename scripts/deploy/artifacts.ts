import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Artifact } from "@nomicfoundation/ignition-core";
import { PACKAGE_ROOT } from "../process/package-root.ts";

const readJson = (...path: string[]): unknown => JSON.parse(readFileSync(join(PACKAGE_ROOT, ...path), "utf8"));

/** Reads a compiled contract without Hardhat. An installed package has only the committed, deployable ones. */
export function readArtifact(contractName: string): Artifact {
  const [file] = globSync(`artifacts/**/${contractName}.json`, { cwd: PACKAGE_ROOT });
  const artifact = file
    ? readJson(file)
    : (readJson("ignition/artifacts.generated.json") as Record<string, unknown>)[contractName];
  if (!artifact) throw new Error(`${contractName} is not compiled. Run this through one of the npm scripts.`);
  return artifact as Artifact;
}
