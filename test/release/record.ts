// Pins a release, from an installed and compiled checkout of it: npm run exec -- test/release/record.ts <checkout>
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { jsonLines } from "../../scripts/generate/json-lines.ts";
import { compiledVersion } from "../../scripts/generate/version.ts";
import { Lifetime } from "../../scripts/process/lifetime.ts";
import { PACKAGE_ROOT } from "../../scripts/process/package-root.ts";
import { SetupError } from "../../scripts/settings/setup-error.ts";
import { recordDatabase } from "./record/database.ts";
import { readJson } from "./support/checkout.ts";
import { startServers } from "./support/servers.ts";
import { commandsSurface } from "./surface/commands.ts";
import { contractsSurface } from "./surface/contracts.ts";
import { restSurface } from "./surface/rest.ts";
import { sdkSurface } from "./surface/sdk.ts";
import { settingsSurface } from "./surface/settings.ts";

async function record(given: string | undefined, lifetime: Lifetime) {
  if (!given || !existsSync(join(given, "artifacts")))
    throw new SetupError("Give the folder of an installed and compiled checkout of the release.");
  const checkout = resolve(given);
  const { version } = readJson(checkout, "package.json");
  const folder = join(import.meta.dirname, version);
  if (existsSync(folder)) throw new SetupError(`${version} is already pinned in ${folder}.`);

  const { database, answers } = await recordDatabase(checkout, lifetime);
  const fixtures = {
    database: jsonLines(database, 3),
    answers: jsonLines(answers, 2),
    bytecode: jsonLines(readJson(checkout, "ignition/artifacts.generated.json"), 1),
    rest: jsonLines(await restSurface(checkout, await startServers(lifetime)), 2),
    contracts: jsonLines(contractsSurface(checkout), 3),
    sdk: jsonLines(await sdkSurface(checkout), 3),
    commands: jsonLines(await commandsSurface(checkout), 2),
    settings: jsonLines(await settingsSurface(checkout), 2),
  };
  const contracts = jsonLines(compiledVersion(checkout), 3);
  mkdirSync(folder);
  for (const [name, text] of Object.entries(fixtures)) writeFileSync(join(folder, `${name}.generated.json`), text);
  execFileSync("npm", ["pack", "--offline", "--pack-destination", folder], { cwd: join(checkout, "sdk") });
  renameSync(join(folder, `agent-trust-registry-sdk-${version}.tgz`), join(folder, "sdk.tgz"));
  writeFileSync(join(PACKAGE_ROOT, `ignition/releases/${version}.generated.json`), contracts);
  console.log(`Pinned ${version}.`);
}

try {
  await Lifetime.run((lifetime) => record(process.argv[2], lifetime).then(() => lifetime.stop()));
} catch (error) {
  console.error(error instanceof SetupError ? error.message : error);
  process.exitCode = 1;
}
