import { httpbis } from "http-message-signatures";
import { base64url, type JWK } from "jose";
import { canonicalAgentId } from "../agent-id.ts";
import { importKey, KEY_TYPES, keyIdOf, type PublicKey, publicPartOf, readPrivateKey } from "./keys.ts";
import { AGENT_ID_HEADER, contentDigest } from "./policy.ts";
import { WEB_BOT_AUTH } from "./signature.ts";

export { type AgentKeyPair, generateAgentKey, type PublicKey } from "./keys.ts";

export interface SignerOptions {
  /** Ed25519 or P-256, as a JWK or in PKCS #8 PEM. */
  privateKey: JWK | string;
  /** Named in every request. It is needed until the registry has seen one, which binds the key to the agent. */
  agentId?: string;
  /** How long a signature lasts: 60 by default, and 300 at most for the registry. */
  lifeSeconds?: number;
  clock?: () => Date;
}

export interface AgentSigner {
  keyId: string;
  publicKey: PublicKey;
  /** A copy of the request, signed. It can be sent once. */
  sign(request: Request): Promise<Request>;
  /** Like the global `fetch`, and signed. A signature is for one URL, so redirects are not followed. */
  fetch(this: void, input: string | URL | Request, init?: RequestInit): Promise<Response>;
}

export async function createSigner({
  privateKey,
  agentId,
  lifeSeconds = 60,
  clock = () => new Date(),
}: SignerOptions): Promise<AgentSigner> {
  const jwk = await readPrivateKey(privateKey);
  const publicKey = publicPartOf(jwk);
  const [key, keyId] = await Promise.all([importKey(jwk), keyIdOf(publicKey)]);
  const { http: alg, webCrypto } = KEY_TYPES[publicKey.crv];
  const name = agentId === undefined ? undefined : encodeURIComponent(canonicalAgentId(agentId));

  async function sign(request: Request): Promise<Request> {
    const body = new Uint8Array(await request.clone().arrayBuffer());
    const added: Record<string, string> = {};
    if (name !== undefined) added[AGENT_ID_HEADER] = name;
    // Also for an empty body that may be sent, or a lenient verifier could be given one that was never signed.
    if (body.length > 0 || !["GET", "HEAD"].includes(request.method))
      added["content-digest"] = await contentDigest(body);

    const created = clock();
    const signed = await httpbis.signMessage(
      {
        key: {
          id: keyId,
          alg,
          sign: async (data) => Buffer.from(await crypto.subtle.sign(webCrypto, key, data as Uint8Array<ArrayBuffer>)),
        },
        name: "sig1",
        fields: ["@method", "@authority", "@path", "@query", ...Object.keys(added)],
        params: ["created", "expires", "keyid", "alg", "nonce", "tag"],
        paramValues: {
          created,
          expires: new Date(created.getTime() + lifeSeconds * 1000),
          nonce: base64url.encode(crypto.getRandomValues(new Uint8Array(32))),
          tag: WEB_BOT_AUTH,
        },
      },
      { method: request.method, url: request.url, headers: added },
    );
    const headers = new Headers(request.headers);
    for (const [header, value] of Object.entries(signed.headers)) headers.set(header, value);
    return new Request(request, { headers, body: body.length > 0 ? body : null });
  }

  return {
    keyId,
    publicKey,
    sign,
    fetch: async (input, init) => fetch(await sign(new Request(input, { redirect: "manual", ...init }))),
  };
}
