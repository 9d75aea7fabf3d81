import type { Hex } from "viem";
import type { Output } from "./rest/types.ts";

/** With the `chainId` of the contract that checks it. It names no contract, so one verdict serves all on that chain. */
export const VERDICT_DOMAIN = { name: "Agent Trust Registry Verdict", version: "1" } as const;

export const VERDICT_TYPES = {
  Verdict: [
    { name: "subject", type: "bytes32" },
    { name: "level", type: "uint8" },
    { name: "score", type: "uint8" },
    { name: "reliabilityLow", type: "uint16" },
    { name: "issuedAt", type: "uint48" },
    { name: "expiresAt", type: "uint48" },
  ],
} as const;

export interface VerdictMessage {
  subject: Hex;
  level: number;
  score: number;
  reliabilityLow: number;
  issuedAt: number;
  expiresAt: number;
}

/** An answer of `getVerdict` as the two arguments that a contract checks. Throws if it is not signed. */
export function verdictArguments({ signed }: Pick<Output<"getVerdict">, "signed">): readonly [VerdictMessage, Hex] {
  if (!signed)
    throw new TypeError("This verdict is not signed. Ask about an agent or a wallet, with sign and chainId.");
  return [signed.typedData.message as VerdictMessage, signed.signature as Hex];
}
