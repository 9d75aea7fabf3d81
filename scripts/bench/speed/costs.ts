import { processesBelow } from "../processes.ts";
import { median } from "../quantile.ts";
import { type Target, throughput } from "./load.ts";

/** Processor time. */
interface Cost {
  server: number;
  database: number;
}

function secondsUsed({ server }: Target): Cost {
  const all = processesBelow(process.pid);
  const sum = (some: typeof all): number => some.reduce((seconds, { cpuSeconds }) => seconds + cpuSeconds, 0);
  return {
    server: sum(all.filter(({ pid }) => pid === server.pid)),
    database: sum(all.filter(({ name }) => name === "PostgreSQL")),
  };
}

/** Measures throughput, and notes what one request costs the server and PostgreSQL. */
export class Costs {
  readonly #rounds = new Map<Target, Cost[]>();

  async throughput(target: Target, seconds: number): Promise<number> {
    const before = secondsUsed(target);
    const rate = await throughput(target, seconds);
    const after = secondsUsed(target);
    const ms = (part: keyof Cost): number => (1000 * (after[part] - before[part])) / (rate * seconds);
    this.#rounds.set(target, [...(this.#rounds.get(target) ?? []), { server: ms("server"), database: ms("database") }]);
    return rate;
  }

  describe(target: Target): string {
    const ms = (part: keyof Cost): string =>
      median(this.#rounds.get(target)?.map((cost) => cost[part]) ?? []).toFixed(2);
    return `${ms("server")} ms in the server and ${ms("database")} ms in PostgreSQL`;
  }
}
