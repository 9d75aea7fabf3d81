import { setTimeout as sleep } from "node:timers/promises";
import { createWalletClient, http } from "viem";
import { agentTrustRegistryAbi as abi } from "../../../sdk/src/index.ts";
import { developmentAccount } from "../../chain/development-keys.ts";
import type { Lifetime } from "../../process/lifetime.ts";
import { OwnStack } from "../own-stack.ts";
import { median, quantile } from "../quantile.ts";
import { seededRandom } from "../random.ts";
import { StackClient } from "../stack-client.ts";
import { didOf } from "./fill-chain.ts";
import { report } from "../budget.ts";

const TRANSACTIONS = 100;

/** From a registration's being handed to the local chain, which mines it at once, until REST has the profile. */
export async function measureVisibility(lifetime: Lifetime): Promise<void> {
  const own = new OwnStack(lifetime);
  const stack = new StackClient(await own.start(), lifetime.signal);
  const wallet = createWalletClient({ account: developmentAccount(2).address, transport: http(stack.rpcUrl) });
  const random = seededRandom();
  const seconds: number[] = [];
  for (let index = 0; index < TRANSACTIONS; index++) {
    // So that transactions fall anywhere between two polls.
    await sleep(random() * 100);
    const args = [didOf(index), "did:web:bench.example", []] as const;
    await wallet.writeContract({ address: stack.registry, abi, functionName: "registerAgent", args, chain: null });
    const mined = performance.now();
    while ((await stack.request(`/v1/trust-registry/agents/${didOf(index)}`)).status !== 200) await sleep(10);
    seconds.push((performance.now() - mined) / 1000);
  }
  await own.stop();
  report(
    "Mined to visible, p95 in seconds",
    quantile(seconds, 0.95),
    { atMost: 0.5 },
    `median ${median(seconds).toFixed(2)} s`,
  );
}
