import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { getStorageUpgradeReport, type StorageLayout, withValidationDefaults } from "@openzeppelin/upgrades-core";
import type { Hex } from "viem";
import { readArtifact } from "../deploy/artifacts.ts";
import { PACKAGE_ROOT } from "../process/package-root.ts";
import { SetupError } from "../settings/setup-error.ts";
import { buildHash, type CodePrint } from "./code-print.ts";

const SUFFIX = ".generated.json";

/** One version of the registry's implementation. */
export interface Version {
  build: Hex;
  code: CodePrint;
  layout: StorageLayout;
}

function readVersion(path: string): Version {
  return JSON.parse(readFileSync(join(PACKAGE_ROOT, "ignition", path + SUFFIX), "utf8")) as Version;
}

/** The version that this package deploys. */
export function currentVersion(): Version {
  const version = readVersion("version");
  if (version.build !== buildHash("AgentTrustRegistry", readArtifact))
    throw new SetupError('The contracts have changed since their storage layout was written. Run "npm run generate".');
  return version;
}

/** By name, the newest first. */
export function releasedVersions(): Map<string, Version> {
  const names = readdirSync(join(PACKAGE_ROOT, "ignition/releases"))
    .filter((file) => file.endsWith(SUFFIX))
    .map((file) => file.slice(0, -SUFFIX.length))
    .sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
  return new Map(names.map((name) => [name, readVersion(`releases/${name}`)]));
}

/** Why code with the layout `next` would misread what was stored under `stored`, in one line, if it would. */
export function layoutConflict(stored: StorageLayout, next: StorageLayout): string | undefined {
  const report = getStorageUpgradeReport(stored, next, withValidationDefaults({ kind: "uups" }));
  return report.ok ? undefined : report.explain(false).replace(/\s+/g, " ").trim();
}
