import { isFastChain } from "../../api/chain/reader/rhythm.ts";
import { DAY_MS } from "../../api/core/index.ts";

const ROUNDED = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 2 });

/** What an operator should know before indexing a fast chain. Ponder fetches every block, and some blocks' logs. */
export function costOfFollowing(blockMs: number, requestsPerSecond: number): string | undefined {
  if (blockMs === 0) return undefined;
  const pace = `This chain makes a block every ${ROUNDED.format(blockMs)} ms`;
  const needed = Math.ceil(2000 / blockMs);
  if (requestsPerSecond < needed)
    return `${pace}, so the index may never catch up. Raise RPC_REQUESTS_PER_SECOND to ${needed} or more.`;
  if (!isFastChain(blockMs)) return undefined;
  const calls = `${ROUNDED.format(DAY_MS / blockMs)} to ${ROUNDED.format((2 * DAY_MS) / blockMs)}`;
  return `${pace}, so its index takes ${calls} calls a day. A server that only judges ERC-8004 agents and payments needs no registry, and saves them.`;
}
