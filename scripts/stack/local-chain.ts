import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { min } from "drizzle-orm";
import { type Address, http } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import { rpcClient } from "../../api/chain/chain.ts";
import { agent } from "../../api/chain/views.ts";
import type { Db } from "../../api/core/database.ts";
import { developmentAccount } from "../development-keys.ts";
import type { LocalChain } from "./anvil.ts";
import { writeWhole } from "./data-folder.ts";

/** The local chain's registry, deployed if the chain does not have it yet. Account 0 is its admin. */
export async function localRegistry(chain: LocalChain, relayerKey: `0x${string}`): Promise<Address> {
  const file = join(chain.folder, "deployment.json");
  const known = existsSync(file) ? (JSON.parse(readFileSync(file, "utf8")) as { registry: Address }) : undefined;
  const client = rpcClient(chain.rpcUrl);
  if (known && (await client.getCode({ address: known.registry }))) return known.registry;

  // Ignition is slow to load, and only a first start needs it.
  const { deployRegistry } = await import("../deploy/deploy-registry.ts");
  const admin = developmentAccount(0).address;
  const provider = http(chain.rpcUrl)({});
  const deployment = await deployRegistry({
    provider,
    deployer: admin,
    admin,
    relayer: privateKeyToAddress(relayerKey),
    confirmations: 1,
  });
  writeWhole(file, JSON.stringify(deployment));
  await chain.save();
  return deployment.registry;
}

/** The local chain makes a block only for a transaction, so its time would stand still. This mines when it matters. */
export async function keepTime(chain: LocalChain, db: Db, signal: AbortSignal): Promise<void> {
  let minedFor: number | undefined;
  while (await sleep(500, true, { signal }).catch(() => false)) {
    try {
      const [next] = await db.select({ time: min(agent.changesAt) }).from(agent);
      if (!next?.time || next.time === minedFor || next.time > (await chain.clock())) continue;
      await chain.mine();
      minedFor = next.time;
    } catch {
      // The index is being rebuilt.
    }
  }
}
