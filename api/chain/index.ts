// What does the chain say, and how do we write to it? The index's views, and the relayer.

export { chainPart, type ChainPart, type RelaySettings } from "./part.ts";
export { Chain, type ChainSettings, type Erc8004Settings } from "./reader/chain.ts";
export { Freshness } from "./reader/freshness.ts";
export { awaitIndex, explainChainFailure, hasViews, indexNotReady, lagOf, readHead } from "./reader/index-status.ts";
export { type ChainRecord, findChainRecord, notOnChain } from "./reader/records.ts";
export {
  agent,
  AGENT_SURPLUS,
  type AgentRow,
  attestation,
  chainEvent,
  erc8004Event,
  head,
  type Head,
  operator,
  penalty,
  registry,
  RULES_SINCE,
  scoreDay,
  validator,
} from "./reader/views.ts";
export { isWalletsSignature } from "./wallets/signatures.ts";
export { PROMOTION_REFUSED } from "./relayer/refusals.ts";
export type { Relayed } from "./relayer/relayed-endpoint.ts";
export { Relayer, type WritePlan } from "./relayer/relayer.ts";
export { countOutstandingWrites } from "./relayer/sender.ts";
export { registryCall, type RegistryCall } from "./relayer/simulate.ts";
export { chainWrite, type WriteRow } from "./relayer/tables.ts";
