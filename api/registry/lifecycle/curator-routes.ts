import { z } from "@hono/zod-openapi";
import { zeroAddress } from "viem";
import { requireAccount } from "../../accounts/index.ts";
import { holdName } from "../../agents/index.ts";
import { registryCall, type Relayed } from "../../chain/index.ts";
import { Did, type Endpoint, type EndpointGroup, EthAddress, PublicId } from "../../core/index.ts";
import { singular } from "./agent-write.ts";

const Claimant = z
  .object({
    accountId: PublicId.optional().describe("Keep the DID for this account"),
    address: EthAddress.optional().describe("Keep it for this wallet. With neither, it is free for anyone."),
  })
  .refine(({ accountId, address }) => !(accountId && address), {
    path: ["address"],
    message: "Give accountId or address, not both",
  });

export function curatorRoutes(relayed: Relayed): EndpointGroup {
  return {
    tag: "Curator",
    description: "Disputes over DIDs that are only claimed.",
    endpoints: [...disputeRoutes(relayed, "agent", "Agent"), ...disputeRoutes(relayed, "operator", "Operator")],
  };
}

function disputeRoutes(relayed: Relayed, kind: "agent" | "operator", Kind: "Agent" | "Operator"): Endpoint[] {
  const common = {
    access: "admin",
    params: z.object({ did: Did }),
    subject: ({ params }: { params: { did: string } }) => ({ type: kind, id: params.did }),
  } as const;
  return [
    relayed({
      ...common,
      operationId: `set${Kind}Proven`,
      method: "put",
      path: `/trust-registry/${kind}s/{did}/proof`,
      summary: `Mark an ${kind}'s DID as proven, or take that back`,
      body: z.object({
        proven: z.boolean(),
        holder: EthAddress.optional().describe(
          "Who was checked. If given, the call fails when the DID has changed hands.",
        ),
      }),
      result: z.object({ proven: z.boolean() }),
      read: ({ body }) => ({ proven: body.proven }),
      async plan({ params: { did }, body }, relayer) {
        const holder = body.holder ?? (await relayer.chain.holdingOf(kind, did)).holder ?? zeroAddress;
        return { call: registryCall(`set${Kind}Proven`, did, holder, body.proven) };
      },
    }),
    relayed({
      ...common,
      operationId: `reclaim${Kind}Did`,
      method: "post",
      path: `/trust-registry/${kind}s/{did}/reclaim`,
      summary: `Take an ${kind}'s DID from a squatter`,
      description:
        kind === "agent"
          ? "The squatter's record is erased, and the DID can be registered again."
          : "The agents that were under it have no operator until they are handed over.",
      body: Claimant,
      result: z.object({ reclaimed: z.boolean() }),
      read: () => ({ reclaimed: true }),
      async plan({ db, params: { did }, body: { accountId, address } }, relayer) {
        const plan = singular(
          registryCall(`reclaim${Kind}Did`, did, accountId ? relayer.address : (address ?? zeroAddress)),
        );
        if (accountId === undefined) return plan;
        await requireAccount(db, accountId);
        const generation = (await relayer.chain.holdingOf(kind, did)).generation + 1;
        return { ...plan, alongside: (tx, write) => holdName(tx, write, accountId, { kind, did, generation }) };
      },
    }),
  ];
}
