import type { Address } from "viem";
import type { ChainSettings } from "../reader/chain.ts";
import type { Wait } from "../reader/rhythm.ts";

/** One chain's ERC-8004 registries, and how to read them. */
export interface Erc8004Settings {
  name: string;
  /** Its `registry` is the Identity registry. */
  chain: ChainSettings;
  reputation: Address | undefined;
  startBlock: number;
  confirmations: Wait;
  /** The most blocks in one request for logs, if the settings say. */
  logRange: number | undefined;
  requestsPerSecond: number;
  /** The time between two blocks, where the chain's rules fix one or once did. */
  slotSeconds: number | undefined;
}

/** A chain to follow. Its node need not be there at the start. */
export interface Erc8004Source {
  /** Undefined if only the node can say which chain it is, and it has not answered. */
  settings: Erc8004Settings | undefined;
  /** Throws unless the node answers, is on that chain, and has the registries. */
  check(): Promise<Erc8004Settings>;
}
