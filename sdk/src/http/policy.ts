import { parseDictionary, serializeDictionary } from "structured-headers";
import { canonicalAgentId } from "../agent-id.ts";
import { AgentRefusal, type HttpMessage, type RequestSignature } from "./signature.ts";

/** Names the agent that a request speaks for, percent-encoded. It counts only if the signature covers it. */
export const AGENT_ID_HEADER = "agent-id";
const DIGEST_HEADER = "content-digest";
const DIGESTS = ["sha-256", "sha-512"];
const CLOCK_SKEW_SECONDS = 30;
const MAX_NONCE_LENGTH = 256;

export interface SignaturePolicy {
  /** `@target-uri` stands in for the authority, the path and the query. */
  components: readonly string[];
  /** Whether a body must have a covered Content-Digest. One that is covered is checked either way. */
  requireDigest: boolean;
  /** A nonce that is there works once either way. */
  requireNonce: boolean;
  maxLifeSeconds: number;
}

export const STRICT_POLICY: SignaturePolicy = {
  components: ["@method", "@authority", "@path"],
  requireDigest: true,
  requireNonce: true,
  maxLifeSeconds: 300,
};

/** What stock Web Bot Auth clients send. Whoever sees such a signature before it is used can put it on any request. */
export const WEB_BOT_AUTH_POLICY: SignaturePolicy = {
  components: ["@authority"],
  requireDigest: false,
  requireNonce: false,
  maxLifeSeconds: 86_400,
};

/** Checks all that needs no key. Returns when the signature expires. */
export async function checkPolicy(
  message: HttpMessage,
  body: Uint8Array,
  signature: RequestSignature,
  policy: SignaturePolicy,
  now: Date,
): Promise<Date> {
  const { covers, created, expires, nonce } = signature;
  const isCovered = (name: string): boolean =>
    covers.has(name) || (covers.has("@target-uri") && ["@authority", "@path", "@query"].includes(name));
  const wanted = [...policy.components, ...(policy.requireDigest && body.length > 0 ? [DIGEST_HEADER] : [])];
  const missing = wanted.filter((name) => !isCovered(name));
  if (missing.length > 0) throw refusal("signature_incomplete", `The signature must also cover ${missing.join(", ")}`);

  if (created === undefined || expires === undefined)
    throw refusal("signature_incomplete", "The signature needs created and expires");
  const seconds = now.getTime() / 1000;
  if (expires <= seconds)
    throw refusal(
      "signature_expired",
      `The signature expired ${Math.ceil(seconds - expires)} s ago. Sign again, and check your clock.`,
    );
  if (created > seconds + CLOCK_SKEW_SECONDS)
    throw refusal("signature_early", "The signature was created in the future. Check your clock.");
  if (expires - created > policy.maxLifeSeconds)
    throw refusal(
      "signature_too_long",
      `A signature may last ${policy.maxLifeSeconds} s at most, from created to expires`,
    );

  if (policy.requireNonce && !nonce) throw refusal("signature_incomplete", "The signature needs a nonce");
  if (nonce && nonce.length > MAX_NONCE_LENGTH)
    throw refusal("signature_malformed", `A nonce has at most ${MAX_NONCE_LENGTH} characters`);
  if (covers.has(DIGEST_HEADER)) await checkDigest(message.headers[DIGEST_HEADER] ?? "", body);
  return new Date(expires * 1000);
}

export function namedAgent({ headers }: HttpMessage, { covers }: RequestSignature): string | undefined {
  const name = covers.has(AGENT_ID_HEADER) ? headers[AGENT_ID_HEADER] : undefined;
  try {
    return name && canonicalAgentId(decodeURIComponent(name));
  } catch {
    throw refusal("signature_malformed", `${AGENT_ID_HEADER} must be an agent id, percent-encoded`);
  }
}

export function nonceReused(): AgentRefusal {
  return refusal("nonce_reused", "This signature's nonce was used before. Sign each request anew.");
}

export async function contentDigest(body: Uint8Array, algorithm = "sha-256"): Promise<string> {
  return serializeDictionary({
    [algorithm]: await crypto.subtle.digest(algorithm.toUpperCase(), body as Uint8Array<ArrayBuffer>),
  });
}

async function checkDigest(header: string, body: Uint8Array): Promise<void> {
  let given: [string, string][];
  try {
    given = [...parseDictionary(header)]
      .filter(([name]) => DIGESTS.includes(name))
      .map(([name, [value]]) => [name, serializeDictionary({ [name]: value as ArrayBuffer })]);
  } catch {
    given = [];
  }
  if (given.length === 0)
    throw refusal("signature_malformed", `Content-Digest needs ${DIGESTS.join(" or ")}, as in RFC 9530`);
  for (const [algorithm, digest] of given) {
    if (digest !== (await contentDigest(body, algorithm)))
      throw refusal("digest_mismatch", "The body is not the one that was signed: it does not match Content-Digest");
  }
}

function refusal(code: string, detail: string): AgentRefusal {
  return new AgentRefusal(401, code, detail);
}
