import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { SolcInput, SolcOutput } from "@openzeppelin/upgrades-core";
import type { Artifact } from "hardhat/types/artifacts";

export interface Build {
  solcVersion: string;
  input: SolcInput;
  output: SolcOutput;
}

const readJson = (...path: string[]): unknown => JSON.parse(readFileSync(join(...path), "utf8"));

/** Hardhat's whole artifact, from any checkout. */
export function compiledContract(checkout: string, name: string): Artifact {
  const [file] = globSync(`artifacts/**/${name}.json`, { cwd: checkout });
  if (!file) throw new Error(`${name} is not compiled in ${checkout}. Run "npm run hardhat -- build" there.`);
  return readJson(checkout, file) as Artifact;
}

/** The run of the compiler that made an artifact. */
export function buildOf(checkout: string, { buildInfoId }: Artifact): Build {
  const { solcVersion, input } = readJson(checkout, `artifacts/build-info/${buildInfoId}.json`) as Build;
  const { output } = readJson(checkout, `artifacts/build-info/${buildInfoId}.output.json`) as Build;
  return { solcVersion, input, output };
}
