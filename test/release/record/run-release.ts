import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ContractFactory, JsonRpcProvider } from "ethers";
import { developmentKey } from "../../../scripts/chain/development-keys.ts";
import { compiledContract } from "../../../scripts/generate/compiled.ts";
import { envWithoutSettings } from "../../../scripts/settings/settings.ts";
import { eventually } from "../../support/eventually.ts";
import { PUBLIC_URL, SECRETS } from "../support/app.ts";
import { readJson } from "../support/checkout.ts";

/** Deploys and starts a release with its own command line, on these servers. */
export async function runRelease(checkout: string, { folder, databaseUrl, rpcUrl }, lifetime) {
  const bin = join(checkout, Object.values(readJson(checkout, "package.json").bin)[0]);
  const dataDir = join(folder, "release");
  const env = { ...envWithoutSettings(), ...SECRETS, RPC_URL: rpcUrl, RELAYER_PRIVATE_KEY: developmentKey(1) };
  const { stdout } = await promisify(execFile)(process.execPath, [bin, "deploy", "--json"], { env, cwd: folder });

  const provider = new JsonRpcProvider(rpcUrl, undefined, { cacheTimeout: -1 });
  lifetime.onStop(() => provider.destroy());
  const { abi, bytecode } = compiledContract(checkout, "Erc8004Events");
  const factory = new ContractFactory(abi, bytecode, await provider.getSigner(0));
  const erc8004 = { identity: await factory.deploy(), reputation: await factory.deploy() };

  Object.assign(env, {
    PUBLIC_URL,
    PORT: "0",
    OLD_SECRET_KEYS: "a secret key from before the rotation",
    DATA_DIR: dataDir,
    DATABASE_URL: databaseUrl,
    REGISTRY_ADDRESS: JSON.parse(stdout).registry,
    ERC8004_IDENTITY: erc8004.identity.target,
    ERC8004_REPUTATION: erc8004.reputation.target,
    WRITE_WAIT_MS: "60000",
  });
  const child = spawn(process.execPath, [bin, "start"], { env, cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
  const ended = once(child, "exit");
  const stop = () => (child.kill("SIGINT"), ended);
  lifetime.onStop(stop);

  const infoFile = join(dataDir, "local.json");
  await eventually(() => existsSync(infoFile) || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(`The release in ${checkout} did not start`);
  return { url: readJson(infoFile).apiUrl, erc8004, stop };
}
