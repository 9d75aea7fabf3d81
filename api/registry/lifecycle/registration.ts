import { z } from "@hono/zod-openapi";
import { didHash, walletOfDid } from "../../../sdk/src/agent-id.ts";
import { namesToHold, type Reputation, sideRows } from "../../agents/index.ts";
import { registryCall, type Relayed, signedCall } from "../../chain/index.ts";
import { Did, type Endpoint, EthAddress, Problem } from "../../core/index.ts";
import { requireChainAgent } from "../records/record.ts";
import { AgentResult, Authorization, Capabilities } from "./agent-write.ts";
import { requirePlainSpelling } from "./spelling.ts";

export function registrationRoute(relayed: Relayed, reputation: Reputation): Endpoint {
  return relayed({
    operationId: "registerAgent",
    method: "post",
    path: "/trust-registry/agents",
    summary: "Register and activate an agent",
    description:
      "With no signature, the relayer controls the agent for this account. A DID that names an Ethereum address needs that wallet's signature.",
    access: "key",
    body: z.object({
      agentDid: Did,
      operatorDid: Did,
      capabilities: Capabilities.default([]),
      authorizations: z.array(Authorization).max(3).default([]),
      controller: EthAddress.optional().describe("The first signer if there is one, else the relayer"),
      activate: z.boolean().default(true),
    }),
    status: 201,
    agentIds: ({ body }) => [body.agentDid],
    result: AgentResult,
    read: async ({ db, body }) => ({ agent: await requireChainAgent(db, body.agentDid) }),

    async plan({ caller, body, now }, relayer) {
      const { agentDid, operatorDid, capabilities, activate, authorizations } = body;
      requirePlainSpelling({ agentDid, operatorDid });
      const controller = body.controller ?? authorizations[0]?.signer ?? relayer.address;
      // The contract would take the relayer's call as that proof.
      for (const did of [agentDid, operatorDid]) {
        if (walletOfDid(did) !== relayer.address.toLowerCase()) continue;
        throw new Problem(403, "did_proof_required", `${did} names the relayer's own wallet. Use a DID of yours.`);
      }

      const holdNames = await namesToHold(relayer, caller, { agentDid, operatorDid, controller });
      return {
        call: await signedCall(relayer, authorizations, (signed) =>
          registryCall("registerAgentBySig", { agentDid, operatorDid, capabilities, controller, activate }, signed),
        ),
        exclusiveKey: `register ${didHash(agentDid)}`,
        async alongside(tx, write) {
          await holdNames(tx, write);
          // Now, so that the account's praise does not count while the record waits for its confirmations.
          await reputation.joinSides(tx, sideRows(agentDid, [caller.accountId], false), now);
        },
      };
    },
  });
}
