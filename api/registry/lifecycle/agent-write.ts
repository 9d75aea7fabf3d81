import { z } from "@hono/zod-openapi";
import { maxUint256 } from "viem";
import type { RegistryCall, WritePlan } from "../../chain/index.ts";
import { type Db, EthAddress, hexBytes, sha256 } from "../../core/index.ts";
import { requireChainAgent } from "../records/record.ts";
import { Capability, ChainAgent, DidPath } from "../records/schemas.ts";

export const AGENT = "/trust-registry/agents/{did}";

export const Capabilities = z.array(Capability).max(32);

export const Authorization = z
  .object({
    signer: EthAddress,
    nonce: z
      .union(
        [z.string().regex(/^\d{1,78}$/), z.int().min(0)],
        "Expected a whole number, as a number or in decimal digits",
      )
      .transform(String)
      .refine((nonce) => BigInt(nonce) <= maxUint256, "Does not fit a uint256"),
    deadline: z.int().min(0).describe("Unix seconds"),
    signature: hexBytes(0, 4096),
  })
  .openapi("Authorization", { description: "An EIP-712 signature, as the SDK's sign functions return it" });

export const AgentResult = z.object({ agent: ChainAgent });

/** What the routes that write to the agent in their path have in common. */
export const agentWrite = {
  method: "post",
  params: DidPath,
  agentIds: ({ params }: { params: { did: string } }) => [params.did],
  result: AgentResult,
  read: async ({ db, params }: { db: Db; params: { did: string } }) => ({
    agent: await requireChainAgent(db, params.did),
  }),
} as const;

/** A call that the contract would refuse a second time. */
export function singular(call: RegistryCall): WritePlan {
  return { call, exclusiveKey: sha256(call.calldata) };
}
