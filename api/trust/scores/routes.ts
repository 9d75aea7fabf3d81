import { z } from "@hono/zod-openapi";
import { AgentId, anyCase, endpoint, type EndpointGroup, ok } from "../../core/index.ts";
import { judge } from "../verdict/judge.ts";
import { ownViewOf } from "./own-view.ts";
import { HISTORIES } from "./read-tally.ts";
import { Score, showOnChain } from "./schemas.ts";

export const scoreRoutes: EndpointGroup = {
  tag: "Scores",
  description: "How an agent has behaved lately, according to sources that count.",
  endpoints: [
    endpoint({
      operationId: "getScore",
      method: "get",
      path: "/score",
      summary: "An agent's decayed score",
      description: "An agent that nobody has written about has 50, with confidence none.",
      access: "key",
      readsChain: true,
      meter: "check",
      query: z.object({
        agentId: AgentId,
        sources: anyCase(["all", "mine"])
          .default("all")
          .describe("`mine` counts only this account's own evidence, in all but `verdict` and `reliability`"),
        history: anyCase(HISTORIES).default("counted").describe("`all` also lists evidence that counts for nothing"),
      }),
      replies: { 200: Score },
      async handle({ db, caller, query: { agentId, sources, history }, now }) {
        if (sources === "mine") {
          const [view, { record, verdict, reliability, stale }] = await Promise.all([
            ownViewOf(db, caller.accountId, agentId, now),
            judge(db, agentId, now),
          ]);
          return ok({ agentId, verdict, reliability, ...view, stale, onChain: showOnChain(record) });
        }
        const { record, attribution, barred, incidentAt, chainSum, ...score } = await judge(db, agentId, now, {
          history,
        });
        return ok({ ...score, onChain: showOnChain(record) });
      },
    }),
  ],
};
