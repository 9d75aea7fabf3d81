import type { Hex } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import type { Part, Platform } from "../core/index.ts";
import { Chain, type ChainSettings } from "./reader/chain.ts";
import { Freshness } from "./reader/freshness.ts";
import { type Relayed, relayedEndpoints } from "./relayer/relayed-endpoint.ts";
import { RELAY_QUEUE, Relayer } from "./relayer/relayer.ts";
import { writeRoutes } from "./relayer/routes.ts";
import { startRelayWorker } from "./relayer/worker.ts";

export interface RelaySettings {
  relayerPrivateKey: Hex | undefined;
  writeWaitMs: number;
}

export interface ChainPart extends Part {
  /** Undefined, as is all that rests on it, if this server has no registry of its own. */
  chain: Chain | undefined;
  freshness: Freshness | undefined;
  /** Undefined if this server has no relayer key. */
  relayer: Relayer | undefined;
  relayed: Relayed;
}

export function chainPart(
  { db, database, jobs, log }: Platform,
  settings: RelaySettings & { chain: ChainSettings | undefined },
): ChainPart {
  const chain = settings.chain && new Chain(settings.chain, { db, log });
  const account = settings.relayerPrivateKey && privateKeyToAccount(settings.relayerPrivateKey);
  const relayer = account && chain && new Relayer(chain, account.address, jobs);
  return {
    routes: [writeRoutes],
    queues: [RELAY_QUEUE],
    startWork: () => relayer && startRelayWorker(relayer, account, database, jobs),
    chain,
    freshness: chain && new Freshness(db, chain),
    relayer,
    relayed: relayedEndpoints({ relayer, waitMs: settings.writeWaitMs }),
  };
}
