// The URL that an agent signed, as far as it can be told from the request that arrived.

export interface Arrival {
  /** As the framework gives it, which may have re-encoded some characters. */
  url: string;
  /** The path and query as they were sent, if the server tells. */
  sentTarget?: string | undefined;
}

/**
 * The URLs that may have been signed, the likeliest first.
 * @param publicUrl Its path is what a proxy in front strips. One that strips nothing leaves it in the target.
 */
export function signableUrls({ url, sentTarget }: Arrival, publicUrl: string | undefined): [string, ...string[]] {
  const parsed = new URL(url);
  const base = new URL(publicUrl ?? parsed.origin);
  const prefix = base.pathname.replace(/\/+$/, "");
  const normal = parsed.pathname + parsed.search;
  const targets = sentTarget?.startsWith("/") ? [sentTarget, normal] : [normal];
  const publicTargets = targets.flatMap((target) => {
    const hasPrefix = target.startsWith(prefix) && /^([/?]|$)/.test(target.slice(prefix.length));
    const isRoot = prefix !== "" && /^\/(\?|$)/.test(target);
    return [prefix + target, ...(hasPrefix ? [target] : []), ...(isRoot ? [prefix + target.slice(1)] : [])];
  });
  return [...new Set(publicTargets)].map((target) => base.origin + target) as [string, ...string[]];
}

/** RFC 9421 takes the target as it was sent, where the signature library would re-encode it. */
export function componentAsSent(url: string, name: string, parameters: Map<string, unknown>): string[] | null {
  const target = url.slice(new URL(url).origin.length);
  const [path = "", query = "?"] = target.split(/(?=\?)(.*)/s);
  if (name === "@request-target") return [target];
  if (name === "@path") return [path];
  if (name === "@query") return [query];
  if (name !== "@query-param") return null;
  const values = new URLSearchParams(query).getAll(decodeURIComponent(String(parameters.get("name"))));
  const encoded = (value: string): string =>
    new URLSearchParams({ "": value }).toString().slice(1).replaceAll("+", "%20");
  return values.length > 0 ? values.map(encoded) : null;
}

/** From Hono's `c.env`, where the Node adapter puts the request as it came. */
export function sentTargetIn(env: unknown): string | undefined {
  return (env as { incoming?: { url?: string } } | undefined)?.incoming?.url;
}
