import { ConnectionError, refusalOf, RegistryError } from "./errors.ts";
import type { CallOptions, Route } from "./types.ts";

const FIRST_PAUSE_MS = 250;
const PASSING_FAULTS = [502, 503, 504];

export interface ClientOptions {
  /** Where the API is, without /v1. */
  url: string;
  /** Not needed for public routes. Never ship one to a browser. */
  apiKey?: string;
  /** For instance a signer's, to call as an agent. */
  fetch?: (request: Request) => Promise<Response>;
  /** How often a request is repeated after 429, 502, 503, 504 or a lost connection. 3 if left out. */
  retries?: number;
  /** A longer Retry-After is thrown rather than waited for. 60,000 if left out. */
  maxWaitMs?: number;
}

export interface Call extends CallOptions {
  path?: Record<string, string | number>;
  query?: Record<string, string | number | boolean | null | undefined>;
  body?: unknown;
  contentType?: string;
}

export async function send(options: ClientOptions, route: Route, call: Call): Promise<unknown> {
  const { retries = 3, maxWaitMs = 60_000, apiKey } = options;
  const url = urlOf(options.url, route, call);
  const idempotencyKey = route.repeat === "keyed" ? (call.idempotencyKey ?? randomKey()) : undefined;
  const headers = new Headers();
  if (!route.isRaw) headers.set("accept", "application/json");
  if (apiKey !== undefined) headers.set("x-api-key", apiKey);
  if (idempotencyKey !== undefined) headers.set("idempotency-key", idempotencyKey);
  const contentType = route.hasJsonBody ? "application/json" : call.contentType;
  if (contentType !== undefined) headers.set("content-type", contentType);
  const body = route.hasJsonBody ? JSON.stringify(call.body ?? {}) : (call.body as BodyInit | undefined);
  const init = { method: route.method, headers, body, signal: call.signal, duplex: "half" };

  for (let attempt = 0; ; attempt++) {
    const request = new Request(url, init);
    try {
      const response = await (options.fetch ?? fetch)(request);
      if (!response.ok) throw await refusalOf(response);
      return route.isRaw ? response : await response.json();
    } catch (cause) {
      call.signal?.throwIfAborted();
      const refusal = cause instanceof RegistryError ? cause : undefined;
      const isPassing = !refusal || PASSING_FAULTS.includes(refusal.status);
      const mayRepeat = refusal?.status === 429 || (isPassing && route.repeat !== "unsafe");
      // The random part keeps many clients from coming back at once.
      const waitMs = refusal?.retryAfterMs ?? FIRST_PAUSE_MS * 2 ** attempt * (0.5 + Math.random() / 2);
      if (!mayRepeat || attempt >= retries || waitMs > maxWaitMs || body instanceof ReadableStream)
        throw refusal ?? new ConnectionError(url, cause, idempotencyKey);
      await pause(waitMs, call.signal);
    }
  }
}

function urlOf(base: string, route: Route, { path = {}, query = {} }: Call): URL {
  const filled = route.path.replace(/{(\w+)}/g, (_, name: string) => {
    const value = String(path[name] ?? "");
    // A URL would take these for steps between folders, and reach another route.
    if (/^\.{0,2}$/.test(value)) throw new TypeError(`path.${name} cannot be ${value === "" ? "empty" : `"${value}"`}`);
    return encodeURIComponent(value);
  });
  const url = new URL(base.replace(/\/+$/, "") + filled);
  for (const [name, value] of Object.entries(query))
    if (value !== undefined && value !== null) url.searchParams.set(name, String(value));
  return url;
}

/** Browsers have randomUUID only on https. */
function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

export function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason as Error);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal?.addEventListener("abort", abort, { once: true });
  });
}
