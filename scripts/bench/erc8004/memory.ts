import { readdirSync, readFileSync } from "node:fs";

export interface Peak {
  name: string;
  megabytes: number;
}

/** Of the processes below this one, that which has held the most memory. It needs Linux. */
export function largestProcess(): Peak {
  const all = readdirSync("/proc")
    .filter((entry) => /^\d+$/.test(entry))
    .flatMap((pid) => {
      try {
        const [status, command] = ["status", "cmdline"].map((file) => readFileSync(`/proc/${pid}/${file}`, "utf8"));
        const field = (name: string): number => Number(new RegExp(`^${name}:\\s+(\\d+)`, "m").exec(status ?? "")?.[1]);
        const name = /ponder|postgres|anvil/.exec(command ?? "")?.[0] ?? "the API and worker";
        return { pid: Number(pid), parent: field("PPid"), name, megabytes: field("VmHWM") / 1024 || 0 };
      } catch {
        return [];
      }
    });
  const below = all.filter(({ parent }) => parent === process.pid);
  for (const { pid } of below) below.push(...all.filter(({ parent }) => parent === pid));
  return below.reduce((most, one) => (one.megabytes > most.megabytes ? one : most));
}
