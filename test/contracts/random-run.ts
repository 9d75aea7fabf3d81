import { type Address, decodeErrorResult, decodeFunctionResult, type Hex, toHex } from "viem";
import { agentTrustRegistryAbi } from "../../sdk/src/index.ts";
import { seededDice } from "./support/dice.ts";
import { encodeCall } from "./support/encode-call.ts";
import { randomMoves } from "./support/random-moves.ts";

const abi: readonly unknown[] = agentTrustRegistryAbi;
const GAS = toHex(3_000_000);

/** One mined block: a call, accepted or refused, or a jump in time, whose kind is "wait". */
export interface Step {
  index: number;
  /** The function's name, with a detail where one function does several things, as in "attest:peer-review". */
  kind: string;
  time: number;
  accepted: boolean;
  from?: Address;
  functionName?: string;
  args?: unknown[];
  /** Every DID registered so far. */
  agentDids: string[];
}

export interface RunOptions {
  /** A development chain with ten or more unlocked accounts. Account 0 holds every role, and account 1 is not used. */
  provider: { request(request: { method: string; params?: unknown[] }): Promise<unknown> };
  registry: Address;
  seed: number | string;
  steps: number;
  afterStep?: (step: Step) => unknown;
}

/**
 * Makes `steps` seeded random calls and jumps in time. `agentDids` lists every DID that was ever registered, so one
 * that was reclaimed may be unknown to `getAgent` at the end. `counts` has the accepted steps of each kind.
 */
export async function randomRun({ provider, registry, seed, steps, afterStep }: RunOptions) {
  const rpc = <Result>(method: string, ...params: unknown[]) => provider.request({ method, params }) as Promise<Result>;
  const dice = seededDice(seed);
  const agentDids: string[] = [];
  const counts: Record<string, number> = {};
  let index = 0;

  const now = async () => Number((await rpc<{ timestamp: Hex }>("eth_getBlockByNumber", "latest", false)).timestamp);

  // Every block's time is set, so that the machine's speed has no say in the run.
  async function step(seconds: number, details: Partial<Step> & { kind: string }, mine: () => Promise<boolean>) {
    if (index >= steps) return false;
    const time = (await now()) + seconds;
    await rpc("evm_setNextBlockTimestamp", time);
    const accepted = await mine();
    if (accepted) counts[details.kind] = (counts[details.kind] ?? 0) + 1;
    await afterStep?.({ ...details, index, time, accepted, agentDids });
    index++;
    return accepted;
  }

  const wait = (seconds: number) => step(seconds, { kind: "wait" }, () => rpc("evm_mine").then(() => true));

  function send(kind: string, from: Address, ...args: unknown[]) {
    const [functionName] = kind.split(":");
    return step(dice.between(1, 30), { kind, from, functionName, args }, async () => {
      const data = encodeCall(functionName, args);
      const hash = await rpc("eth_sendTransaction", { from, to: registry, data, gas: GAS }).catch(expectRefusal);
      if (!hash || (await rpc<{ status: Hex }>("eth_getTransactionReceipt", hash)).status !== "0x1") return false;
      if (functionName.startsWith("register")) {
        const did = typeof args[0] === "string" ? args[0] : (args[0] as { agentDid: string }).agentDid;
        if (!agentDids.includes(did)) agentDids.push(did);
      }
      return true;
    });
  }

  async function read(functionName: string, ...args: unknown[]) {
    const call = { to: registry, data: encodeCall(functionName, args) };
    const data = await rpc<Hex>("eth_call", call, "latest").catch(expectRefusal);
    return data && decodeFunctionResult({ abi, functionName, data });
  }

  const accounts = await rpc<Address[]>("eth_accounts");
  const stepsLeft = () => steps - index;
  const nextMove = randomMoves({
    provider,
    registry,
    seed,
    dice,
    accounts,
    agentDids,
    now,
    wait,
    send,
    read,
    stepsLeft,
  });
  while (index < steps) await nextMove();
  return { agentDids, counts };
}

/** Only the registry's own errors are refusals. A panic, or running out of gas, is a fault and ends the run. */
function expectRefusal(error: { data?: Hex | { data?: Hex } }): undefined {
  const data = typeof error.data === "object" ? error.data.data : error.data;
  if (!data || data === "0x" || decodeErrorResult({ abi, data }).errorName === "Panic") throw error;
}
