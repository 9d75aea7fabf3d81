import { Subject } from "../../trust/index.ts";

/** Bare, or in an id that names nothing but a wallet: CAIP-10, did:pkh, did:ethr, or a payment link. */
const WALLET =
  /^(?:(?:did:pkh:)?eip155:\d+:|did:ethr:(?:[\w.-]+:)*|(?:ethereum|eth|base):)?(?:0x)?([\da-f]{40})(?:@\d+)?$/i;
/** The last label starts with a letter, since a URL would read a number such as 2.25 as an IP address. */
const HOST_AND_PATH = /^(?:(?:[\p{L}\p{N}-]+\.)+\p{L}[\p{L}\p{N}-]+\.?|\d+(?:\.\d+){3})(?::\d+)?([/?#].*)?$/u;
/** What comes along when an address is copied out of a text. */
const WRAPPING = /^[\s"'`<(“‘]+|[\s"'`>)”’,;]+$/gu;

export interface Asked {
  subject: Subject;
  /** False for a word with a dot, or a long one, which may as well be a name or a job. */
  isCertain: boolean;
}

/** The wallet or the URL that a search is for, if it is for one. */
export function subjectIn(typed: string): Asked | undefined {
  const text = typed.replace(/\p{Cf}/gu, "").replace(WRAPPING, "");
  const [wallet, bare] = [WALLET.exec(text)?.[1], HOST_AND_PATH.exec(text)];
  const url = bare ? `https://${text}` : /^https?:/i.test(text) ? text : undefined;
  if (wallet) return { subject: Subject.parse({ wallet: `0x${wallet}` }), isCertain: true };
  const elsewhere = /^(did:pkh:|solana:|[^:]+$)/i.test(text) && Subject.safeParse({ wallet: text }).data;
  if (elsewhere) return { subject: elsewhere, isCertain: text.includes(":") };
  // Only the origin is judged, so nothing after it can spoil the search.
  const subject = Subject.safeParse({ url: URL.parse(url ?? "")?.origin ?? "" }).data;
  return subject && { subject, isCertain: !bare || bare[1] !== undefined };
}
