import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { PACKAGE_ROOT } from "../process/package-root.ts";
import { abiSource, deployableArtifacts } from "./contracts.ts";
import { fixtureCodeSource } from "./fixture-code.ts";
import { jsonLines } from "./json-lines.ts";
import { pythonTypesSource } from "./python.ts";
import { restTypesSource, routesSource } from "./rest.ts";
import { compiledVersion } from "./version.ts";

async function module(file: string, from: string, source: string): Promise<[string, string]> {
  const path = join(PACKAGE_ROOT, file);
  const text = `// Generated from ${from} by "npm run generate".\n\n${source}`;
  return [path, await format(text, { ...(await resolveConfig(path)), filepath: path })];
}

/** What each generated file should hold, by its path. They are committed, so that an install has nothing to build. */
export async function generatedFiles(): Promise<[path: string, text: string][]> {
  return [
    await module("sdk/src/abi.generated.ts", "the compiled contracts", abiSource()),
    await module("sdk/src/rest/openapi.generated.ts", "the OpenAPI document", await restTypesSource()),
    await module("sdk/src/rest/routes.generated.ts", "the API's routes", routesSource()),
    [join(PACKAGE_ROOT, "python/src/agent_trust_registry/types.py"), pythonTypesSource()],
    [join(PACKAGE_ROOT, "ignition/artifacts.generated.json"), deployableArtifacts()],
    [join(PACKAGE_ROOT, "contracts/testing/RegistryCode.generated.sol"), fixtureCodeSource()],
    [join(PACKAGE_ROOT, "ignition/version.generated.json"), jsonLines(compiledVersion(PACKAGE_ROOT), 3)],
  ];
}
