import { z } from "@hono/zod-openapi";
import { zeroAddress } from "viem";
import { AGENT_STATES, enumValue } from "../../../sdk/src/enums.ts";
import { type Reputation, requireHeldAgent } from "../../agents/index.ts";
import { registryCall, type Relayed, type WritePlan } from "../../chain/index.ts";
import { Did, type Endpoint, type EndpointGroup, EthAddress, hexBytes } from "../../core/index.ts";
import { AGENT, agentWrite, Capabilities, singular } from "./agent-write.ts";
import { promotionRoute } from "./promotion.ts";
import { registrationRoute } from "./registration.ts";

interface OperatorAct<Body> extends Pick<Endpoint, "operationId" | "path" | "summary" | "description"> {
  method?: "put";
  body?: z.ZodType<Body>;
  write: (did: string, body: Body) => WritePlan;
}

export function operatorRoutes(relayed: Relayed, reputation: Reputation): EndpointGroup {
  // Each of these calls uses only the relayer's rights as controller, never one of its roles.
  const act = <Body>({ write, ...route }: OperatorAct<Body>): Endpoint =>
    relayed({
      ...agentWrite,
      ...route,
      access: "key",
      async plan({ db, caller, params, body }, relayer) {
        await requireHeldAgent(db, relayer, caller, params.did);
        return write(params.did, body);
      },
    });

  return {
    tag: "Operators",
    description: "An agent's life on chain, for the account that it is held for.",
    endpoints: [
      registrationRoute(relayed, reputation),
      promotionRoute(relayed),
      act({
        operationId: "activateAgent",
        path: `${AGENT}/activate`,
        summary: "Activate a registered agent",
        write: (did) => singular(registryCall("setOwnAgentState", did, enumValue(AGENT_STATES, "active"))),
      }),
      act({
        operationId: "setCapabilities",
        method: "put",
        path: `${AGENT}/capabilities`,
        summary: "Replace an agent's capabilities",
        body: z.object({ capabilities: Capabilities }),
        write: (did, { capabilities }) => ({ call: registryCall("setCapabilities", did, capabilities) }),
      }),
      act({
        operationId: "requestValidation",
        path: `${AGENT}/validations`,
        summary: "Run a hook validator, whose answer becomes an attestation",
        body: z.object({ validatorDid: Did, attestationData: hexBytes(0, 16_384) }),
        write: (did, body) => singular(registryCall("requestValidation", did, body.validatorDid, body.attestationData)),
      }),
      act({
        operationId: "setValidatorConsent",
        path: `${AGENT}/consents`,
        summary: "Let a validator replace another's standing attestation, once",
        body: z.object({ validatorDid: Did, given: z.boolean().default(true) }),
        write: (did, body) => ({ call: registryCall("setValidatorConsent", did, body.validatorDid, body.given) }),
      }),
      act({
        operationId: "revokeDelegation",
        path: `${AGENT}/delegation/revoke`,
        summary: "Revoke an agent's delegation, which costs it 10 points",
        write: (did) => singular(registryCall("revokeDelegation", did)),
      }),
      act({
        operationId: "restoreDelegation",
        path: `${AGENT}/delegation/restore`,
        summary: "Lift the operator's own revocation",
        write: (did) => singular(registryCall("restoreDelegation", did)),
      }),
      act({
        operationId: "transferAgent",
        path: `${AGENT}/transfer`,
        summary: "Offer an agent to a wallet",
        description: "The wallet completes the hand-over by calling `acceptController` on the contract.",
        body: z.object({ newController: EthAddress.nullable().describe("Null withdraws the offer") }),
        write: (did, body) => ({ call: registryCall("proposeController", did, body.newController ?? zeroAddress) }),
      }),
      act({
        operationId: "decommissionAgent",
        path: `${AGENT}/decommission`,
        summary: "End an agent for good",
        write: (did) => singular(registryCall("setOwnAgentState", did, enumValue(AGENT_STATES, "decommissioned"))),
      }),
    ],
  };
}
