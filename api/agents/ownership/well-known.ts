import {
  type FetchFault,
  fetchJsonObject,
  isJsonObject,
  isLoopbackHost,
  type Outbound,
  type Validators,
} from "../../core/index.ts";

/** Room for some 40,000 agents. */
const MAX_BYTES = 4 * 1024 * 1024;
const MAX_HOST_LENGTH = 260;

export interface NamedToken {
  chainId: number;
  /** In lower case. */
  registry: string;
  tokenId: string;
}

/** The tokens that a domain's /.well-known/agent-registration.json names. */
export async function fetchNamedTokens(
  outbound: Outbound,
  origin: string,
  held?: Validators,
): Promise<{ tokens: NamedToken[]; validators: Validators } | FetchFault> {
  const url = `${origin}/.well-known/agent-registration.json`;
  const fetched = await fetchJsonObject(outbound, url, { held, maxBytes: MAX_BYTES });
  if (!("json" in fetched)) return fetched;
  const entries = [fetched.json.registrations].flat().filter(isJsonObject);
  return { tokens: entries.flatMap((entry) => tokenIn(entry) ?? []), validators: fetched.validators };
}

/** @param entry One of a file's `registrations`. */
export function tokenIn({
  agentId,
  agentRegistry,
}: {
  agentId?: unknown;
  agentRegistry?: unknown;
}): NamedToken | undefined {
  const tokenId = typeof agentId === "string" || Number.isSafeInteger(agentId) ? String(agentId) : "";
  const [, chainId, registry] =
    /^eip155:(\d{1,15}):(0x[\da-f]{40})$/.exec(typeof agentRegistry === "string" ? agentRegistry.toLowerCase() : "") ??
    [];
  if (registry === undefined || !/^\d{1,78}$/.test(tokenId)) return undefined;
  return { chainId: Number(chainId), registry, tokenId: String(BigInt(tokenId)) };
}

export function nameOfToken({ chainId, registry, tokenId }: NamedToken): string {
  return `eip155:${chainId}:${registry}:${tokenId}`;
}

/** With its port, unless that is the usual one. */
export function hostOf(endpoint: unknown): string | undefined {
  const url = typeof endpoint === "string" ? URL.parse(endpoint) : null;
  const name = url?.hostname.toLowerCase().replace(/\.+$/, "");
  return url && name && name.length <= MAX_HOST_LENGTH ? name + (url.port && `:${url.port}`) : undefined;
}

/** Where a URL's host speaks for itself. Anyone on the way could answer for it without TLS. */
export function originOf(url: URL): string {
  const isPlain = isLoopbackHost(url.hostname) && ["http:", "ws:"].includes(url.protocol);
  return `${isPlain ? "http" : "https"}://${hostOf(url.href) ?? ""}`;
}

/** The public id of a URL's origin, which its holder can prove and claim. */
export function originIdOf(url: URL): string {
  return `did:web:${(hostOf(url.href) ?? "").replace(/[^\w.-]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)}`;
}
