// Follows redirects as fetch does, but one at a time, so that each origin is seen and a signature reaches only one.
import { uncheckable } from "./refusal.ts";

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const ABOUT_BODY = /^content-(encoding|language|length|location|type)$/;
/** Those that fetch keeps from another origin, and the usual names of API keys and request signatures. */
const CREDENTIAL = /^((proxy-)?authorization|cookie|host|signature(-input|-agent)?)$|api-?key|token|secret/;

/** One request, which can be sent again. */
export interface Hop {
  url: URL;
  method: string;
  headers: Headers;
  body: ArrayBuffer | null;
}

export interface Arrival {
  hop: Hop;
  response: Response;
  /** The origins that redirected. */
  passed: string[];
}

/** The requests of one call to fetch. */
export class Journey {
  readonly signal: AbortSignal | undefined;
  readonly #request: Request;
  readonly #init: RequestInit | undefined;
  readonly #fetch: typeof fetch;
  #redirects = 0;

  constructor(send: typeof fetch, input: RequestInfo | URL, init: RequestInit | undefined) {
    this.#request = new Request(input, init);
    this.#init = init;
    this.#fetch = send;
    // Node stops passing an abort on to a Request's own signal once that Request is collected.
    this.signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
  }

  async start(): Promise<Arrival> {
    const { url, method, headers, body } = this.#request;
    const hop = { url: new URL(url), method, headers, body: body && (await this.#request.arrayBuffer()) };
    return this.follow(hop, await this.send(hop));
  }

  /** @param once Headers that a redirect does not carry on. */
  send({ url, method, headers, body }: Hop, once: Record<string, string> = {}): Promise<Response> {
    const [send, { credentials, cache }, all] = [this.#fetch, this.#request, new Headers(headers)];
    for (const [name, value] of Object.entries(once)) all.set(name, value);
    const own = { method, headers: all, body, signal: this.signal, redirect: "manual" } as const;
    return send(url.href, { credentials, cache, ...this.#init, ...own });
  }

  async follow(hop: Hop, response: Response): Promise<Arrival> {
    const [{ redirect }, passed] = [this.#request, [] as string[]];
    while (redirect !== "manual" && (REDIRECTS.includes(response.status) || response.type === "opaqueredirect")) {
      const location = response.headers.get("location");
      if (location === null && response.type !== "opaqueredirect" && redirect === "follow") break;
      discard(response);
      if (redirect === "error") throw new TypeError(`${hop.url.origin} redirected, and redirect is "error"`);
      if (location === null) throw new TypeError(`${hop.url.origin} redirected, and a browser does not say where to`);
      if (++this.#redirects > MOST_REDIRECTS) throw new TypeError(`There were more than ${MOST_REDIRECTS} redirects`);
      passed.push(hop.url.origin);
      hop = redirected(hop, response.status, new URL(location, hop.url));
      response = await this.send(hop);
    }
    if (response.status === 402 && response.redirected)
      throw uncheckable("hidden_redirect", "The fetch that you gave followed a redirect by itself");
    return { hop, response, passed };
  }

  /** Gives an answer the `url` and `redirected` that fetch would have given it. */
  located(response: Response, hop: Hop): Response {
    const clone = response.clone.bind(response);
    return Object.defineProperties(response, {
      url: { value: hop.url.href.split("#")[0], configurable: true },
      redirected: { value: this.#redirects > 0, configurable: true },
      clone: { value: () => this.located(clone(), hop), configurable: true },
    });
  }
}

function redirected(hop: Hop, status: number, url: URL): Hop {
  if (!/^https?:$/.test(url.protocol)) throw new TypeError(`${hop.url.origin} redirected to a URL that is not HTTP`);
  const becomesGet = status === 303 ? !["GET", "HEAD"].includes(hop.method) : status < 303 && hop.method === "POST";
  const isDropped = (name: string): boolean =>
    (becomesGet && ABOUT_BODY.test(name)) || (url.origin !== hop.url.origin && CREDENTIAL.test(name));
  const headers = new Headers([...hop.headers].filter(([name]) => !isDropped(name)));
  return becomesGet ? { url, headers, method: "GET", body: null } : { ...hop, url, headers };
}

/** Frees the connection of an answer that nobody will read. */
export function discard(response: Response): void {
  response.body?.cancel().catch(() => undefined);
}
