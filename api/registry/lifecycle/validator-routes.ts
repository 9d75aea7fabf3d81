import { z } from "@hono/zod-openapi";
import { zeroHash } from "viem";
import { enumValue, VALIDATOR_TYPES } from "../../../sdk/src/enums.ts";
import { unixSeconds } from "../../../sdk/src/sign.ts";
import { registryCall, type Relayed, signedCall } from "../../chain/index.ts";
import {
  anyCase,
  Did,
  type EndpointGroup,
  EthAddress,
  hexBytes,
  invalidField,
  orNull,
  textOfBytes,
  TimeInput,
} from "../../core/index.ts";
import { findValidator } from "../records/lists.ts";
import { Validator } from "../records/schemas.ts";
import { AGENT, agentWrite, Authorization, singular } from "./agent-write.ts";
import { refuseRepeatedRevocation } from "./revocations.ts";
import { requirePlainSpelling } from "./spelling.ts";

export function validatorRoutes(relayed: Relayed): EndpointGroup {
  return {
    tag: "Validators",
    description: "Listing validators, and relaying what they sign.",
    endpoints: [
      relayed({
        operationId: "addValidator",
        method: "post",
        path: "/trust-registry/validators",
        summary: "List a validator",
        access: "admin",
        body: z.object({
          validatorDid: Did,
          name: textOfBytes(128),
          type: anyCase(VALIDATOR_TYPES),
          address: EthAddress.optional().describe("For a wallet"),
          contractAddress: EthAddress.optional().describe("For a hook"),
        }),
        status: 201,
        subject: ({ body }) => ({ type: "validator", id: body.validatorDid }),
        result: z.object({ validator: orNull(Validator) }),
        read: async ({ db, body }) => ({ validator: await findValidator(db, body.validatorDid) }),
        plan({ body: { validatorDid, name, type, address, contractAddress } }) {
          requirePlainSpelling({ validatorDid });
          const account = address ?? contractAddress;
          if (!account || (address && contractAddress))
            throw invalidField("address", "Give either address, for a wallet, or contractAddress, for a hook");
          return singular(
            registryCall("addValidator", validatorDid, name, enumValue(VALIDATOR_TYPES, type), account, !address),
          );
        },
      }),
      relayed({
        operationId: "removeValidator",
        method: "delete",
        path: "/trust-registry/validators/{did}",
        summary: "Remove a validator, whose attestations then stop counting",
        access: "admin",
        params: z.object({ did: Did }),
        result: z.object({ deleted: z.boolean() }),
        read: () => ({ deleted: true }),
        subject: ({ params }) => ({ type: "validator", id: params.did }),
        plan: ({ params }) => singular(registryCall("removeValidator", params.did)),
      }),
      relayed({
        ...agentWrite,
        operationId: "attest",
        path: `${AGENT}/attestations`,
        summary: "Relay a signed attestation or peer review",
        access: "key",
        body: z.object({
          validatorDid: Did,
          score: z.int().min(0).max(15),
          expiresAt: TimeInput.optional().describe("365 days from now if left out. Reviews and ratings take none."),
          evidenceHash: hexBytes(32, 32).optional(),
          authorization: Authorization,
        }),
        status: 201,
        async plan(
          { params, body: { validatorDid, score, expiresAt, evidenceHash = zeroHash, authorization } },
          relayer,
        ) {
          const request = {
            agentDid: params.did,
            validatorDid,
            score,
            expiresAt: BigInt(expiresAt ? unixSeconds(expiresAt) : 0),
            evidenceHash,
          };
          return singular(
            await signedCall(relayer, [authorization], ([signed]) => registryCall("attestBySig", request, signed)),
          );
        },
      }),
      relayed({
        ...agentWrite,
        operationId: "revokeAttestation",
        path: `${AGENT}/attestations/revoke`,
        summary: "Relay a signed revocation",
        access: "key",
        body: z.object({ validatorDid: Did, authorization: Authorization }),
        async plan({ db, params: { did }, body: { validatorDid, authorization } }, relayer) {
          await refuseRepeatedRevocation(db, relayer.chain, did, validatorDid);
          return singular(
            await signedCall(relayer, [authorization], ([signed]) =>
              registryCall("revokeAttestationBySig", did, validatorDid, signed),
            ),
          );
        },
      }),
    ],
  };
}
