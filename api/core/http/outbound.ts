import { lookup } from "node:dns/promises";
import type { Socket } from "node:net";
import ipaddr from "ipaddr.js";
import { Agent, buildConnector, type Dispatcher, request } from "undici";

/** Which addresses beyond the public internet may be reached. */
export type PrivateAddresses = "none" | "loopback" | "all";

export interface OutboundOptions {
  allow: PrivateAddresses;
  resolve?: (hostname: string) => Promise<string[]>;
  connect?: buildConnector.connector;
}

export interface OutboundRequest {
  method: "GET" | "POST";
  headers?: Record<string, string>;
  body?: string;
  /** Covers everything from the DNS look-up to the body's last byte. */
  timeoutMs: number;
}

export class RefusedUrlError extends Error {}

const GLOBAL_IPV6 = ipaddr.parseCIDR("2000::/3");

/**
 * The one client for requests to URLs that users gave. It checks the addresses that a name resolves to and connects to
 * those very addresses, so a name cannot answer one way for the check and another for the request. It follows no
 * redirect.
 */
export class Outbound {
  readonly #allow: PrivateAddresses;
  readonly #agent: Agent;

  constructor({ allow, resolve = resolveByDns, connect = buildConnector({}) }: OutboundOptions) {
    this.#allow = allow;
    const connectChecked = async (target: buildConnector.Options): Promise<Socket> => {
      const isLiteral = ipaddr.isValid(target.hostname);
      const addresses = isLiteral ? [target.hostname] : await resolve(target.hostname);
      for (const address of addresses) this.#checkAddress(address, target.hostname);
      const servername = isLiteral ? undefined : target.hostname;
      return firstConnection(addresses, (hostname, callback) => connect({ ...target, hostname, servername }, callback));
    };
    this.#agent = new Agent({
      connect: (target, callback) =>
        void connectChecked(target).then(
          (socket) => callback(null, socket),
          (error: Error) => callback(error, null),
        ),
    });
  }

  /** Refuses what can be seen to be wrong without asking DNS. */
  checkUrl(text: string): void {
    const url = URL.parse(text);
    if (url?.protocol !== "https:" && url?.protocol !== "http:")
      throw new RefusedUrlError("Expected an http or https URL");
    if (url.username || url.password) throw new RefusedUrlError("A URL cannot hold a user name or password");
    const host = url.hostname.replace(/^\[|\]$/g, "");
    if (ipaddr.isValid(host)) this.#checkAddress(host, host);
    else if (/(^|\.)localhost\.?$/.test(host)) this.#checkAddress("127.0.0.1", host);
  }

  /** The caller reads or dumps the body. */
  async send(url: string, { timeoutMs, headers, ...options }: OutboundRequest): Promise<Dispatcher.ResponseData> {
    this.checkUrl(url);
    const signal = AbortSignal.timeout(timeoutMs);
    const response = request(url, {
      ...options,
      headers: { "user-agent": "agent-trust-registry", ...headers },
      signal,
      dispatcher: this.#agent,
    });
    // undici notices an abort only once it has a connection, and a look-up or a handshake can hang.
    const timedOut = new Promise<never>((_, reject) =>
      signal.addEventListener("abort", () => reject(signal.reason as Error)),
    );
    return Promise.race([response, timedOut]);
  }

  close(): Promise<void> {
    return this.#agent.destroy();
  }

  #checkAddress(text: string, host: string): void {
    const address = ipaddr.process(text);
    const range = address.range();
    const isPublic = range === "unicast" && (address.kind() === "ipv4" || address.match(GLOBAL_IPV6));
    if (isPublic || this.#allow === "all" || (this.#allow === "loopback" && range === "loopback")) return;
    throw new RefusedUrlError(`${host} is not a public address, and ALLOW_PRIVATE_URLS is not set`);
  }
}

/** @param hostname As a URL has it. */
export function isLoopbackHost(hostname: string): boolean {
  return /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/i.test(hostname);
}

/** A response's body, or undefined if it is longer. */
export async function readAtMost(
  { headers, body }: Dispatcher.ResponseData,
  maxBytes: number,
): Promise<Buffer | undefined> {
  if (Number(headers["content-length"]) > maxBytes) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function resolveByDns(hostname: string): Promise<string[]> {
  return (await lookup(hostname, { all: true, order: "ipv4first" })).map(({ address }) => address);
}

async function firstConnection(
  addresses: string[],
  connect: (address: string, callback: buildConnector.Callback) => void,
): Promise<Socket> {
  let failure: unknown = new Error("The name has no address");
  for (const address of addresses) {
    try {
      return await new Promise((resolve, reject) =>
        connect(address, (error, socket) => (error ? reject(error) : resolve(socket))),
      );
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}
