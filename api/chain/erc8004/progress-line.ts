import type { Erc8004Chain } from "./status.ts";

const GROUPED = new Intl.NumberFormat("en-US");

export function progressLine({ name, block, headBlock, progress, secondsLeft, stale, problem }: Erc8004Chain): string {
  const at = `block ${GROUPED.format(block ?? 0)}`;
  if (problem) return `${name}: cannot be read, and is tried again. ${problem.replace(`${name}: `, "")}`;
  if (!stale) return `${name}: up to date${block === null ? "" : ` at ${at}`}.`;
  if (block === null || headBlock === null) return `${name}: starting to read.`;
  const left = secondsLeft ? `, about ${duration(secondsLeft)} left` : "";
  return `${name}: ${(Math.floor(progress * 1000) / 10).toFixed(1)}% read, ${at} of ${GROUPED.format(headBlock)}${left}.`;
}

function duration(seconds: number): string {
  if (seconds < 90) return `${seconds} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
