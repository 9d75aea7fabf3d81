import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";
import {
  countOutstandingWrites,
  type Erc8004Chain,
  type Freshness,
  lagOf,
  listErc8004Chains,
} from "../../chain/index.ts";
import { Content, content, type Db, endpoint, type EndpointGroup, ok } from "../../core/index.ts";
import { countRecentAttempts } from "../../webhooks/index.ts";

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

let ofProcess: Registry | undefined;

/** Requests are this replica's. What workers do is read from the database, so that they need no port. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #durations: Histogram<"operation">;
  readonly #responses: Counter<"operation" | "status">;

  constructor(db: Db, freshness: Freshness | undefined) {
    if (!ofProcess) collectDefaultMetrics({ register: (ofProcess = new Registry()) });
    const registers = [this.#registry];
    const gauge = (name: string, help: string, read: () => number | Promise<number>): Gauge =>
      new Gauge({
        name,
        help,
        registers,
        async collect(): Promise<void> {
          this.set(await read());
        },
      });

    this.#durations = new Histogram({
      name: "agent_trust_request_duration_seconds",
      help: "Time until the answer starts",
      labelNames: ["operation"],
      buckets: BUCKETS,
      registers,
    });
    this.#responses = new Counter({
      name: "agent_trust_responses_total",
      help: "Answers by status",
      labelNames: ["operation", "status"],
      registers,
    });
    gauge("agent_trust_index_lag_blocks", "How far the index was behind when the node last answered", () =>
      freshness?.last ? lagOf(freshness.last) : NaN,
    );
    gauge("agent_trust_index_stale", "1 while reads say that they are stale", () => Number(freshness?.isStale ?? 0));
    const chainGauge = (name: string, help: string, read: (chain: Erc8004Chain) => number): Gauge =>
      new Gauge({
        name,
        help,
        labelNames: ["chain_id"],
        registers,
        async collect(): Promise<void> {
          const chains = await listErc8004Chains(db);
          this.reset();
          for (const chain of chains) this.set({ chain_id: chain.chainId }, read(chain));
        },
      });
    chainGauge("agent_trust_erc8004_lag_blocks", "Confirmed blocks not yet read", ({ lagBlocks }) => lagBlocks ?? NaN);
    chainGauge("agent_trust_erc8004_stale", "1 while that chain's agents are stale", ({ stale }) => Number(stale));
    gauge("agent_trust_outstanding_writes", "Relayed writes that are not yet mined", () => countOutstandingWrites(db));
    new Gauge({
      name: "agent_trust_webhook_attempts",
      help: "Attempts of all workers in the last 15 minutes",
      labelNames: ["outcome"],
      registers,
      async collect(): Promise<void> {
        for (const [outcome, count] of Object.entries(await countRecentAttempts(db))) this.set({ outcome }, count);
      },
    });
  }

  readonly observe = (operation: string, status: number, ms: number): void => {
    this.#durations.observe({ operation }, ms / 1000);
    this.#responses.inc({ operation, status });
  };

  routes(): EndpointGroup {
    const scrape = endpoint({
      operationId: "getMetrics",
      method: "get",
      path: "/metrics",
      summary: "Metrics in Prometheus's text format",
      access: "admin",
      replies: { 200: content("text/plain") },
      handle: async () =>
        ok(new Content(this.#registry.contentType, `${await this.#registry.metrics()}${await ofProcess?.metrics()}`)),
    });
    return { tag: "Service", unversioned: true, endpoints: [scrape] };
  }
}
