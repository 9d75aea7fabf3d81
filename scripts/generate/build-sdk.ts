// Builds the SDK's package: ES modules in dist/, and the same as CommonJS in dist/cjs/.
import { execFileSync } from "node:child_process";
import { cpSync, globSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { PACKAGE_ROOT } from "../process/package-root.ts";

const dist = join(PACKAGE_ROOT, "sdk/dist");
const cjs = join(dist, "cjs");

rmSync(dist, { recursive: true, force: true });
const tsc = join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "-p", join(PACKAGE_ROOT, "sdk")], { stdio: "inherit" });

const declarations = globSync("**/*.d.ts", { cwd: dist });
buildSync({ entryPoints: globSync(join(dist, "**/*.js")), outdir: cjs, format: "cjs", platform: "node" });
for (const file of declarations) cpSync(join(dist, file), join(cjs, file));
// The folder's own type is what tells Node and TypeScript how to read these files.
writeFileSync(join(cjs, "package.json"), '{ "type": "commonjs" }\n');
