import { hostOf, type NamedToken, nameOfToken, originOf, tokenIn } from "../../../agents/index.ts";
import { placeholderIn } from "../file/placeholders.ts";
import { linkedServices } from "../listing.ts";
import type { TokenAgent } from "../tables.ts";

const MAX_DOMAINS = 16;
/** RFC 2606 keeps these from ever being anybody's. */
const RESERVED = /(\.example|\.invalid|(^|\.)example\.(com|net|org))(:\d+)?$/;

export const OTHER_TOKENS = "registrations: It names only other tokens, so the file may be another agent's";

/** What an agent says of domains. */
export interface Claims {
  /** The endpoint's domain that serves its file, and is proven by that. */
  serving: string[];
  /** By host, the origin whose well-known file would have to name it. */
  toAsk: Map<string, string>;
}

export function claimsOf(
  { file, fileSource }: Pick<TokenAgent, "file" | "fileSource">,
  token: NamedToken | undefined,
): Claims {
  const origins = new Map<string, string>();
  for (const { endpoint } of linkedServices(file)) {
    const host = hostOf(endpoint);
    // A template in the path still says whose domain it is.
    if (host && !RESERVED.test(host) && !placeholderIn(host) && origins.size < MAX_DOMAINS)
      origins.set(host, originOf(new URL(endpoint)));
  }
  // Anyone can register the URL of another agent's file.
  const source = fileSource && !namesOnlyOthers(file, token) ? new URL(fileSource.url) : undefined;
  const host = source && originOf(source).startsWith(`${source.protocol}//`) ? hostOf(source.href) : undefined;
  return { serving: host !== undefined && origins.delete(host) ? [host] : [], toAsk: origins };
}

/** An entry with no readable registry is given the benefit of the doubt. */
export function namesOnlyOthers(file: TokenAgent["file"], token: NamedToken | undefined): boolean {
  if (!token || !file || file.registrations.length === 0) return false;
  return !file.registrations.some((entry) => {
    const named = tokenIn(entry);
    return named ? nameOfToken(named) === nameOfToken(token) : entry.agentId === token.tokenId;
  });
}
