// One key, wallet or domain can be written as many ids. Each has its own evidence, but a bar must hold for them all.
import { keyOf } from "../../core/index.ts";
import { fingerprintOf, holderNamedBy } from "./holders.ts";

/** What the ids that name one key or wallet have in common. Null for any other id. */
export function holderKeyOf(agentId: string): string | null {
  const holder = holderNamedBy(agentId);
  return holder ? keyOf(fingerprintOf(holder)) : null;
}

/** Where the did:web method puts this DID's document. Undefined if it is no did:web, or names no host. */
export function documentUrlOf(agentId: string): URL | undefined {
  if (!agentId.startsWith("did:web:")) return undefined;
  const [host = "", ...path] = agentId.split(":").slice(2);
  const origin = URL.parse(`https://${host.replace("%3A", ":")}/`);
  if (!origin) return undefined;
  origin.hostname = origin.hostname.replace(/\.+$/, "");
  const folder = path.join("/").replace(/%../g, (escape) => {
    const char = String.fromCharCode(parseInt(escape.slice(1), 16));
    return /[\w.-]/.test(char) ? char : escape;
  });
  return new URL(`${origin.origin}/${folder || ".well-known"}/did.json`);
}

/** The plain did:web that this one is a roundabout way of writing, if it is one. */
export function plainSpellingOf(agentId: string): string | undefined {
  const url = documentUrlOf(agentId);
  if (!url) return undefined;
  const folders = url.pathname === "/.well-known/did.json" ? [] : url.pathname.split("/").slice(1, -1);
  const plain = ["did:web", url.host.replace(":", "%3A"), ...folders].join(":");
  return plain === agentId || !/^[\w.%:-]+$/.test(plain) || plain.endsWith(":") ? undefined : plain;
}
