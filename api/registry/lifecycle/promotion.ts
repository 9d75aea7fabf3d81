import { z } from "@hono/zod-openapi";
import { AUTONOMY_LEVELS, enumValue } from "../../../sdk/src/enums.ts";
import { unmetRequirements } from "../../../sdk/src/rules/autonomy.ts";
import { requireHeldAgent } from "../../agents/index.ts";
import { awaitIndex, PROMOTION_REFUSED, registryCall, type Relayed, signedCall } from "../../chain/index.ts";
import { anyCase, type Endpoint, Problem } from "../../core/index.ts";
import { findRecordFacts } from "../records/record.ts";
import { agentWrite, Authorization, singular } from "./agent-write.ts";

export function promotionRoute(relayed: Relayed): Endpoint {
  return relayed({
    ...agentWrite,
    operationId: "promoteAgent",
    path: "/agents/{did}/promote",
    summary: "Promote an agent, as its operator",
    description:
      "For the account that the agent is held for, or with its controller's signature. A 409 lists what is missing in `unmet`.",
    access: "key",
    body: z.object({
      targetLevel: anyCase(AUTONOMY_LEVELS),
      justification: z.string().trim().max(1000).optional().describe("Kept with the write, off chain"),
      authorization: Authorization.optional(),
    }),

    async plan({ db, caller, params: { did }, body: { targetLevel, justification, authorization } }, relayer) {
      const level = enumValue(AUTONOMY_LEVELS, targetLevel);
      if (!authorization) await requireHeldAgent(db, relayer, caller, did);
      const call = authorization
        ? await signedCall(relayer, [authorization], ([signed]) =>
            registryCall("promoteAgentBySig", did, level, signed),
          )
        : registryCall("promoteAgent", did, level);
      return { ...singular(call), note: justification };
    },

    // The contract names only the first requirement that is not met.
    async explain(refusal, { db, params, body }, relayer) {
      if (refusal.code !== PROMOTION_REFUSED || !(await awaitIndex(db, relayer.chain)).caughtUp) return refusal;
      const facts = await findRecordFacts(db, params.did);
      const unmet = facts ? unmetRequirements(facts.agent, body.targetLevel, facts.head.time) : [];
      if (unmet.length === 0) return refusal;
      const detail = `To become ${body.targetLevel} the agent ${unmet.map(({ message }) => message).join("; ")}`;
      return new Problem(409, PROMOTION_REFUSED, detail, { extensions: { unmet } });
    },
  });
}
