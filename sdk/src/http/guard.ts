import type { PublicKey } from "./keys.ts";
import { memoryNonceStore, type NonceStore } from "./nonces.ts";
import {
  checkPolicy,
  namedAgent,
  nonceReused,
  type SignaturePolicy,
  STRICT_POLICY,
  WEB_BOT_AUTH_POLICY,
} from "./policy.ts";
import { type AgentRequirements, compileRequirements, type VerifiedAgent } from "./requirements.ts";
import { AgentRefusal, type HttpMessage, readSignature, verifySignature } from "./signature.ts";
import { type Arrival, signableUrls } from "./target.ts";
import { TrafficReporter } from "./traffic.ts";

const REGISTRY_TIMEOUT_MS = 5000;
const TITLES = { 401: "Unauthorized", 403: "Forbidden", 413: "Content Too Large", 503: "Service Unavailable" };

export interface RequireAgentOptions extends AgentRequirements {
  /** Such as http://127.0.0.1:8080. */
  registryUrl: string;
  /** With a key, traffic is reported to its account, and look-ups are not limited per address. */
  apiKey?: string;
  /**
   * The URL under which agents call this service, with any path that a proxy strips. Without it the Host header is believed, so a request that was
   * signed for another service passes here if whatever is in front lets any Host through.
   */
  publicUrl?: string;
  /** "web-bot-auth" lets in stock clients, which sign only the authority. An object changes parts of the strict one. */
  policy?: "strict" | "web-bot-auth" | Partial<SignaturePolicy>;
  /** By default, one in memory that all middleware in this process shares. */
  nonceStore?: NonceStore;
  /** How long a look-up is reused, and so how late a rotation or a suspension may bite. 500 by default. */
  cacheMs?: number;
  /** The name under which traffic is reported. The request's path by default. */
  endpoint?: string;
  /** 5,000 by default. */
  reportIntervalMs?: number;
  /** The body is held in memory to check its digest. 1 MB by default. */
  maxBodyBytes?: number;
  /** Told when the registry or the nonce store fails. */
  onError?: (error: unknown) => void;
}

interface KeyHolder {
  publicKey: PublicKey;
  agent: VerifiedAgent;
}

const sharedNonces = memoryNonceStore();
/** A request that passes two guards must not look like a replay to the second. */
const noncesUsedFor = new WeakMap<object, Set<NonceStore>>();

/** All of `requireAgent` that does not depend on the framework. */
export class Guard {
  readonly maxBodyBytes: number;
  readonly #options: RequireAgentOptions;
  readonly #policy: SignaturePolicy;
  readonly #check: (agent: VerifiedAgent) => AgentRefusal | undefined;
  readonly #traffic: TrafficReporter | undefined;
  readonly #holders = new Map<string, Promise<KeyHolder>>();
  #holdersClearedAt = 0;

