import { readFileSync } from "node:fs";
import { Pool } from "undici";
import { median, quantile } from "../quantile.ts";
import type { Server } from "./rig.ts";

const CONNECTIONS = 32;

export interface Sent {
  path: string;
  body?: object | string;
  headers?: Record<string, string>;
  /** For a route that answers 200 even when it found nothing, or failed. */
  mustHave?: string;
}

/** One kind of request to one server. */
export interface Target {
  server: Server;
  key: string;
  next: () => Sent;
  /** Any other status ends the benchmark, so that a quick refusal cannot pass for speed. */
  status?: number;
}

/** Sends requests back to back on each connection, and gives the milliseconds that each took. */
async function drive({ server, key, next, status }: Target, connections: number, seconds: number): Promise<number[]> {
  const pool = new Pool(server.url, { connections });
  const headers = { "x-api-key": key, "content-type": "application/json" };
  const end = performance.now() + seconds * 1000;
  const times: number[] = [];
  const connection = async (): Promise<void> => {
    while (performance.now() < end) {
      const { path, body, headers: own, mustHave } = next();
      const request = {
        path,
        headers: own ? { ...headers, ...own } : headers,
        method: body ? "POST" : "GET",
        body: typeof body === "object" ? JSON.stringify(body) : body,
      };
      const started = performance.now();
      const response = await pool.request(request);
      if (status ? response.statusCode !== status : response.statusCode > 201)
        throw new Error(`${path} answered ${response.statusCode}: ${await response.body.text()}`);
      if (mustHave === undefined) await response.body.dump({ limit: 2 ** 24 });
      else if (!(await response.body.text()).includes(mustHave))
        throw new Error(`${path} answered without ${mustHave}`);
      times.push(performance.now() - started);
    }
  };
  await Promise.all(Array.from({ length: connections }, connection)).finally(() => pool.destroy());
  return times;
}

/** Requests a second. */
export async function throughput(target: Target, seconds: number): Promise<number> {
  const started = performance.now();
  return (await drive(target, CONNECTIONS, seconds)).length / ((performance.now() - started) / 1000);
}

/** The median milliseconds, one request at a time. */
export async function latency(target: Target, seconds: number): Promise<number> {
  return median(await drive(target, 1, seconds));
}

export async function slowLatency(target: Target, seconds: number): Promise<number> {
  return quantile(await drive(target, 1, seconds), 0.95);
}

export interface Compared {
  ratio: number;
  first: number;
  second: number;
}

/** The ratio is taken within each round, so that a slow spell of the machine hits both of its sides. */
export function mediansOf(rounds: [first: number, second: number][]): Compared {
  return {
    ratio: median(rounds.map(([first, second]) => first / second)),
    first: median(rounds.map(([first]) => first)),
    second: median(rounds.map(([, second]) => second)),
  };
}

/** Measures two targets in short turns. */
export async function inTurns(
  [first, second]: [Target, Target],
  measure: typeof latency,
  seconds: number,
  rounds: number,
): Promise<Compared> {
  const results: [number, number][] = [];
  for (let round = 0; round <= rounds; round++)
    results.push([await measure(first, seconds), await measure(second, seconds)]);
  // The first round warms up.
  return mediansOf(results.slice(1));
}

/** The most memory that a process has held since it started. */
export function peakMegabytes({ pid }: Server): number {
  return Number(/^VmHWM:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}
