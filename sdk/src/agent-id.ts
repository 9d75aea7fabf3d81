import { type Address, type Hex, keccak256, stringToBytes } from "viem";

export const MAX_AGENT_ID_BYTES = 2048;

const DID_SCHEME = /^did:/i;
const DID_METHOD = /^[a-z0-9]+$/i;
const NOT_AN_ID_CHAR = /[^a-z0-9._:%-]|%(?![0-9a-f]{2})/i;
const HEX_SEGMENT = /^0x[0-9a-f]+$/i;
/** Most ids are like this, and have nothing that could change. */
const CANONICAL = /^(?:did:[a-z0-9]+:[a-z0-9._:-]*|(?!did:)[a-z0-9._:-]*)[a-z0-9._-]$/;
const WALLET_DID = /^did:(?:ethr|pkh):(?:.*:)?(0x[0-9a-f]{40})$/;

/** Thrown for an id that has no canonical form. The message says what is wrong with it. */
export class InvalidAgentIdError extends Error {
  override readonly name = "InvalidAgentIdError";
}

/** The one spelling under which an agent is known. Two ids are the same agent exactly if this gives the same text. */
export function canonicalAgentId(id: string): string {
  if (id.length <= MAX_AGENT_ID_BYTES && CANONICAL.test(id)) return id;
  const trimmed = id.trim();
  if (trimmed === "") throw new InvalidAgentIdError("An agent id cannot be empty");
  // No canonical form is that much shorter than its id, so the work can be saved.
  const isFarTooLong = trimmed.length > 8 * MAX_AGENT_ID_BYTES;
  const canonical = isFarTooLong ? trimmed : isDid(trimmed) ? normalizeDid(trimmed) : normalizePlainId(trimmed);
  const size = stringToBytes(canonical).length;
  if (size > MAX_AGENT_ID_BYTES) {
    throw new InvalidAgentIdError(`An agent id has at most ${MAX_AGENT_ID_BYTES} bytes, and this one has ${size}`);
  }
  return canonical;
}

/** Like {@link canonicalAgentId}, for the chain, which takes only DIDs. */
export function canonicalDid(did: string): string {
  const canonical = canonicalAgentId(did);
  if (!isDid(canonical)) throw new InvalidAgentIdError("Expected a DID, such as did:web:example.com");
  return canonical;
}

/** Whether an id is meant as a DID. It may still be a malformed one. */
export function isDid(id: string): boolean {
  return DID_SCHEME.test(id);
}

/** The hash by which events index an agent, an operator or a validator. */
export function didHash(did: string): Hex {
  return keccak256(stringToBytes(canonicalAgentId(did)));
}

/** The Ethereum address that a did:ethr or did:pkh names, in lower case. Only that wallet can register such a DID. */
export function walletOfDid(did: string): Address | undefined {
  return WALLET_DID.exec(canonicalAgentId(did))?.[1] as Address | undefined;
}

function normalizeDid(did: string): string {
  const [, rawMethod = "", ...segments] = did.split(":");
  if (!DID_METHOD.test(rawMethod)) {
    throw new InvalidAgentIdError("A DID's method has only letters and digits, as in did:<method>:<id>");
  }
  if (!segments.at(-1)) throw new InvalidAgentIdError("A DID needs an id after its method, and cannot end in a colon");
  const stray = NOT_AN_ID_CHAR.exec(segments.join(":"))?.[0];
  if (stray !== undefined) throw new InvalidAgentIdError(describeStray(stray));

  const method = rawMethod.toLowerCase();
  const ignoresCase = (segment: string, index: number): boolean =>
    method === "web" ? index === 0 : (method === "ethr" || method === "pkh") && HEX_SEGMENT.test(segment);
  const id = segments
    .map((segment, index) => (ignoresCase(segment, index) ? segment.toLowerCase() : segment))
    .join(":")
    .replace(/%../g, (escape) => escape.toUpperCase());
  return `did:${method}:${id}`;
}

function describeStray(char: string): string {
  if (char === "%") return 'In a DID, "%" must be followed by two hex digits';
  if ("/?#".includes(char)) return `An agent's DID takes no path, query or fragment: remove "${char}" and what follows`;
  return `A DID cannot contain ${JSON.stringify(char)}: percent-encode it`;
}

function normalizePlainId(id: string): string {
  if (/[\p{Cc}\p{Cs}]/u.test(id)) {
    throw new InvalidAgentIdError("An agent id cannot contain control characters or lone surrogates");
  }
  // Lowering the case can undo NFC, so it is applied on both sides.
  return id.normalize("NFC").toLowerCase().normalize("NFC");
}
