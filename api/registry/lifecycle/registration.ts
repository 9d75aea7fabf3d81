import { z } from "@hono/zod-openapi";
import { isAddressEqual } from "viem";
import { didHash, walletOfDid } from "../../../sdk/src/agent-id.ts";
import { authorizationArg } from "../../../sdk/src/sign.ts";
import type { Endpoint } from "../../core/http/endpoint.ts";
import { Did, EthAddress } from "../../core/http/fields.ts";
import { Problem } from "../../core/http/problem.ts";
import { requireProfile } from "../records/record.ts";
import type { Relayed } from "../../chain/relayer/relayed-endpoint.ts";
import { registryCall } from "../../chain/relayer/simulate.ts";
import { AgentResult, Authorization, Capabilities } from "./agent-write.ts";
import { claimName, claimOn, type Name, nameTaken } from "../../agents/ownership/held-names.ts";

export function registrationRoute(relayed: Relayed): Endpoint {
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
    read: async ({ db, body }) => ({ agent: await requireProfile(db, body.agentDid) }),

    async plan({ caller, body }, relayer) {
      const { agentDid, operatorDid, capabilities, activate, authorizations } = body;
      const controller = body.controller ?? authorizations[0]?.signer ?? relayer.address;
      // The contract would take the relayer's call as that proof.
      for (const did of [agentDid, operatorDid]) {
        if (walletOfDid(did) !== relayer.address.toLowerCase()) continue;
        throw new Problem(403, "did_proof_required", `${did} names the relayer's own wallet. Use a DID of yours.`);
      }

      const [agent, operator] = await Promise.all([
        relayer.chain.holdingOf("agent", agentDid),
        relayer.chain.holdingOf("operator", operatorDid),
      ]);
      const names: (Name & { isRelayers: boolean })[] = [];
      const heldByRelayer = (holder: typeof agent.holder): boolean =>
        holder !== null && isAddressEqual(holder, relayer.address);
      names.push({
        kind: "agent",
        did: agentDid,
        generation: agent.generation,
        isRelayers: heldByRelayer(agent.holder),
      });
      if (heldByRelayer(controller) && walletOfDid(operatorDid) === undefined) {
        names.push({
          kind: "operator",
          did: operatorDid,
          generation: operator.generation,
          isRelayers: heldByRelayer(operator.holder),
        });
      }

      return {
        call: registryCall(
          "registerAgentBySig",
          { agentDid, operatorDid, capabilities, controller, activate },
          authorizations.map(authorizationArg),
        ),
        exclusiveKey: `register ${didHash(agentDid)}`,
        async alongside(tx, write) {
          for (const name of names) {
            // Held for an account that this database does not know of, so only the admin may give it out.
            if (name.isRelayers && !caller.isAdmin && !(await claimOn(tx, write.deployment, name)))
              throw nameTaken(name);
            await claimName(tx, write, caller.accountId, name);
          }
        },
      };
    },
  });
}
