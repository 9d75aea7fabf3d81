import { readdirSync, readFileSync } from "node:fs";

const TICKS_PER_SECOND = 100;
const NAMES: [command: RegExp, name: string][] = [
  [/ponder/, "Ponder"],
  [/postgres/, "PostgreSQL"],
  [/anvil/, "Anvil"],
  [/esbuild/, "esbuild"],
  [/--import.*cli\.ts/, "The API and worker"],
];

export interface Usage {
  pid: number;
  parent: number;
  name: string;
  /** In megabytes, as are the next two. */
  peak: number;
  resident: number;
  /** Resident, with each shared page divided among the processes that have it. */
  proportional: number;
  /** With that of its children that have ended. */
  cpuSeconds: number;
}

function usageOf(pid: number): Usage {
  const read = (file: string): string => readFileSync(`/proc/${pid}/${file}`, "utf8");
  const [memory, command] = [read("status") + read("smaps_rollup"), read("cmdline")];
  const field = (name: string): number => Number(new RegExp(`^${name}:\\s+(\\d+)`, "m").exec(memory)?.[1]);
  const ticks = read("stat")
    .replace(/^.*\) /s, "")
    .split(" ")
    .slice(11, 15);
  return {
    pid,
    parent: field("PPid"),
    name: NAMES.find(([pattern]) => pattern.test(command))?.[1] ?? "npm, the launcher and the watchdog",
    peak: field("VmHWM") / 1024,
    resident: field("VmRSS") / 1024,
    proportional: field("Pss") / 1024,
    cpuSeconds: ticks.reduce((sum, count) => sum + Number(count), 0) / TICKS_PER_SECOND,
  };
}

/** The processes below one, at any depth. It needs Linux. */
export function processesBelow(root: number): Usage[] {
  const all = readdirSync("/proc")
    .filter((entry) => /^\d+$/.test(entry))
    .flatMap((pid) => {
      try {
        return usageOf(Number(pid));
      } catch {
        // It has ended, or is another user's.
        return [];
      }
    });
  const below = all.filter(({ parent }) => parent === root);
  for (const { pid } of below) below.push(...all.filter(({ parent }) => parent === pid));
  return below;
}
