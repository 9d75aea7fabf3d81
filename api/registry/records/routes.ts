import { z } from "@hono/zod-openapi";
import { sql } from "drizzle-orm";
import { type Address, getAddress } from "viem";
import { AGENT_STATES, AUTONOMY_LEVELS } from "../../../sdk/src/enums.ts";
import { type ChainSettings, head, indexNotReady, registry } from "../../chain/index.ts";
import { anyCase, Did, endpoint, type EndpointGroup, NextCursor, ok, PAGE_QUERY, queryInt } from "../../core/index.ts";
import { listAgents, listAttestations, listHistory, listValidators } from "./lists.ts";
import { requireChainAgent } from "./record.ts";
import { Attestation, Capability, ChainAgent, ChainAgentSummary, DidPath, HistoryEntry, Validator } from "./schemas.ts";

const read = { method: "get", access: "public", readsChain: true } as const;

export function registryRoutes(chain: ChainSettings | undefined, relayer: Address | undefined): EndpointGroup {
  return {
    tag: "Registry",
    description: "What the chain says of agents and validators.",
    endpoints: [
      endpoint({
        ...read,
        operationId: "getRegistry",
        path: "/trust-registry",
        summary: "The deployment that this server follows",
        replies: {
          200: z.object({
            chainId: z.int(),
            registry: z.string(),
            relayer: z.string().nullable().describe("The controller of agents that are held for accounts"),
            paused: z.boolean(),
            indexedBlock: z.int(),
          }),
        },
        async handle({ db }) {
          const [row] = await db
            .select({ paused: registry.paused, indexedBlock: head.blockNumber })
            .from(registry)
            .innerJoin(head, sql`true`);
          if (!row || !chain) throw indexNotReady();
          return ok({ chainId: chain.chainId, registry: getAddress(chain.registry), relayer: relayer ?? null, ...row });
        },
      }),
      endpoint({
        ...read,
        operationId: "getChainAgent",
        path: "/trust-registry/agents/{did}",
        summary: "An agent's on-chain profile",
        params: DidPath,
        replies: { 200: ChainAgent },
        problems: [404],
        handle: async ({ db, params }) => ok(await requireChainAgent(db, params.did)),
      }),
      endpoint({
        ...read,
        operationId: "listChainAgents",
        path: "/trust-registry/agents",
        summary: "Agents that match every given filter, by falling trust score",
        query: z
          .object({
            minScore: queryInt(0, 100).optional(),
            maxScore: queryInt(0, 100).optional(),
            capability: Capability.optional(),
            state: anyCase(AGENT_STATES).optional(),
            autonomyLevel: anyCase(AUTONOMY_LEVELS).optional(),
            operatorDid: Did.optional(),
            ...PAGE_QUERY,
          })
          .refine(({ minScore = 0, maxScore = 100 }) => minScore <= maxScore, {
            path: ["minScore"],
            message: "Cannot be above maxScore",
          }),
        replies: { 200: z.object({ agents: z.array(ChainAgentSummary), nextCursor: NextCursor }) },
        async handle({ db, query }) {
          const { items, nextCursor } = await listAgents(db, query);
          return ok({ agents: items.map(({ position, ...summary }) => summary), nextCursor });
        },
      }),
      endpoint({
        ...read,
        operationId: "getChainHistory",
        path: "/trust-registry/agents/{did}/history",
        summary: "Every chain event of an agent, newest first",
        params: DidPath,
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ events: z.array(HistoryEntry), nextCursor: NextCursor }) },
        problems: [404],
        async handle({ db, params, query }) {
          const { items, nextCursor } = await listHistory(db, params.did, query);
          return ok({ events: items, nextCursor });
        },
      }),
      endpoint({
        ...read,
        operationId: "listAttestations",
        path: "/trust-registry/agents/{did}/attestations",
        summary: "All standing attestations of an agent, newest first",
        params: DidPath,
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ attestations: z.array(Attestation), nextCursor: NextCursor }) },
        problems: [404],
        async handle({ db, params, query }) {
          const { items, nextCursor } = await listAttestations(db, params.did, query);
          return ok({ attestations: items, nextCursor });
        },
      }),
      endpoint({
        ...read,
        operationId: "listValidators",
        path: "/trust-registry/validators",
        summary: "Listed validators",
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ validators: z.array(Validator), nextCursor: NextCursor }) },
        async handle({ db, query }) {
          const { items, nextCursor } = await listValidators(db, query);
          return ok({ validators: items, nextCursor });
        },
      }),
    ],
  };
}
