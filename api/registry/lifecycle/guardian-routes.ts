import { z } from "@hono/zod-openapi";
import { and, eq, sql } from "drizzle-orm";
import { AGENT_STATES, enumValue } from "../../../sdk/src/enums.ts";
import { type AgentRow, awaitIndex, chainEvent, indexNotReady, registryCall, type Relayed } from "../../chain/index.ts";
import { type Db, type EndpointGroup, Problem } from "../../core/index.ts";
import { requireRecordFacts } from "../records/record.ts";
import { AGENT, agentWrite, singular } from "./agent-write.ts";
import { Reason } from "./reporter-routes.ts";

const Note = z.object({ reason: z.string().trim().max(1000).optional().describe("Kept with the write, off chain") });

export function guardianRoutes(relayed: Relayed): EndpointGroup {
  return {
    tag: "Guardian",
    description: "The admin's acts on an agent's state and score.",
    endpoints: [
      relayed({
        ...agentWrite,
        operationId: "suspendAgent",
        path: `${AGENT}/suspend`,
        summary: "Suspend an agent, which costs it 20 points and its level",
        access: "admin",
        body: Note,
        plan: ({ params, body }) => ({
          ...singular(registryCall("setAgentState", params.did, enumValue(AGENT_STATES, "suspended"))),
          note: body.reason,
        }),
      }),
      relayed({
        ...agentWrite,
        operationId: "liftSuspension",
        path: `${AGENT}/lift`,
        summary: "End a suspension",
        description: "An agent that was never active goes back to registered.",
        access: "admin",
        body: Note,
        async plan({ db, params, body }, relayer) {
          if (!(await awaitIndex(db, relayer.chain)).caughtUp) throw indexNotReady();
          const { agent } = await requireRecordFacts(db, params.did);
          if (agent.state !== "suspended")
            throw new Problem(409, "invalid_state_change", `The agent is ${agent.state}, not suspended`);
          const state = enumValue(AGENT_STATES, (await wasEverActive(db, agent)) ? "active" : "registered");
          return { ...singular(registryCall("setAgentState", params.did, state)), note: body.reason };
        },
      }),
      relayed({
        ...agentWrite,
        operationId: "adjustTrustScore",
        path: `${AGENT}/adjustments`,
        summary: "Add to or take from an agent's trust score",
        description: "From a decommissioned agent, points can only be taken.",
        access: "admin",
        body: z.object({ delta: z.int().min(-128).max(127), reason: Reason }),
        plan: ({ params, body }) => ({ call: registryCall("updateTrustScore", params.did, body.delta, body.reason) }),
      }),
    ],
  };
}

async function wasEverActive(db: Db, agent: AgentRow): Promise<boolean> {
  const sinceRegistration = sql`${chainEvent.sequence} >= ${-agent.seniority}`;
  const activation = and(
    eq(chainEvent.agentId, agent.id),
    sinceRegistration,
    sql`${chainEvent.args} ->> 'newState' = 'active'`,
  );
  return (await db.select({ sequence: chainEvent.sequence }).from(chainEvent).where(activation).limit(1)).length > 0;
}
