import { type Address, encodeAbiParameters, hashTypedData, type Hex, parseAbiParameters } from "viem";
import { getBlock, getChainId, signTypedData } from "viem/actions";
import { canonicalDid } from "./agent-id.ts";
import { signatureForContract } from "./key-signature.ts";
import { type SigningClient, unixSeconds } from "./sign.ts";

const DEFAULT_LIFE_SECONDS = 7 * 86_400;

const TYPES = {
  AuditReport: [
    { name: "agentDid", type: "string" },
    { name: "score", type: "uint8" },
    { name: "issuedAt", type: "uint64" },
    { name: "deadline", type: "uint64" },
  ],
} as const;

export interface AuditReport {
  /** The address of the `AuditReportValidator`. */
  hook: Address;
  agentDid: string;
  score: number;
  /** Unix seconds. Now if left out. A report must be newer than the last that the hook took for this agent. */
  issuedAt?: number;
  /** Unix seconds. A week after its issue if left out. */
  deadline?: number;
}

/** Signs a report as the hook's auditor, and gives the `attestationData` for the controller's `requestValidation`. */
export async function signAuditReport(auditor: SigningClient, report: AuditReport): Promise<Hex> {
  const [chainId, block] = await Promise.all([getChainId(auditor), getBlock(auditor)]);
  // An idle chain's last block is behind the clock, and a test chain's may be ahead of it.
  const { score, issuedAt = Math.max(unixSeconds(new Date()), Number(block.timestamp)) } = report;
  const times = { issuedAt: BigInt(issuedAt), deadline: BigInt(report.deadline ?? issuedAt + DEFAULT_LIFE_SECONDS) };
  const typedData = {
    domain: { name: "AuditReportValidator", version: "1", chainId, verifyingContract: report.hook },
    types: TYPES,
    primaryType: "AuditReport",
    message: { agentDid: canonicalDid(report.agentDid), score, ...times },
  } as const;
  const signed = await signTypedData(auditor, typedData);
  const signature = await signatureForContract(auditor.account.address, hashTypedData(typedData), signed);
  return encodeAbiParameters(parseAbiParameters("uint8, uint64, uint64, bytes"), [
    score,
    times.issuedAt,
    times.deadline,
    signature,
  ]);
}
