import type { Erc8004Chain } from "./status.ts";

const GROUPED = new Intl.NumberFormat("en-US");
const ROUNDED = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 2 });
/** Beyond either of these, an operator would want to hear of a quicker way. */
const MUCH = { seconds: 600, calls: 10_000 };

export function progressLine(chain: Erc8004Chain): string {
  const { name, block, headBlock, progress, secondsLeft, callsLeft, stale, problem } = chain;
  const at = `block ${GROUPED.format(block ?? 0)}`;
  if (problem) return `${name}: cannot be read, and is tried again. ${problem.replace(`${name}: `, "")}`;
  if (!stale) return `${name}: up to date${block === null ? "" : ` at ${at}`}.`;
  if (block === null || headBlock === null) return `${name}: starting to read.`;
  const calls = callsLeft ? ` and ${ROUNDED.format(callsLeft)} calls` : "";
  const left = secondsLeft ? `, about ${duration(secondsLeft)}${calls} left` : "";
  return `${name}: ${(Math.floor(progress * 1000) / 10).toFixed(1)}% read, ${at} of ${GROUPED.format(headBlock)}${left}.`;
}

/** For the operator, if the rest of the reading will be slow or dear. */
export function quickerWays({ name, blocksPerCall, callsLeft, secondsLeft }: Erc8004Chain): string | undefined {
  if (!blocksPerCall || ((secondsLeft ?? 0) < MUCH.seconds && (callsLeft ?? 0) < MUCH.calls)) return undefined;
  return (
    `${name}: one call reads at most ${GROUPED.format(blocksPerCall)} blocks. For fewer calls, use a provider that ` +
    "allows a wider range of logs, or add start=<a later block> after the URL, which leaves out older agents. " +
    "For less time, raise RPC_REQUESTS_PER_SECOND."
  );
}

function duration(seconds: number): string {
  if (seconds < 90) return `${seconds} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${(seconds / 3600).toFixed(1)} h` : `${(seconds / 86_400).toFixed(1)} days`;
}
