import { z } from "@hono/zod-openapi";
import { AgentIdPath, type Endpoint, endpoint, type EndpointGroup, ok, only, Problem } from "../../core/index.ts";
import { judge } from "../verdict/judge.ts";
import { requireKnownAgent } from "../verdict/known.ts";
import { VerdictAnswer } from "../verdict/schemas.ts";
import type { Weights } from "../weights/weights.ts";
import { Health, showHealth } from "./health.ts";
import { standingOf } from "./read.ts";
import { bannedRoute } from "./restrained.ts";
import type { Status } from "./rules.ts";
import type { Standings } from "./standings.ts";
import { subjectsMeantBy } from "./subjects.ts";
import type { Standing } from "./tables.ts";

const Reason = z.string().trim().min(1).max(500).describe("Public");

export function standingRoutes(standings: Standings, weights: Weights): EndpointGroup {
  // A banned agent loses its weight as a source.
  const afterCommit = <Answer>(reply: Answer): Promise<Answer> => weights.applyChanges().then(() => reply);
  const overrule = (verb: string, status: Status, summary: string): Endpoint =>
    endpoint({
      operationId: `${verb}Agent`,
      method: "post",
      path: `/agents/{id}/${verb}`,
      summary,
      description:
        "The id may also be a wallet or an origin that the registry has never seen. A URL stands for its origin.",
      access: "admin",
      isForModerators: true,
      params: AgentIdPath,
      body: z.object({ reason: status === "active" ? Reason.optional() : Reason }),
      replies: { 200: Health },
      problems: [404],
      touches: ({ body }) => ({ type: "agent", id: body.agentId }),
      async handle({ db, params, body, now }) {
        const decided: Standing[] = [];
        for (const id of await subjectsMeantBy(db, params.id)) {
          if (status === "active" && decided.length === 0) await requireKnownAgent(db, id);
          if (status === "quarantine" && (await standingOf(db, id)).status === "banned")
            throw new Problem(409, "agent_banned", "The agent is banned. Reactivate it first.");
          decided.push(await standings.overrule(db, id, status, body.reason ?? null, now));
        }
        return ok(showHealth(only(decided)));
      },
      afterCommit,
    });

  return {
    tag: "Feedback",
    endpoints: [
      endpoint({
        operationId: "getAgentHealth",
        method: "get",
        path: "/agents/{id}/health",
        summary: "An agent's standing, and the feedback behind it",
        access: "public",
        readsChain: true,
        params: AgentIdPath,
        replies: { 200: z.object({ ...Health.shape, verdict: VerdictAnswer }) },
        problems: [404],
        async handle({ db, params, now }) {
          await requireKnownAgent(db, params.id);
          const [standing, { verdict, stale }] = await Promise.all([
            standingOf(db, params.id),
            judge(db, params.id, now),
          ]);
          return ok({ ...showHealth(standing), verdict, stale });
        },
      }),
      overrule("quarantine", "quarantine", "Quarantine an agent until staff reactivate it"),
      overrule("ban", "banned", "Ban an agent, which bars it everywhere"),
      overrule("reactivate", "active", "End a quarantine or a ban"),
      bannedRoute,
      endpoint({
        operationId: "reviewQuarantine",
        method: "post",
        path: "/admin/review",
        summary: "Run the daily review of quarantined agents now",
        access: "admin",
        isForModerators: true,
        replies: { 200: z.object({ reviewed: z.int(), banned: z.int(), released: z.int() }) },
        touches: ({ body }) => ({ type: "registry", result: body }),
        handle: async ({ db, now }) => ok(await standings.review(db, now)),
        afterCommit,
      }),
    ],
  };
}
