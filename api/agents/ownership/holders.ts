import { ECDH } from "node:crypto";
import { base58 } from "@scure/base";
import type { JWK } from "jose";
import type { Address } from "viem";
import { publicKeyToAddress } from "viem/accounts";
import { walletOfDid } from "../../../sdk/src/agent-id.ts";
import { type PublicKey, publicPartOf } from "../../../sdk/src/http/keys.ts";

const SELF_NAMING = /^(did:(key|jwk|ethr|pkh):|erc8004:|solana:[-\w]+:\w{32,44}$)/;
/** An address, bare or by CAIP-10. */
const WALLET = /^(?:eip155:\w+:)?(0x[0-9a-f]{40})$/;
/** Multicodec prefixes, as varints in hex. */
const CODECS = { ed25519: "ed01", secp256k1: "e701", p256: "8024", jwk: "d1d603" };

/** One whose signature can be checked here. A secp256k1 key signs as a wallet does. */
export type Holder = { wallet: Address } | { key: PublicKey };

/** Whether only the holder of some key, wallet or token can have this id. */
export function namesHolder(agentId: string): boolean {
  return SELF_NAMING.test(agentId) || WALLET.test(agentId);
}

/** Undefined too for a kind of key or token that cannot be checked here. */
export function holderNamedBy(agentId: string): Holder | undefined {
  if (!namesHolder(agentId)) return undefined;
  const wallet = (WALLET.exec(agentId)?.[1] as Address | undefined) ?? walletOfDid(agentId);
  if (wallet) return { wallet };
  const id = agentId.slice(agentId.lastIndexOf(":") + 1);
  return ifReadable(() => {
    if (agentId.startsWith("did:jwk:")) return holderOfJwk(JSON.parse(Buffer.from(id, "base64url").toString()) as JWK);
    if (agentId.startsWith("did:key:")) return holderOfMultikey(id);
    return agentId.startsWith("did:ethr:") ? walletOfPoint(Buffer.from(id.slice(2), "hex")) : undefined;
  });
}

/** The same text for one key or wallet, however it was written. */
export function fingerprintOf(holder: Holder): string {
  if ("wallet" in holder) return holder.wallet;
  const { crv, x, y = "" } = holder.key;
  return [crv, ...[x, y].map((part) => Buffer.from(part, "base64url").toString("hex"))].join(" ");
}

/** The decoders below throw on what is not a key of a type that is known here. */
export function ifReadable(read: () => Holder | undefined): Holder | undefined {
  try {
    const holder = read();
    if (holder) fingerprintOf(holder);
    return holder;
  } catch {
    return undefined;
  }
}

export function holderOfJwk(jwk: JWK): Holder {
  if (jwk.crv !== "secp256k1") return { key: publicPartOf(jwk) };
  const parts = [jwk.x, jwk.y].map((part = "") => Buffer.from(part, "base64url"));
  return walletOfPoint(Buffer.concat([Buffer.of(4), ...parts]));
}

export function holderOfMultikey(multibase: string): Holder | undefined {
  if (!multibase.startsWith("z")) return undefined;
  const hex = Buffer.from(base58.decode(multibase.slice(1))).toString("hex");
  const [type, codec = ""] = Object.entries(CODECS).find(([, prefix]) => hex.startsWith(prefix)) ?? [];
  const bytes = Buffer.from(hex.slice(codec.length), "hex");
  if (type === "ed25519") return holderOfEd25519(bytes);
  if (type === "secp256k1") return walletOfPoint(bytes);
  if (type === "jwk") return holderOfJwk(JSON.parse(bytes.toString()) as JWK);
  if (type !== "p256") return undefined;
  const whole = ECDH.convertKey(bytes, "prime256v1") as Buffer;
  const [x, y] = [whole.subarray(1, 33).toString("base64url"), whole.subarray(33).toString("base64url")];
  return { key: { kty: "EC", crv: "P-256", x, y } };
}

export function holderOfEd25519(bytes: Buffer): Holder {
  return { key: { kty: "OKP", crv: "Ed25519", x: bytes.toString("base64url") } };
}

export function walletOfPoint(point: Buffer): Holder {
  const whole = (ECDH.convertKey(point, "secp256k1") as Buffer).toString("hex");
  return { wallet: publicKeyToAddress(`0x${whole}`).toLowerCase() as Address };
}
