import { parse } from "csv-parse/sync";
import { createWalletClient, encodeFunctionData, type Hex, http } from "viem";
import { z } from "zod";
import { agentTrustRegistryAbi as abi } from "../../../sdk/src/index.ts";
import { developmentAccount } from "../../chain/development-keys.ts";
import { readPublicData } from "../public-data.ts";
import type { StackClient } from "../stack-client.ts";
import type { ExpectedAgent } from "./expected-agent.ts";

const OPERATOR = "did:example:bitcoin-otc";
const CAPABILITIES = ["trade"];
const REGISTRATIONS_PER_TRANSACTION = 100;
/** What the actions route takes in one request. */
const BATCH_LIMITS = { actions: 1000, agents: 200 };

const Row = z.tuple([z.int(), z.int(), z.int().min(-10).max(10), z.number()]);

export interface Action {
  agentDid: string;
  success: boolean;
}

/** Each rating as an action of the rated user, oldest first. */
export function readRatings(): Action[] {
  const rows = readPublicData("soc-sign-bitcoinotc.csv", (text) =>
    z
      .array(Row)
      .min(1)
      .parse(parse(text, { cast: true })),
  );
  return rows
    .toSorted((a, b) => a[3] - b[3])
    .map(([, rated, rating]) => ({ agentDid: `${OPERATOR}:${rated}`, success: rating > 0 }));
}

/** One agent per rated user, in the order of their first rating. */
export function ratedAgents(actions: Action[]): ExpectedAgent[] {
  return [...Map.groupBy(actions, ({ agentDid }) => agentDid)].map(([did, own]) => ({
    did,
    operatorDid: OPERATOR,
    capabilities: CAPABILITIES,
    totalActions: own.length,
    successfulActions: own.filter(({ success }) => success).length,
  }));
}

/** Registers straight on the contract, as an operator with its own wallet would. Gives the transactions. */
export async function registerOnChain(stack: StackClient, agents: ExpectedAgent[]): Promise<Hex[]> {
  const account = developmentAccount(2);
  const wallet = createWalletClient({ account, transport: http(stack.rpcUrl, { timeout: 60_000 }) });
  const hashes: Hex[] = [];
  for (let first = 0; first < agents.length; first += REGISTRATIONS_PER_TRANSACTION) {
    stack.signal.throwIfAborted();
    const calls = agents
      .slice(first, first + REGISTRATIONS_PER_TRANSACTION)
      .map(({ did, operatorDid, capabilities }) => {
        const registration = { agentDid: did, operatorDid, capabilities, controller: account.address, activate: true };
        return encodeFunctionData({ abi, functionName: "registerAgentBySig", args: [registration, []] });
      });
    const hash = await wallet.writeContract({
      address: stack.registry,
      abi,
      functionName: "multicall",
      args: [calls],
      chain: null,
    });
    const { status } = await stack.chain.waitForTransactionReceipt({ hash, pollingInterval: 20 });
    if (status !== "success") throw new Error(`The registrations in ${hash} reverted`);
    hashes.push(hash);
  }
  await stack.caughtUp();
  return hashes;
}

/** Posts the batches one after another, which keeps their order on chain. Gives the transactions. */
export async function postActions(stack: StackClient, actions: Action[]): Promise<Hex[]> {
  const hashes: Hex[] = [];
  for (const batch of fullBatches(actions)) {
    const { transactionHash } = await stack.write("/v1/trust-registry/actions", { actions: batch });
    hashes.push(transactionHash as Hex);
  }
  return hashes;
}

function* fullBatches(actions: Action[]): Generator<Action[]> {
  let batch: Action[] = [];
  let agents = new Set<string>();
  for (const action of actions) {
    if (batch.length === BATCH_LIMITS.actions || agents.add(action.agentDid).size > BATCH_LIMITS.agents) {
      yield batch;
      [batch, agents] = [[], new Set([action.agentDid])];
    }
    batch.push(action);
  }
  yield batch;
}
