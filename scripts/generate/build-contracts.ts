// Builds what the contracts' package has beside its Solidity, in contracts/dist/.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import ts from "typescript";
import { PACKAGE_ROOT } from "../process/package-root.ts";
import { standardInput } from "./standard-input.ts";

const dist = join(PACKAGE_ROOT, "contracts/dist");
const MODULES = { index: "sdk/src/abi.generated.ts", testing: "contracts/testing/fixture.ts" };

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
for (const [name, source] of Object.entries(MODULES)) {
  const path = join(PACKAGE_ROOT, source);
  buildSync({
    entryPoints: [path],
    outfile: join(dist, `${name}.js`),
    bundle: true,
    format: "esm",
    external: ["viem"],
  });
  writeFileSync(join(dist, `${name}.d.ts`), ts.transpileDeclaration(readFileSync(path, "utf8"), {}).outputText);
}
cpSync(join(PACKAGE_ROOT, "ignition/artifacts.generated.json"), join(dist, "artifacts.json"));
writeFileSync(join(dist, "standard-input.json"), JSON.stringify(standardInput(PACKAGE_ROOT)));
