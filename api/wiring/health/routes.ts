import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import { Erc8004Chain, type Freshness, lagOf, listErc8004Chains } from "../../chain/index.ts";
import { endpoint, type EndpointGroup, ok, Problem } from "../../core/index.ts";

const SERVICE = "agent-trust-registry";
const Health = z.object({ ok: z.boolean(), service: z.string() }).openapi("Health");

export function healthRoutes(freshness: Freshness | undefined, openApiDocument: () => object): EndpointGroup {
  const common = { method: "get", access: "public" } as const;
  return {
    tag: "Service",
    description: "Health, readiness, metrics and this document.",
    unversioned: true,
    endpoints: [
      endpoint({
        ...common,
        operationId: "getHealth",
        path: "/health",
        summary: "Whether the process is up",
        replies: { 200: Health },
        handle: () => ok({ ok: true, service: SERVICE }),
      }),
      endpoint({
        ...common,
        operationId: "getDatabaseHealth",
        path: "/health/db",
        summary: "Whether the database answers",
        replies: { 200: Health },
        async handle({ db }) {
          await db.execute(sql`select 1`);
          return ok({ ok: true, service: SERVICE });
        },
      }),
      endpoint({
        ...common,
        operationId: "getReadiness",
        path: "/ready",
        summary: "Whether the index has caught up with the chain",
        description:
          "After a 200, reads see every transaction that was mined before the call. A 503 has the same figures. ERC-8004 chains are reported, and never make it 503.",
        replies: {
          200: z.object({
            ready: z.boolean(),
            chainBlock: z.int(),
            indexedBlock: z.int().nullable(),
            lagBlocks: z.int(),
            erc8004: z.array(Erc8004Chain),
          }),
        },
        async handle({ db }) {
          const erc8004 = await listErc8004Chains(db);
          if (!freshness) return ok({ ready: true, chainBlock: 0, indexedBlock: null, lagBlocks: 0, erc8004 });
          const found = await freshness.look();
          const { caughtUp: ready, chainBlock, indexedBlock } = found;
          const status = { ready, chainBlock, indexedBlock, lagBlocks: lagOf(found), erc8004 };
          if (ready) return ok(status);
          const detail = found.isNodeBehind
            ? `The RPC node is behind the chain, which has reached at least block ${chainBlock}`
            : indexedBlock === null
              ? "The index is still being built"
              : `The index is at block ${indexedBlock} and the chain at ${chainBlock}`;
          throw new Problem(503, "index_not_ready", detail, { extensions: status, headers: { "retry-after": "1" } });
        },
      }),
      endpoint({
        ...common,
        operationId: "getOpenApiDocument",
        path: "/openapi.json",
        summary: "This API in OpenAPI 3.1",
        replies: { 200: z.looseObject({}) },
        handle: () => ok({ ...openApiDocument() }),
      }),
    ],
  };
}
