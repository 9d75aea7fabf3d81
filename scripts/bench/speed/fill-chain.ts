import { createTestClient, encodeFunctionData, type Hex, http, publicActions, walletActions } from "viem";
import { agentTrustRegistryAbi as abi, enumValue, VALIDATOR_TYPES } from "../../../sdk/src/index.ts";
import { developmentAccount } from "../../chain/development-keys.ts";
import { seededRandom } from "../random.ts";
import type { Rig } from "./rig.ts";

const AUDITOR = "did:web:auditor.bench.example";
const PER_TRANSACTION = 80;
const GAS = 16_000_000n;
/** Puts every log into Ponder's backfill. */
const FINALITY_BLOCKS = 100;

export const domainOf = (index: number): string => `agent-${index}.bench.example`;
export const didOf = (index: number): string => `did:web:${domainOf(index)}`;
export const CAPABILITIES = 40;

/** Registers the agents, audits one in four, and records actions until the registry has made that many logs. */
export async function fillChain({ rpcUrl, registry, lifetime }: Rig, agents: number, logs: number): Promise<number> {
  const client = createTestClient({ mode: "anvil", transport: http(rpcUrl, { timeout: 60_000 }) })
    .extend(publicActions)
    .extend(walletActions);
  const [admin, operator, auditor] = [
    developmentAccount(0).address,
    developmentAccount(2).address,
    developmentAccount(3).address,
  ];
  const random = seededRandom();
  const below = (limit: number): number => Math.floor(random() * limit);
  let made = (await client.getLogs({ address: registry, fromBlock: 0n })).length;

  async function send(account: Hex, calls: Hex[]): Promise<void> {
    for (let first = 0; first < calls.length; first += PER_TRANSACTION) {
      lifetime.signal.throwIfAborted();
      const args = [calls.slice(first, first + PER_TRANSACTION)] as const;
      const hash = await client.writeContract({
        address: registry,
        abi,
        functionName: "multicall",
        args,
        account,
        gas: GAS,
        chain: null,
      });
      const receipt = await client.waitForTransactionReceipt({ hash, pollingInterval: 10 });
      if (receipt.status !== "success") throw new Error(`The transaction ${hash} reverted`);
      made += receipt.logs.length;
    }
  }

  const dids = Array.from({ length: agents }, (_, index) => didOf(index));
  const type = enumValue(VALIDATOR_TYPES, "safety-auditor");
  await send(admin, [
    encodeFunctionData({ abi, functionName: "addValidator", args: [AUDITOR, "Auditor", type, auditor, false] }),
  ]);
  await send(
    operator,
    dids.map((agentDid) => {
      const capabilities = [`skill-${below(CAPABILITIES)}`];
      const registration = {
        agentDid,
        operatorDid: "did:web:bench.example",
        capabilities,
        controller: operator,
        activate: true,
      };
      return encodeFunctionData({ abi, functionName: "registerAgentBySig", args: [registration, []] });
    }),
  );
  await send(
    auditor,
    dids
      .filter(() => random() < 0.25)
      .map((did) => encodeFunctionData({ abi, functionName: "addAttestation", args: [did, AUDITOR, 1 + below(15)] })),
  );
  while (made < logs) {
    const actions = Array.from({ length: 200 }, () => ({
      agentDid: didOf(below(agents)),
      successes: 1 + below(5),
      failures: below(2),
    }));
    await send(admin, [encodeFunctionData({ abi, functionName: "recordActions", args: [actions] })]);
  }
  for (let mined = 0; mined < FINALITY_BLOCKS; mined++) await client.mine({ blocks: 1 });
  return made;
}
