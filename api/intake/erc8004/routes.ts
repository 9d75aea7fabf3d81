import { z } from "@hono/zod-openapi";
import { desc, eq, sql } from "drizzle-orm";
import type { Erc8004Settings } from "../../chain/index.ts";
import {
  AgentIdPath,
  brief,
  endpoint,
  type EndpointGroup,
  NextCursor,
  ok,
  orNull,
  PAGE_QUERY,
  Problem,
  readCursor,
  toPage,
} from "../../core/index.ts";
import { standing } from "../../trust/index.ts";
import { Erc8004Feedback, listFeedback } from "./feedback-list.ts";
import { readUri, type Remote } from "./file/reader.ts";
import { Registration } from "./file/registration.ts";
import { blockOf, lastApplied } from "./follower.ts";
import { Erc8004Agent, findTokenAgent, showTokenAgent } from "./present.ts";
import { tokenAgent } from "./tables.ts";
import type { TagScale } from "./tags.ts";

const Status = z.object({
  enabled: z.boolean(),
  chainId: z.int().nullable(),
  identity: z.string().nullable(),
  reputation: z.string().nullable(),
  lastEventBlock: z.int().nullable().describe("The block of the newest log that has been applied"),
  tags: z.array(z.object({ tag: z.string(), worst: z.number(), best: z.number() })),
});

export function erc8004Routes(
  settings: Erc8004Settings | undefined,
  scales: TagScale[],
  remote: Remote,
): EndpointGroup {
  return {
    tag: "ERC-8004",
    description: "Agents and feedback from the ERC-8004 registries. Every other route takes their ids too.",
    endpoints: [
      endpoint({
        operationId: "getErc8004",
        method: "get",
        path: "/erc8004",
        summary: "Which registries are read, how far, and which tags are scored",
        access: "public",
        replies: { 200: Status },
        async handle({ db }) {
          const last = settings && (await lastApplied(db, settings.chain.chainId));
          return ok({
            enabled: settings !== undefined,
            chainId: settings?.chain.chainId ?? null,
            identity: settings?.chain.registry ?? null,
            reputation: settings?.reputation ?? null,
            lastEventBlock: last ? blockOf(last) : null,
            tags: scales,
          });
        },
      }),
      endpoint({
        operationId: "listErc8004Agents",
        method: "get",
        path: "/erc8004/agents",
        summary: "ERC-8004 agents, newest first, with a readable file or without",
        access: "public",
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ agents: z.array(Erc8004Agent), nextCursor: NextCursor }) },
        async handle({ db, query: { cursor, limit } }) {
          const after = readCursor(cursor, z.tuple([z.number(), z.guid()]));
          const rows = await db
            .select({ agent: tokenAgent, standing })
            .from(tokenAgent)
            .leftJoin(standing, eq(standing.agentKey, tokenAgent.agentKey))
            .where(after && sql`(${tokenAgent.sequence}, ${tokenAgent.agentKey}) < (${after[0]}, ${after[1]})`)
            .orderBy(desc(tokenAgent.sequence), desc(tokenAgent.agentKey))
            .limit(limit + 1);
          const { items, nextCursor } = toPage(rows, limit, ({ agent }) => [agent.sequence, agent.agentKey]);
          return ok({ agents: items.map((row) => showTokenAgent(row.agent, row.standing)), nextCursor });
        },
      }),
      endpoint({
        operationId: "listErc8004Feedback",
        method: "get",
        path: "/erc8004/agents/{id}/feedback",
        summary: "An agent's raw feedback, newest first, and whether each is scored",
        access: "public",
        params: AgentIdPath,
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ feedback: z.array(Erc8004Feedback), nextCursor: NextCursor }) },
        problems: [404],
        async handle({ db, params: { id }, query }) {
          const agent = await findTokenAgent(db, id);
          if (!agent)
            throw new Problem(
              404,
              "agent_not_found",
              `${brief(id)} is not an indexed agent. Ids have the form erc8004:<chainId>:<agentId>.`,
            );
          const { items, nextCursor } = await listFeedback(db, agent, scales, query);
          return ok({ feedback: items, nextCursor });
        },
      }),
      endpoint({
        operationId: "inspectRegistrationFile",
        method: "post",
        path: "/erc8004/inspect",
        summary: "Read a registration file as the registry would, before registering it",
        access: "key",
        meter: "check",
        body: z.object({ uri: z.string().max(1_000_000) }),
        replies: { 200: z.object({ profile: orNull(Registration), warnings: z.array(z.string()) }) },
        handle: async ({ body }) => ok(await readUri(body.uri, remote)),
      }),
    ],
  };
}
