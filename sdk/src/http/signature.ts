import { httpbis } from "http-message-signatures";
import { type InnerList, isInnerList, parseDictionary, serializeInnerList, serializeItem } from "structured-headers";
import { importKey, KEY_TYPES, type PublicKey } from "./keys.ts";
import { componentAsSent } from "./target.ts";

// RFC 9421 as it is: whether a signature is the key's over this message. What it must cover is up to policy.ts.

export const WEB_BOT_AUTH = "web-bot-auth";
const MAX_HEADER_LENGTH = 8192;

/** Why a request is turned away. `code` is stable. */
export class AgentRefusal extends Error {
  override readonly name = "AgentRefusal";
  readonly status: 401 | 403 | 413 | 503;
  /**
   * By `status`:
   * - 401, for the signature: `signature_missing`, `signature_malformed`, `signature_incomplete`, `signature_expired`,
   *   `signature_early`, `signature_too_long`, `signature_invalid`, `digest_mismatch` or `nonce_reused`.
   * - 401, for a key that is not listed, not yet bound, another agent's or ended: `key_unknown`, `key_unbound`,
   *   `key_mismatch` or `key_rotated`.
   * - 403: `agent_barred`, `agent_blocked`, `agent_not_allowed`, `verdict_too_low`, `score_too_low`, `level_too_low` or
   *   `autonomy_too_low`.
   * - 413: `body_too_large`.
   * - 503: `registry_unavailable`, if the registry or the nonce store failed.
   */
  readonly code: string;

  constructor(status: 401 | 403 | 413 | 503, code: string, detail: string) {
    super(detail);
    this.status = status;
    this.code = code;
  }
}

export interface HttpMessage {
  method: string;
  url: string;
  /** Other ways to write it that the signer may have seen. */
  otherUrls?: string[];
  /** With names in lower case. */
  headers: Record<string, string>;
}

export interface RequestSignature {
  keyId: string;
  /** What it covers in full. A component with parameters covers only a part, and is left out. */
  covers: Set<string>;
  created: number | undefined;
  expires: number | undefined;
  nonce: string | undefined;
  input: InnerList;
  bytes: ArrayBuffer;
}

/** Picks a request's Web Bot Auth signature, or its only one. */
export function readSignature({ headers }: HttpMessage): RequestSignature {
  const [inputs, signatures] = [headers["signature-input"], headers.signature];
  if (!inputs || !signatures)
    throw new AgentRefusal(
      401,
      "signature_missing",
      "Sign the request, with Signature-Input and Signature as in RFC 9421",
    );
  try {
    if (inputs.length + signatures.length > MAX_HEADER_LENGTH)
      throw new Error(`they are longer than ${MAX_HEADER_LENGTH} bytes`);
    const entries = [...parseDictionary(inputs)];
    const [label, input] =
      entries.find(([, [, params]]) => params.get("tag") === WEB_BOT_AUTH) ??
      (entries.length === 1 ? entries[0] : undefined) ??
      [];
    if (label === undefined || !input || !isInnerList(input))
      throw new Error(`no signature has the tag ${WEB_BOT_AUTH}`);

    const [components, params] = input;
    const [bytes] = parseDictionary(signatures).get(label) ?? [];
    const { keyid: keyId, created, expires, nonce, tag } = Object.fromEntries(params);
    if (!(bytes instanceof ArrayBuffer)) throw new Error(`Signature has no bytes for ${label}`);
    if (typeof keyId !== "string" || !/^[\w-]{43}$/.test(keyId))
      throw new Error("keyid must be the key's SHA-256 JWK thumbprint");
    if (tag !== undefined && tag !== WEB_BOT_AUTH) throw new Error(`the tag must be ${WEB_BOT_AUTH}`);
    return {
      keyId,
      covers: new Set(components.flatMap(([name, own]) => (typeof name === "string" && own.size === 0 ? [name] : []))),
      created: typeof created === "number" ? created : undefined,
      expires: typeof expires === "number" ? expires : undefined,
      nonce: typeof nonce === "string" ? nonce : undefined,
      input,
      bytes,
    };
  } catch (error) {
    throw new AgentRefusal(
      401,
      "signature_malformed",
      `The signature headers cannot be used: ${(error as Error).message}`,
    );
  }
}

export async function verifySignature(
  message: HttpMessage,
  { input, bytes }: RequestSignature,
  key: PublicKey,
): Promise<void> {
  const { http, webCrypto } = KEY_TYPES[key.crv];
  if ((input[1].get("alg") ?? http) !== http)
    throw new AgentRefusal(401, "signature_invalid", `This key signs with ${http}, and alg says otherwise`);

  const bases = new Set<string>();
  try {
    const fields = input[0].map((item) => serializeItem(item));
    for (const url of [message.url, ...(message.otherUrls ?? [])]) {
      // Some signers re-encode the target as the library does, which leaves its meaning the same.
      for (const componentParser of [componentAsSent.bind(null, url), undefined]) {
        const lines = httpbis.createSignatureBase({ fields, componentParser }, { ...message, url });
        bases.add(httpbis.formatSignatureBase([...lines, ['"@signature-params"', [serializeInnerList(input)]]]));
      }
    }
  } catch (error) {
    throw new AgentRefusal(
      401,
      "signature_invalid",
      `The request lacks something that its signature covers: ${(error as Error).message}`,
    );
  }
  const verifier = await importKey(key);
  for (const base of bases)
    if (await crypto.subtle.verify(webCrypto, verifier, bytes, new TextEncoder().encode(base))) return;
  const { host, pathname } = new URL(message.url);
  throw new AgentRefusal(
    401,
    "signature_invalid",
    `The signature does not match this request, ${message.method} ${host}${pathname.slice(0, 200)}. Its method, authority, path or a header differs from what was signed, or another key signed it.`,
  );
}
