import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { PACKAGE_ROOT } from "./process/package-root.ts";

const CHECKS: [tool: string, ...args: string[]][] = [
  ["prettier", "--check", "."],
  ["solhint", "--disc", "--noPoster", "--max-warnings", "0", "contracts/**/*.sol", "test/**/*.sol"],
  ["tsc"],
  ["depcruise", "--output-type", "err-long", "api", "indexer", "scripts", "sdk/src"],
  ["knip", "--no-progress"],
  ["eslint", "--max-warnings", "0", "."],
];

for (const [tool, ...args] of CHECKS) {
  const { status } = spawnSync(join(PACKAGE_ROOT, "node_modules/.bin", tool), args, {
    cwd: PACKAGE_ROOT,
    stdio: "inherit",
  });
  console.log(`${tool}: ${status === 0 ? "ok" : "FAILED"}`);
  if (status !== 0) process.exitCode = 1;
}
