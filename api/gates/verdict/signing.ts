import { z } from "@hono/zod-openapi";
import { type Address, type Hex, isAddress, keccak256, pad, stringToBytes } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { VERDICT_LEVELS } from "../../../sdk/src/enums.ts";
import { VERDICT_DOMAIN, VERDICT_TYPES } from "../../../sdk/src/signed-verdict.ts";
import type { Found } from "../../trust/index.ts";

export const VERDICT_LIFE_SECONDS = 300;

export const SignedVerdict = z
  .object({
    signer: z.string(),
    typedData: z.object({
      domain: z.object({ name: z.string(), version: z.string(), chainId: z.int() }),
      types: z.object({ Verdict: z.array(z.object({ name: z.string(), type: z.string() })) }),
      primaryType: z.literal("Verdict"),
      message: z.object({
        subject: z
          .string()
          .describe(
            "The EVM wallet that was asked about, padded to 32 bytes, or else keccak256 of another wallet's did:pkh or of `agentId`",
          ),
        level: z.int().describe(VERDICT_LEVELS.map((level, value) => `${value} ${level}`).join(", ")),
        score: z.int(),
        reliabilityLow: z.int().describe("`reliability.low` in ten-thousandths, rounded down"),
        issuedAt: z.int().describe("Unix seconds"),
        expiresAt: z.int(),
      }),
    }),
    signature: z.string(),
  })
  .openapi("SignedVerdict", { description: "EIP-712, for a contract that extends VerdictConsumer" });

export interface VerdictSigner {
  address: Address;
  /** Gives null for a URL with no agent, where there is nobody to sign about. */
  sign(
    finding: Found["finding"],
    about: { wallet: string | undefined; chainId: number },
    now: Date,
  ): Promise<z.infer<typeof SignedVerdict> | null>;
}

export function verdictSigner(privateKey: Hex): VerdictSigner {
  const account = privateKeyToAccount(privateKey);
  return {
    address: account.address,
    async sign({ agentId, verdict, reliability, score }, { wallet, chainId }, now) {
      const id = wallet ?? agentId;
      const subject =
        wallet && isAddress(wallet) ? pad(wallet.toLowerCase() as Hex) : id && keccak256(stringToBytes(id));
      if (!subject) return null;
      const issuedAt = Math.floor(now.getTime() / 1000);
      const typedData = {
        domain: { ...VERDICT_DOMAIN, chainId },
        types: VERDICT_TYPES,
        primaryType: "Verdict" as const,
        message: {
          subject,
          level: VERDICT_LEVELS.indexOf(verdict.level),
          score,
          // Through a whole number, since 0.57 * 10_000 is just below 5,700.
          reliabilityLow: Math.floor(Math.round(reliability.low * 1e8) / 1e4),
          issuedAt,
          expiresAt: issuedAt + VERDICT_LIFE_SECONDS,
        },
      };
      const signature = await account.signTypedData(typedData);
      return {
        signer: account.address,
        typedData: { ...typedData, types: { Verdict: [...VERDICT_TYPES.Verdict] } },
        signature,
      };
    },
  };
}