  constructor(options: RequireAgentOptions) {
    const { policy = "strict", registryUrl, publicUrl, apiKey, reportIntervalMs = 5000 } = options;
    if (!URL.canParse(registryUrl))
      throw new TypeError("requireAgent needs registryUrl, such as http://127.0.0.1:8080");
    if (typeof policy === "string" && policy !== "strict" && policy !== "web-bot-auth")
      throw new TypeError('policy must be "strict", "web-bot-auth" or an object');
    this.#options = options;
    this.maxBodyBytes = options.maxBodyBytes ?? 1024 * 1024;
    this.#policy =
      typeof policy === "object"
        ? { ...STRICT_POLICY, ...Object.fromEntries(Object.entries(policy).filter(([, value]) => value !== undefined)) }
        : policy === "strict"
          ? STRICT_POLICY
          : WEB_BOT_AUTH_POLICY;
    if (publicUrl !== undefined && !URL.canParse(publicUrl))
      throw new TypeError("publicUrl must be a URL, such as https://example.com/service/");
    this.#check = compileRequirements(options);
    this.#traffic =
      apiKey === undefined ? undefined : new TrafficReporter((visits) => this.#report(visits), reportIntervalMs);
  }

  /**
   * The caller, or why it is refused. It never throws: whatever goes wrong is a refusal.
   * @param request The framework's own object for this request.
   */
  async admit(
    request: object,
    received: HttpMessage & Arrival,
    readBody: () => Promise<Uint8Array>,
  ): Promise<VerifiedAgent | AgentRefusal> {
    try {
      const { pathname } = new URL(received.url);
      const [url, ...otherUrls] = signableUrls(received, this.#options.publicUrl);
      const agent = await this.#identify(request, { ...received, url, otherUrls }, readBody);
      const refusal = this.#check(agent);
      this.#traffic?.note({ ...agent, endpoint: this.#options.endpoint ?? pathname, allowed: !refusal });
      return refusal ?? agent;
    } catch (error) {
      if (error instanceof AgentRefusal) return error;
      this.#options.onError?.(error);
      return new AgentRefusal(
        503,
        "registry_unavailable",
        "The caller cannot be checked right now, so it is not let in. Try again shortly.",
      );
    }
  }

  /** Reports the traffic so far. Call it before the process ends. */
  async flush(): Promise<void> {
    await this.#traffic?.flush();
  }

  async #identify(request: object, message: HttpMessage, readBody: () => Promise<Uint8Array>): Promise<VerifiedAgent> {
    const signature = readSignature(message);
    const needsBody = this.#policy.requireDigest || signature.covers.has("content-digest");
    const body = needsBody ? await readBody() : new Uint8Array();
    // For a body that something else has read already.
    if (body.length > this.maxBodyBytes) throw bodyTooLarge(this.maxBodyBytes);
    const expiresAt = await checkPolicy(message, body, signature, this.#policy, new Date());
    const { publicKey, agent } = await this.#holderOf(signature.keyId, namedAgent(message, signature));
    await verifySignature(message, signature, publicKey);

    // Only now, so that nobody without the key can use up a nonce or fill the store.
    const store = this.#options.nonceStore ?? sharedNonces;
    const used = noncesUsedFor.get(request) ?? new Set();
    if (signature.nonce && !used.has(store) && !(await store.use(`${signature.keyId} ${signature.nonce}`, expiresAt)))
      throw nonceReused();
    noncesUsedFor.set(request, used.add(store));
    return { ...agent };
  }

  #holderOf(keyId: string, agentId: string | undefined): Promise<KeyHolder> {
    // Dropping all entries at once bounds both their age and their number.
    if (performance.now() - this.#holdersClearedAt >= (this.#options.cacheMs ?? 500)) {
      this.#holders.clear();
      this.#holdersClearedAt = performance.now();
    }
    const path = `/v1/agent-keys/${keyId}${agentId === undefined ? "" : `?agentId=${encodeURIComponent(agentId)}`}`;
    const holder = this.#holders.get(path) ?? this.#lookUp(path);
    this.#holders.set(path, holder);
    // An agent that has just listed its key should not be held to a cached "unknown".
    holder.catch(() => this.#holders.delete(path));
    return holder;
  }

  async #lookUp(path: string): Promise<KeyHolder> {
    const response = await this.#call(path);
    const body = (await response.json()) as KeyHolder & { code?: string; detail: string };
    if (response.ok) return body;
    if (response.status === 404 && body.code?.startsWith("key_")) throw new AgentRefusal(401, body.code, body.detail);
    throw new Error(`The registry answered ${response.status}: ${body.detail}`);
  }

  async #report(visits: object[]): Promise<void> {
    const response = await this.#call("/v1/analytics", JSON.stringify({ visits })).catch((error: unknown) => {
      this.#options.onError?.(error);
      throw error;
    });
    const text = await response.text();
    if (response.ok) return;
    const error = new Error(`The registry answered a traffic report with ${response.status}: ${text}`);
    this.#options.onError?.(error);
    if (response.status === 429 || response.status >= 500) throw error;
  }

  #call(path: string, body?: string): Promise<Response> {
    const { registryUrl, apiKey } = this.#options;
    const headers = { "content-type": "application/json", ...(apiKey !== undefined && { "x-api-key": apiKey }) };
    return fetch(registryUrl.replace(/\/+$/, "") + path, {
      method: body ? "POST" : "GET",
      headers,
      body,
      signal: AbortSignal.timeout(REGISTRY_TIMEOUT_MS),
    });
  }
}

/** A refusal as an RFC 9457 problem document. */
export function problemOf({ status, code, message }: AgentRefusal): {
  status: number;
  headers: Record<string, string>;
  body: string;
} {
  const body = JSON.stringify({ type: "about:blank", title: TITLES[status], status, code, detail: message });
  return { status, headers: { "content-type": "application/problem+json" }, body };
}

export function bodyTooLarge(maxBytes: number): AgentRefusal {
  return new AgentRefusal(413, "body_too_large", `A signed body has at most ${maxBytes} bytes here`);
}
