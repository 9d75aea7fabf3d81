import { z } from "@hono/zod-openapi";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { listOwnAgents } from "../../agents/index.ts";
import {
  AgentIdPath,
  anyCase,
  endpoint,
  type EndpointGroup,
  listed,
  NextCursor,
  ok,
  PAGE_QUERY,
  Time,
} from "../../core/index.ts";
import { past } from "../evidence/past.ts";
import { ScoreValue } from "../scores/schemas.ts";
import { groundsOf } from "../verdict/grounds.ts";
import { judge } from "../verdict/judge.ts";
import { readKnown } from "../verdict/known.ts";
import { NEED_CODES, nextLevelOf } from "../verdict/next-level.ts";
import { ReliabilityAnswer, VerdictAnswer } from "../verdict/schemas.ts";
import { verdictOf } from "../verdict/verdict.ts";
import { sourceNames } from "../weights/names.ts";
import { requireOwnerOrStaff } from "./access.ts";
import { ownersDisputeRoutes } from "./disputes.ts";
import { EVIDENCE_VIEWS, EvidenceList, listEvidence } from "./evidence.ts";
import { replyRoutes } from "./replies.ts";

const OwnAgent = z
  .object({
    agentId: z.string().describe("The agent's id"),
    name: z.string().describe("Its public name, or else its id"),
    verdict: VerdictAnswer,
    reliability: ReliabilityAnswer,
    score: ScoreValue.describe("For recent conduct"),
  })
  .openapi("OwnAgent");

const Need = z.object({
  code: z.enum(NEED_CODES).describe("What kind of thing is missing"),
  count: z.int().optional().describe("How many points, dealings or sources"),
  until: Time.optional().describe("When time alone will have met it"),
  text: z.string().describe("The same in a sentence"),
});

export const ownerRoutes: EndpointGroup = {
  tag: "Owners",
  description: "What is said of your own agents, and how to answer it. None of this uses a check.",
  endpoints: [
    endpoint({
      operationId: "listOwnAgents",
      method: "get",
      path: "/account/agents",
      summary: "This account's agents with their verdicts",
      description: "Those that it has claimed, oldest first, and then those that the relayer holds for it.",
      access: "key",
      readsChain: true,
      query: z.object(PAGE_QUERY),
      replies: { 200: z.object({ agents: z.array(OwnAgent).describe("One page of them"), nextCursor: NextCursor }) },
      async handle({ db, caller, query, now }) {
        const page = await listOwnAgents(db, past, caller.accountId, query, now);
        const [nameOf, items] = await Promise.all([
          sourceNames(db, page.items),
          Promise.all(page.items.map((agentId) => judge(db, agentId, now))),
        ]);
        return listed("agents", { ...page, items }, ({ agentId, verdict, reliability, score }) => ({
          ...{ agentId, name: nameOf(agentId) },
          ...{ verdict, reliability, score },
        }));
      },
    }),
    endpoint({
      operationId: "listEvidence",
      method: "get",
      path: "/agents/{id}/evidence",
      summary: "All the evidence about an agent, newest first, for its owner and for staff",
      description: "What is on the registry's own chain is in the agent's history there.",
      access: "key",
      isForModerators: true,
      params: AgentIdPath,
      query: z.object({
        show: anyCase(EVIDENCE_VIEWS)
          .default("counted")
          .describe("`all` adds what comes from sources that do not count. `voided` lists only what is void."),
        ...PAGE_QUERY,
      }),
      replies: { 200: EvidenceList },
      problems: [404],
      async handle(call) {
        await requireOwnerOrStaff(call, call.params.id);
        return listed("evidence", await listEvidence(call.db, call.params.id, call.query, call.now));
      },
    }),
    endpoint({
      operationId: "getNextLevel",
      method: "get",
      path: "/agents/{id}/next-level",
      summary: "What would bring an agent a better verdict, for its owner and for staff",
      access: "key",
      isForModerators: true,
      readsChain: true,
      params: AgentIdPath,
      replies: {
        200: z.object({
          verdict: VerdictAnswer,
          nextLevel: z
            .enum(VERDICT_LEVELS)
            .nullable()
            .describe("Once all the needs are met. Null if it is good already."),
          needs: z.array(Need).describe("All of them are needed"),
        }),
      },
      problems: [404],
      async handle(call) {
        const { db, params, now } = call;
        await requireOwnerOrStaff(call, params.id);
        const { grounds, stale } = await groundsOf(
          db,
          params.id,
          { read: (id) => readKnown(db, id, now), asksIndex: true },
          now,
        );
        const { level: nextLevel, needs } = nextLevelOf(grounds);
        return ok({ verdict: verdictOf(grounds), nextLevel, needs, stale });
      },
    }),
    ...replyRoutes,
    ...ownersDisputeRoutes,
  ],
};
