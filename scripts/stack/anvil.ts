import { randomInt } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { createTestClient, http, publicActions } from "viem";
import { DEVELOPMENT_CHAIN_ID } from "../chain/development-keys.ts";
import type { Lifetime } from "../process/lifetime.ts";
import { choosePort, LOOPBACK } from "../process/ports.ts";
import { SetupError } from "../settings/setup-error.ts";
import { type DataFolder, writeWhole } from "./data-folder.ts";
import { superviseServer } from "./supervise.ts";

const USUAL_PORT = 8545;
const SAVE_PAUSE_MS = 2000;
/** A large chain is saved less often, so that saving never takes more than about this share of the time. */
const SAVE_DUTY = 1 / 20;

export interface LocalChain {
  rpcUrl: string;
  folder: string;
  save(): Promise<void>;
  /** The time that a block mined now would have. */
  clock(): Promise<number>;
  mine(): Promise<void>;
}

/** Starts Anvil on the chain that the data folder holds. */
export async function startAnvil(
  data: DataFolder,
  lifetime: Lifetime,
  { savesOften = true, tell }: { savesOften?: boolean; tell?: (message: string) => void } = {},
): Promise<LocalChain> {
  const folder = join(data.path, "chain");
  const [stateFile, exitFile] = [join(folder, "state.json"), join(folder, "state-at-exit.json")];
  mkdirSync(folder, { recursive: true });
  adoptIfWhole(exitFile, stateFile);
  lifetime.onStop(() => adoptIfWhole(exitFile, stateFile));

  const port = await choosePort(USUAL_PORT, lifetime);
  const rpcUrl = `http://${LOOPBACK}:${port}`;
  const client = createTestClient({
    mode: "anvil",
    transport: http(rpcUrl, { retryCount: 0, timeout: 120_000 }),
  }).extend(publicActions);
  const args = [
    ...[
      "--quiet",
      "--host",
      LOOPBACK,
      "--port",
      String(port),
      "--chain-id",
      String(DEVELOPMENT_CHAIN_ID),
      "--hardfork",
      "osaka",
    ],
    // Without this, old states pile up in the user's home folder.
    ...["--prune-history", "256"],
    ...["--timestamp", String(genesisTime(folder, existsSync(stateFile)))],
    ...["--dump-state", exitFile],
    ...(existsSync(stateFile) ? ["--load-state", stateFile] : []),
  ];
  const logFile = data.logFile("chain");
  const child = data.children.start(findAnvil(), args, { logFile });
  await superviseServer({ name: "The local chain", child, logFile, probe: () => client.getChainId() }, lifetime, tell);

  // After evm_increaseTime the wall clock is before the last block, and no chain may go back in time.
  const resumeAt = Math.max(Math.floor(Date.now() / 1000), Number((await client.getBlock()).timestamp) + 1);
  await client.request({ method: "evm_setTime", params: [resumeAt] } as never);

  let savedBlock = existsSync(stateFile) ? (await client.getBlock()).hash : undefined;
  const save = async (): Promise<void> => {
    const { hash } = await client.getBlock();
    if (hash === savedBlock) return;
    writeWhole(stateFile, await promisify(gunzip)(Buffer.from((await client.dumpState()).slice(2), "hex")));
    savedBlock = hash;
  };
  const saving = savesOften && keepSaving(save, lifetime.signal);
  lifetime.onStop(() => saving);

  return {
    rpcUrl,
    folder,
    save,
    clock: async () => Number((await client.getBlock({ blockTag: "pending" })).timestamp),
    mine: () => client.mine({ blocks: 1 }),
  };
}

/**
 * Anvil makes a genesis block at every start, and serves either that or the saved one at random. Given the same time
 * they are the same block.
 */
function genesisTime(folder: string, isSaved: boolean): number {
  const file = join(folder, "genesis-time");
  // Set back at random, so that two chains made in the same second differ.
  if (!isSaved) writeWhole(file, String(Math.floor(Date.now() / 1000) - randomInt(1_000_000)));
  const time = existsSync(file) ? Number(readFileSync(file, "utf8")) : NaN;
  if (time > 0) return time;
  throw new SetupError(`DATA_DIR: ${file} is missing or damaged. Restore ${folder}, or delete it for a new chain.`);
}

/** Anvil's own periodic dump overwrites its file in place, so a crash in the middle would lose the whole chain. */
async function keepSaving(save: () => Promise<void>, signal: AbortSignal): Promise<void> {
  let pause = SAVE_PAUSE_MS;
  while (await sleep(pause, true, { signal }).catch(() => false)) {
    const started = performance.now();
    await save().catch(() => undefined);
    pause = Math.max(SAVE_PAUSE_MS, (performance.now() - started) / SAVE_DUTY);
  }
}

function adoptIfWhole(exitFile: string, stateFile: string): void {
  if (!existsSync(exitFile)) return;
  try {
    JSON.parse(readFileSync(exitFile, "utf8"));
    renameSync(exitFile, stateFile);
  } catch (error) {
    // A file too long for one string is not a broken one.
    if (error instanceof SyntaxError) rmSync(exitFile);
    else renameSync(exitFile, stateFile);
  }
}

export function findAnvil(): string {
  const platform = `${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
  try {
    return createRequire(createRequire(import.meta.url).resolve("@foundry-rs/anvil/package.json")).resolve(
      `@foundry-rs/anvil-${platform}/bin/anvil`,
    );
  } catch {
    throw new SetupError(`There is no Anvil for ${platform}. Set RPC_URL and REGISTRY_ADDRESS.`);
  }
}
