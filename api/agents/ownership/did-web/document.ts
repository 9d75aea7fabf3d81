import { base58 } from "@scure/base";
import ipaddr from "ipaddr.js";
import type { Address } from "viem";
import { canonicalAgentId } from "../../../../sdk/src/agent-id.ts";
import { fetchJsonObject, isJsonObject, type JsonObject, type Outbound } from "../../../core/index.ts";
import { type Holder, holderOfEd25519, holderOfJwk, holderOfMultikey, ifReadable, walletOfPoint } from "../holders.ts";

const MAX_HOLDERS = 32;
/** A key that is listed only for key agreement is not meant to sign. */
const SIGNING_USES = ["authentication", "assertionMethod", "capabilityInvocation", "capabilityDelegation"];

/** `isFinal` if the domain has answered, and not just failed to. */
export type Resolution = { holders: Holder[] } | { fault: string; isFinal: boolean };

/** Reads whom a did:web's document lists, through the guarded client. */
export class DidWebResolver {
  readonly #outbound: Outbound;
  readonly #isLocal: boolean;

  /** @param isLocal Whether localhost may answer without TLS. */
  constructor(outbound: Outbound, isLocal: boolean) {
    this.#outbound = outbound;
    this.#isLocal = isLocal;
  }

  async resolve(did: string): Promise<Resolution> {
    const url = documentUrlOf(did);
    if (!url || ipaddr.isValid(url.hostname))
      return { fault: "A did:web must name a domain, and not an IP address", isFinal: true };
    const resolution = await this.#fetch(did, url.href);
    if (!("fault" in resolution) || resolution.isFinal || !this.#isLocal || url.hostname !== "localhost")
      return resolution;
    return this.#fetch(did, url.href.replace("https:", "http:"));
  }

  async #fetch(did: string, url: string): Promise<Resolution> {
    const fetched = await fetchJsonObject(this.#outbound, url);
    const fault = (what: string, isFinal: boolean): Resolution => ({ fault: `${url} ${what}`, isFinal });
    if ("fault" in fetched) return fault(fetched.fault, fetched.isGone === true);
    const document = fetched.json;
    if (!isSameDid(document.id, did)) return fault("has another id than this DID", true);
    const holders = holdersIn(document);
    return holders.length > 0 ? { holders } : fault("lists no Ed25519, P-256 or secp256k1 key, and no wallet", true);
  }
}

/** Where the did:web method puts this DID's document. */
function documentUrlOf(did: string): URL | null {
  const [host = "", ...path] = did.split(":").slice(2);
  return URL.parse(`https://${host.replace("%3A", ":")}/${path.join("/") || ".well-known"}/did.json`);
}

function isSameDid(id: unknown, did: string): boolean {
  try {
    return typeof id === "string" && canonicalAgentId(id) === did;
  } catch {
    return false;
  }
}

function holdersIn(document: JsonObject): Holder[] {
  const under = (...names: string[]): unknown[] => names.flatMap((name) => document[name] ?? []);
  const fragmentOf = (reference: unknown): string | undefined =>
    typeof reference === "string" ? reference.split("#").at(-1) : undefined;
  const signing = new Set(under(...SIGNING_USES).map(fragmentOf));
  const agreeing = new Set(under("keyAgreement").flatMap((reference) => fragmentOf(reference) ?? []));
  return under("verificationMethod", "publicKey", ...SIGNING_USES)
    .filter(isJsonObject)
    .filter(({ id }) => !agreeing.has(fragmentOf(id) ?? "") || signing.has(fragmentOf(id)))
    .flatMap((method) => ifReadable(() => holderOfMethod(method)) ?? [])
    .slice(0, MAX_HOLDERS);
}

function holderOfMethod(method: JsonObject): Holder | undefined {
  const text = (name: string): string | undefined => (typeof method[name] === "string" ? method[name] : undefined);
  if (isJsonObject(method.publicKeyJwk)) return holderOfJwk(method.publicKeyJwk);

  const account = text("blockchainAccountId") ?? text("ethereumAddress") ?? "";
  const wallet = /^(?:eip155:\d+:)?(0x[0-9a-f]{40})(?:@eip155:\d+)?$/.exec(account.toLowerCase())?.[1];
  if (wallet) return { wallet: wallet as Address };

  const [multibase, hex, type = ""] = [text("publicKeyMultibase"), text("publicKeyHex"), text("type")];
  const bytes = hex
    ? Buffer.from(hex.replace(/^0x/, ""), "hex")
    : Buffer.from(base58.decode(text("publicKeyBase58") ?? multibase?.slice(1) ?? ""));
  // The older suites give the bare key, and its kind only in the type.
  if (/ed25519/i.test(type) && bytes.length === 32) return holderOfEd25519(bytes);
  if (/secp256k1/i.test(type) && [33, 65].includes(bytes.length)) return walletOfPoint(bytes);
  return multibase === undefined ? undefined : holderOfMultikey(multibase);
}
