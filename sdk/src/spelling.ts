import { canonicalDid } from "./agent-id.ts";

const PLAIN_HOST = /^([a-z0-9_-]+(?:\.[a-z0-9_-]+)*)(?:%3A([1-9]\d*))?$/;
const ENDS_IN_NUMBER = /(?:^|\.)(?:\d+|0x[0-9a-f]*)$/;
const OCTET = /^(?:0|[1-9]\d*)$/;
const ESCAPE = /%[0-9A-F]{2}/g;
const NEVER_ESCAPED = /[\w./-]/;
const INNER_ADDRESS = /[0-9a-f]{40}[^0-9a-f]/i;
/** The contract's rule: hex digits that are about as many as an address has, or an address padded to a key's length. */
const NEAR_ADDRESS = /[^0-9a-f][0-9a-f]{38,59}$|[0-9a-f]{12}0{8}[0-9a-f]{40}$/i;
const WHOLE_ADDRESS = /:0x[0-9a-f]{40}$/;
const KEYED_METHODS = ["ethr", "pkh", "key"];

export interface SpellingFault {
  cause: string;
  /** The spelling to use instead, if there is one. */
  plain?: string;
}

/**
 * Why the registry refuses a well-formed DID that would pass for another, if it does. {@link canonicalDid} leaves such
 * spellings alone, since what was stored under them must stay readable.
 */
export function spellingFault(did: string): SpellingFault | undefined {
  const canonical = canonicalDid(did);
  const cause = causeOf(canonical);
  if (cause === undefined) return undefined;
  try {
    const plain = canonicalDid(respelt(canonical));
    return causeOf(plain) === undefined ? { cause, plain } : { cause };
  } catch {
    return { cause };
  }
}

function causeOf(did: string): string | undefined {
  const [, method = "", host = "", ...path] = did.split(":");
  if (method === "web") return hostFault(host) ?? pathFault(path);
  if (!KEYED_METHODS.includes(method)) return undefined;
  if (did.includes("%")) return `A did:${method} takes no percent escape`;
  if (method === "key") return undefined;
  if (INNER_ADDRESS.test(did)) return `A did:${method} holds one address, at its end`;
  const isLookAlike = NEAR_ADDRESS.test(did) && !WHOLE_ADDRESS.test(did);
  return isLookAlike ? `A did:${method} has its address after a colon, as 0x and 40 hex digits` : undefined;
}

function hostFault(host: string): string | undefined {
  const [, name, port] = PLAIN_HOST.exec(host) ?? [];
  if (name === undefined) {
    if (/%(?!3A)/.test(host)) return "A did:web's host takes no percent escape but %3A before a port";
    if (!/(?:^|\.)(?:\.|%|$)/.test(host)) return "A did:web's port is a number with no leading zero";
    return "A did:web's host has no final dot and no empty label";
  }
  if (port === "443") return "A did:web leaves out the default port, 443";
  if (Number(port) > 65_535) return "A did:web's port is at most 65535";
  const labels = name.split(".");
  const isDottedQuad = labels.length === 4 && labels.every((label) => OCTET.test(label) && Number(label) < 256);
  return ENDS_IN_NUMBER.test(name) && !isDottedQuad ? "An IP address is four decimal numbers" : undefined;
}

function pathFault(path: string[]): string | undefined {
  if (path.some((segment) => unescaped(segment) !== segment))
    return 'A did:web does not escape a letter, a digit, ".", "-", "_" or "/"';
  if (path.some((segment) => /^\.{0,2}$/.test(segment))) return 'A did:web has no segment that is empty, "." or ".."';
  return path.join(":") === ".well-known" ? "A did:web leaves out the default path, .well-known" : undefined;
}

function unescaped(text: string): string {
  return text.replace(ESCAPE, (escape) => {
    const char = String.fromCharCode(parseInt(escape.slice(1), 16));
    return NEVER_ESCAPED.test(char) ? char : escape;
  });
}

/** A did:web goes the way of a resolver, to its URL and back. Throws if it has none. */
function respelt(did: string): string {
  const [, method, host = "", ...path] = did.split(":");
  if (method !== "web") return decodeURIComponent(did);
  const { hostname, port, pathname } = new URL(`https://${decodeURIComponent(host)}/${unescaped(path.join("/"))}`);
  const segments = pathname.split("/").filter((segment) => segment !== "");
  const plainHost = hostname.replace(/\.$/, "") + (port && `%3A${port}`);
  return ["did:web", plainHost, ...(segments.join() === ".well-known" ? [] : segments)].join(":");
}
