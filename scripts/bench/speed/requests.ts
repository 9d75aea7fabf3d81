import { randomUUID } from "node:crypto";
import { seededRandom } from "../random.ts";
import { didOf, domainOf } from "./fill-chain.ts";
import type { Sent } from "./load.ts";
import { walletOf } from "./population.ts";

/** A floor's request, and the product's that are held against it, each with its budget: the least share of it. */
export interface Comparison {
  floor: () => Sent;
  cases: [name: string, atLeast: number, next: () => Sent][];
}

/** @param onChain The first so many agents share one controller. Each of the others has its own. */
export function comparisons(
  agents: number,
  onChain: number,
  anyDecision: () => Sent,
): { reads: Comparison; writes: Comparison } {
  const random = seededRandom(4);
  const anyAgent = (): string => didOf(Math.floor(random() * agents));
  const anyWallet = (): string => walletOf(onChain + Math.floor(random() * (agents - onChain)));
  const anyUrl = (): string => encodeURIComponent(`https://${domainOf(Math.floor(random() * agents))}/goods`);
  /** As the SDK sends it. */
  const keyed = (path: string, fields: object): Sent => ({
    path,
    body: { agentId: anyAgent(), ...fields },
    headers: { "idempotency-key": crypto.getRandomValues(new Uint32Array(4)).join("-") },
  });
  const event = (): object => ({ kind: "positive", eventType: "payment_success", details: randomUUID() });
  const toolCall = (): Sent => ({
    path: "/mcp",
    body: {
      jsonrpc: "2.0",
      id: 1,
      method: "tools/call",
      params: { name: "check_agent", arguments: { agentId: anyAgent() } },
    },
    headers: { accept: "application/json, text/event-stream", "mcp-protocol-version": "2025-11-25" },
    mustHave: "structuredContent",
  });

  return {
    reads: {
      floor: () => ({ path: `/read?agentId=${anyAgent()}` }),
      cases: [
        ["Verdict by id", 0.29, () => ({ path: `/v1/verdict?agentId=${anyAgent()}` })],
        ["Preflight", 0.23, () => ({ path: "/v1/preflight", body: { agentId: anyAgent(), amountUsd: 50 } })],
        ["Verdict by wallet", 0.19, () => ({ path: `/v1/verdict?wallet=${anyWallet()}`, mustHave: "did:web" })],
        ["Verdict by URL", 0.23, () => ({ path: `/v1/verdict?url=${anyUrl()}`, mustHave: "did:web" })],
        ["check_agent over MCP", 0.11, toolCall],
        ["GET /v1/score", 0.22, () => ({ path: `/v1/score?agentId=${anyAgent()}` })],
        [
          "POST /v1/authorize",
          0.22,
          () => ({ path: "/v1/authorize", body: { agentId: anyAgent(), action: "files.read" } }),
        ],
        ["Chain profile", 0.26, () => ({ path: `/v1/trust-registry/agents/${anyAgent()}` })],
      ],
    },
    writes: {
      floor: () => keyed("/write", event()),
      cases: [
        ["Payment decisions with a key", 0.1, anyDecision],
        ["Events with a key", 0.13, () => keyed("/v1/events", event())],
        ["Receipts with a key", 0.22, () => keyed("/v1/receipts", { action: "files.read", result: "success" })],
        [
          "Feedback with a key",
          0.09,
          () => keyed("/v1/feedback", { success: true, rating: 0.5 + random() / 2, latencyMs: 400 }),
        ],
      ],
    },
  };
}
