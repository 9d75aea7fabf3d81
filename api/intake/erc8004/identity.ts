import { type Address, zeroAddress } from "viem";
import type { AppliedLog, TokenAgent } from "./tables.ts";

const OWNER_CHANGES_KEPT = 20;

export interface Identity extends Pick<
  TokenAgent,
  "registeredAt" | "owner" | "wallet" | "isBurnt" | "ownerChanges" | "uri"
> {
  /** Everyone who has ever been its owner or its wallet. */
  insiders: Set<Address | null>;
  /** Its owner and wallet after each log, oldest first. */
  sides: { sequence: number; addresses: (Address | null)[] }[];
}

/** Whether feedback at that place in the chain is from the agent's own side, as it was then and is now. */
export function ratedItself({ owner, wallet, sides }: Identity, reviewer: Address, at: number): boolean {
  if (reviewer !== owner && reviewer !== wallet) return false;
  return sides.findLast(({ sequence }) => sequence < at)?.addresses.includes(reviewer) ?? false;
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
    sides: [],
  };
  for (const log of logs) {
    follow(identity, log);
    identity.sides.push({ sequence: log.sequence, addresses: [identity.owner, identity.wallet] });
  }
  return { ...identity, ownerChanges: identity.ownerChanges.slice(-OWNER_CHANGES_KEPT).reverse() };
}

function follow(identity: Identity, { facts, address, time }: AppliedLog): void {
  if (address) identity.insiders.add(address);
  if (facts.name === "WalletSet") identity.wallet = address;
  if (facts.name === "Registered" || facts.name === "URIUpdated") identity.uri = facts.uri;
  // A mint's hook can pass the token on before Registered is emitted, so a transfer knows better.
  if (facts.name === "Registered") Object.assign(identity, { registeredAt: time, owner: identity.owner ?? address });
  if (facts.name !== "Transfer") return;

  Object.assign(identity, { owner: address, isBurnt: address === null });
  if (facts.from === zeroAddress) return;
  // The standard clears the wallet with every transfer.
  identity.wallet = null;
  identity.insiders.add(facts.from);
  if (facts.from !== address) identity.ownerChanges.push({ from: facts.from, to: address, at: time.toISOString() });
}
