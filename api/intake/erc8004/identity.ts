import { type Address, zeroAddress } from "viem";
import type { AppliedLog, TokenAgent } from "./tables.ts";

const OWNER_CHANGES_KEPT = 20;

export interface Identity extends Pick<
  TokenAgent,
  "registeredAt" | "owner" | "wallet" | "isBurnt" | "ownerChanges" | "uri"
> {
  /** Everyone who has ever been its owner or its wallet. */
  insiders: Set<Address | null>;
}

/** @param logs One agent's logs from the Identity registry, oldest first. */
export function identityOf(logs: AppliedLog[]): Identity {
  const identity: Identity = {
    registeredAt: null,
    owner: null,
    wallet: null,
    isBurnt: false,
    ownerChanges: [],
    uri: null,
    insiders: new Set(),
  };
  for (const { facts, address, time } of logs) {
    if (address) identity.insiders.add(address);
    if (facts.name === "WalletSet") identity.wallet = address;
    if (facts.name === "Registered" || facts.name === "URIUpdated") identity.uri = facts.uri;
    // A mint's hook can pass the token on before Registered is emitted, so a transfer knows better.
    if (facts.name === "Registered") Object.assign(identity, { registeredAt: time, owner: identity.owner ?? address });
    if (facts.name !== "Transfer") continue;

    Object.assign(identity, { owner: address, isBurnt: address === null });
    if (facts.from === zeroAddress) continue;
    // The standard clears the wallet with every transfer.
    identity.wallet = null;
    identity.insiders.add(facts.from);
    if (facts.from !== address) identity.ownerChanges.push({ from: facts.from, to: address, at: time.toISOString() });
  }
  return { ...identity, ownerChanges: identity.ownerChanges.slice(-OWNER_CHANGES_KEPT).reverse() };
}
