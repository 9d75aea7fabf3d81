import type { Hex } from "viem";
import type { ChainSettings } from "../../api/chain/reader/chain.ts";
import { isSyncing } from "../../api/chain/reader/node-state.ts";
import type { Wait } from "../../api/chain/reader/rhythm.ts";
import { NodePool } from "../../api/chain/reader/node-pool.ts";
import { requestErrorOf, RpcNode, splitUrls } from "../../api/chain/reader/rpc-node.ts";
import type { Pace } from "../../api/chain/reader/known-head.ts";
import { errorSummary } from "../../api/core/log.ts";
import type { Settings } from "../settings/settings.ts";
import { SetupError } from "../settings/setup-error.ts";
import { AwayError } from "./away.ts";
import { DEVELOPMENT_CHAIN_ID } from "./development-keys.ts";

/** A wrong key or path, which no waiting mends. */
const WRONG_URL_STATUSES = [401, 403, 404, 405];
const CONFIRMATIONS: Wait = { blocks: 12, ms: 24_000 };

export function confirmationsOf(settings: Settings, chainId: number | undefined): Wait {
  return settings.CONFIRMATIONS ?? (chainId === DEVELOPMENT_CHAIN_ID ? { blocks: 0, ms: 0 } : CONFIRMATIONS);
}

export function requestRateOf(settings: Settings, chainId: number): number {
  return settings.RPC_REQUESTS_PER_SECOND ?? (chainId === DEVELOPMENT_CHAIN_ID ? 1000 : 20);
}

export function paceOf({ POLL_INTERVAL_MS }: Settings, chainId: number): Pace {
  if (POLL_INTERVAL_MS !== undefined) return { pollIntervalMs: POLL_INTERVAL_MS };
  return chainId === DEVELOPMENT_CHAIN_ID ? { pollIntervalMs: 100 } : { pollIntervalMs: 1000, followsBlockTime: true };
}

/** The chain of those URLs that answer. The others are checked when they are first used. */
export async function chainIdAt(rpcUrl: string, setting = "RPC_URL"): Promise<number> {
  const errors: unknown[] = [];
  const answers = await Promise.all(
    splitUrls(rpcUrl).map(async (url, index) => {
      const node = new RpcNode(url);
      const id = await node.ask<Hex>({ method: "eth_chainId" }).catch((error: unknown) => void errors.push(error));
      return id === undefined ? [] : [{ name: `URL ${index + 1}, at ${node.host},`, chainId: Number(id) }];
    }),
  );
  const [first, ...rest] = answers.flat();
  if (!first) throw silence(setting, rpcUrl, errors.find((error) => !isWrongUrl(error)) ?? errors[0]);
  const odd = rest.find(({ chainId }) => chainId !== first.chainId);
  if (odd)
    throw new SetupError(
      `${setting}: ${odd.name} is on chain ${odd.chainId}, and ${first.name} on chain ${first.chainId}.`,
    );
  return first.chainId;
}

/** Keeps a node that fails meanwhile from passing for a wrong setting. */
export async function asking<Result>(setting: string, rpcUrl: string, check: () => Promise<Result>): Promise<Result> {
  try {
    return await check();
  } catch (error) {
    throw requestErrorOf(error) ? silence(setting, rpcUrl, error) : error;
  }
}

/** What a node lacks is a wrong setting only if the node has come as far as it should. */
export async function refuseUnlessSyncing(
  { rpcUrl, chainId }: Pick<ChainSettings, "rpcUrl" | "chainId">,
  startBlock: number,
  fault: string,
): Promise<never> {
  const nodes = new NodePool(rpcUrl, chainId);
  const height = await nodes.client.getBlockNumber();
  if (chainId === DEVELOPMENT_CHAIN_ID || (height >= startBlock && !(await isSyncing(nodes))))
    throw new SetupError(fault);
  throw new AwayError(`${fault} Or the node is still syncing: it is at block ${height}.`);
}

function silence(setting: string, rpcUrl: string, error: unknown): SetupError {
  const hosts = splitUrls(rpcUrl).map((url) => new URL(url).host);
  const message = `${setting}: No chain answers at ${hosts.join(" or ")} (${errorSummary(error)}).`;
  return isWrongUrl(error) ? new SetupError(message) : new AwayError(message);
}

function isWrongUrl(error: unknown): boolean {
  const cause = requestErrorOf(error);
  return cause !== undefined && "status" in cause && WRONG_URL_STATUSES.includes(cause.status ?? 0);
}
