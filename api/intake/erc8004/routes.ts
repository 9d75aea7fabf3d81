import { z } from "@hono/zod-openapi";
import {
  AgentIdPath,
  endpoint,
  type EndpointGroup,
  listed,
  NextCursor,
  ok,
  orNull,
  PAGE_QUERY,
} from "../../core/index.ts";
import { judge, VerdictAnswer } from "../../trust/index.ts";
import { AgentQuery, browseAgents } from "./browse.ts";
import { Erc8004Feedback, listFeedback } from "./feedback-list.ts";
import { readUri, type Remote } from "./file/reader.ts";
import { Registration } from "./file/registration.ts";
import { Erc8004Agent, requireTokenAgent, showTokenAgent } from "./present.ts";
import { noticesOn } from "./reviews/notice.ts";
import { Erc8004Reviewer, listReviewers, ReviewerQuery } from "./reviews/reviewer-list.ts";
import { Erc8004Tag, listTags } from "./reviews/tag-list.ts";
import type { TagScale } from "./tags.ts";

const ListedAgent = z.object({ ...Erc8004Agent.shape, verdict: VerdictAnswer });

export function erc8004Routes(scales: TagScale[], remote: Remote): EndpointGroup {
  return {
    tag: "ERC-8004",
    description: "Agents and feedback from the ERC-8004 registries. Every other route takes their ids too.",
    endpoints: [
      endpoint({
        operationId: "listErc8004Agents",
        method: "get",
        path: "/erc8004/agents",
        summary: "ERC-8004 agents, newest first, with a readable file or without",
        access: "public",
        query: AgentQuery,
        replies: { 200: z.object({ agents: z.array(ListedAgent), nextCursor: NextCursor }) },
        async handle({ db, query, now }) {
          const { items, nextCursor } = await browseAgents(db, query);
          const noticeOn = await noticesOn(db, items);
          const agents = items.map(async (agent) => {
            const shown = showTokenAgent(agent, noticeOn(agent));
            return { ...shown, verdict: (await judge(db, shown.agentId, now)).verdict };
          });
          return ok({ agents: await Promise.all(agents), nextCursor });
        },
      }),
      endpoint({
        operationId: "listErc8004Tags",
        method: "get",
        path: "/erc8004/tags",
        summary: "The tags in use, the commonest first, for choosing scales",
        access: "public",
        query: z.object(PAGE_QUERY),
        replies: { 200: z.object({ tags: z.array(Erc8004Tag), nextCursor: NextCursor }) },
        handle: async ({ db, query }) => listed("tags", await listTags(db, scales, query)),
      }),
      endpoint({
        operationId: "listErc8004Reviewers",
        method: "get",
        path: "/erc8004/reviewers",
        summary: "The reviewers, by how many agents they have rated, for choosing anchors",
        access: "public",
        query: ReviewerQuery,
        replies: { 200: z.object({ reviewers: z.array(Erc8004Reviewer), nextCursor: NextCursor }) },
        handle: async ({ db, query }) => listed("reviewers", await listReviewers(db, query)),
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
        handle: async ({ db, params: { id }, query }) =>
          listed("feedback", await listFeedback(db, await requireTokenAgent(db, id), scales, query)),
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
