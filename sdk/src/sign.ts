import {
  type Account,
  type Address,
  bytesToBigInt,
  type Chain,
  type Client,
  hashTypedData,
  type Hex,
  type Transport,
  zeroHash,
} from "viem";
import { getBlock, getChainId, readContract, signTypedData } from "viem/actions";
import { agentTrustRegistryAbi } from "./abi.generated.ts";
import { canonicalDid } from "./agent-id.ts";
import { signatureForContract } from "./key-signature.ts";
import { AUTONOMY_LEVELS, type AutonomyLevel, enumValue } from "./enums.ts";

const DEFAULT_LIFE_SECONDS = 3600;

const DATED_KEY = 0xda7ed000n;

const CLOSING_FIELDS = [
  { name: "nonce", type: "uint256" },
  { name: "deadline", type: "uint256" },
] as const;

/** The registry's EIP-712 types. The domain is "AgentTrustRegistry", version "1". */
export const SIGNED_TYPES = {
  Register: [
    { name: "agentDid", type: "string" },
    { name: "operatorDid", type: "string" },
    { name: "capabilities", type: "string[]" },
    { name: "controller", type: "address" },
    { name: "activate", type: "bool" },
    ...CLOSING_FIELDS,
  ],
  Promote: [{ name: "agentDid", type: "string" }, { name: "level", type: "uint8" }, ...CLOSING_FIELDS],
  Attest: [
    { name: "agentDid", type: "string" },
    { name: "validatorDid", type: "string" },
    { name: "score", type: "uint8" },
    { name: "expiresAt", type: "uint64" },
    { name: "evidenceHash", type: "bytes32" },
    ...CLOSING_FIELDS,
  ],
  Revoke: [{ name: "agentDid", type: "string" }, { name: "validatorDid", type: "string" }, ...CLOSING_FIELDS],
} as const;

export type SigningClient = Client<Transport, Chain | undefined, Account>;

export interface SignOptions {
  registry: Address;
  /** Unix seconds. An hour from now if left out. */
  deadline?: number;
  /**
   * Signatures under different keys may land in any order; under one key, only in the order of signing. If it is left
   * out, an attestation or revocation gets a dated key of its own, by which the later one wins. Others get key 0.
   */
  nonceKey?: bigint;
}

/** One account's consent to one call, ready to be sent as JSON. The nonce is in decimal. */
export interface Authorization {
  signer: Address;
  nonce: string;
  deadline: number;
  signature: Hex;
}

/** Consents to a registration as its controller, or as the wallet that one of its DIDs names. */
export function signRegistration(
  wallet: SigningClient,
  call: SignOptions & {
    agentDid: string;
    operatorDid: string;
    capabilities: readonly string[];
    /** The signer if left out. */
    controller?: Address;
    /** True if left out. */
    activate?: boolean;
  },
): Promise<Authorization> {
  return sign(wallet, call, "Register", {
    agentDid: canonicalDid(call.agentDid),
    operatorDid: canonicalDid(call.operatorDid),
    capabilities: call.capabilities,
    controller: call.controller ?? wallet.account.address,
    activate: call.activate ?? true,
  });
}

/** Approves a promotion as the agent's controller. */
export function signPromotion(
  wallet: SigningClient,
  call: SignOptions & { agentDid: string; targetLevel: AutonomyLevel },
): Promise<Authorization> {
  const level = enumValue(AUTONOMY_LEVELS, call.targetLevel);
  return sign(wallet, call, "Promote", { agentDid: canonicalDid(call.agentDid), level });
}

/** Attests as a validator, or as the controller of a reviewing agent. */
export function signAttestation(
  wallet: SigningClient,
  call: SignOptions & { agentDid: string; validatorDid: string; score: number; expiresAt?: Date; evidenceHash?: Hex },
): Promise<Authorization> {
  return sign(wallet, dated(call), "Attest", {
    agentDid: canonicalDid(call.agentDid),
    validatorDid: canonicalDid(call.validatorDid),
    score: call.score,
    expiresAt: call.expiresAt ? unixSeconds(call.expiresAt) : 0,
    evidenceHash: call.evidenceHash ?? zeroHash,
  });
}

/** Withdraws the signer's attestation. */
export function signRevocation(
  wallet: SigningClient,
  call: SignOptions & { agentDid: string; validatorDid: string },
): Promise<Authorization> {
  const fields = { agentDid: canonicalDid(call.agentDid), validatorDid: canonicalDid(call.validatorDid) };
  return sign(wallet, dated(call), "Revoke", fields);
}

/** An authorization as the contract's `BySig` functions take it. */
export function authorizationArg(authorization: Authorization): {
  signer: Address;
  nonce: bigint;
  deadline: bigint;
  signature: Hex;
} {
  return { ...authorization, nonce: BigInt(authorization.nonce), deadline: BigInt(authorization.deadline) };
}

export function unixSeconds(time: Date): number {
  return Math.floor(time.getTime() / 1000);
}

let lastMicroseconds = 0n;

/** With one key for all, whoever held an earlier signature could use up the nonce of a later one. */
function dated(options: SignOptions): SignOptions {
  const now = BigInt(Date.now()) * 1000n;
  lastMicroseconds = now > lastMicroseconds ? now : lastMicroseconds + 1n;
  const random = bytesToBigInt(crypto.getRandomValues(new Uint8Array(12)));
  return { ...options, nonceKey: options.nonceKey ?? (DATED_KEY << 160n) | (lastMicroseconds << 96n) | random };
}

async function sign(
  wallet: SigningClient,
  options: SignOptions,
  primaryType: keyof typeof SIGNED_TYPES,
  fields: Record<string, unknown>,
): Promise<Authorization> {
  const signer = wallet.account.address;
  const [chainId, block, nonce] = await Promise.all([
    getChainId(wallet),
    getBlock(wallet),
    readContract(wallet, {
      address: options.registry,
      abi: agentTrustRegistryAbi,
      functionName: "nonces",
      args: [signer, options.nonceKey ?? 0n],
    }),
  ]);
  // An idle chain's last block is behind the clock, and a test chain's may be ahead of it.
  const now = Math.max(unixSeconds(new Date()), Number(block.timestamp));
  const deadline = options.deadline ?? now + DEFAULT_LIFE_SECONDS;
  const types: Record<string, readonly { name: string; type: string }[]> = { [primaryType]: SIGNED_TYPES[primaryType] };
  const typedData = {
    domain: { name: "AgentTrustRegistry", version: "1", chainId, verifyingContract: options.registry },
    types,
    primaryType,
    message: { ...fields, nonce, deadline },
  };
  const signature = await signatureForContract(
    signer,
    hashTypedData(typedData),
    await signTypedData(wallet, typedData),
  );
  return { signer, nonce: nonce.toString(), deadline, signature };
}
