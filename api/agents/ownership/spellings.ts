// One key, wallet or domain can be written as many ids. Each has its own evidence, but a bar must hold for them all.
import { isDid } from "../../../sdk/src/agent-id.ts";
import { spellingFault } from "../../../sdk/src/spelling.ts";
import { keyOf } from "../../core/index.ts";
import { fingerprintOf, holderNamedBy } from "./holders.ts";

/** Only a DID keeps its letter case, so Solana's addresses are compared without. No two that have keys differ so little. */
const SOLANA_WALLET = /^(?:did:pkh:)?solana:[-\w]+:(\w{32,44})$/i;

/** What the ids that name one key or wallet have in common. Null for any other id. */
export function holderKeyOf(agentId: string): string | null {
  const holder = holderNamedBy(agentId);
  if (holder) return keyOf(fingerprintOf(holder));
  const address = SOLANA_WALLET.exec(agentId)?.[1];
  return address ? keyOf(`solana ${address.toLowerCase()}`) : null;
}

/** The plain DID that this one is a roundabout way of writing, if it is one. */
export function plainSpellingOf(agentId: string): string | undefined {
  return isDid(agentId) ? spellingFault(agentId)?.plain : undefined;
}
