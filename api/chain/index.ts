// What does the chain say, and how do we write to it? The index's views, the ERC-8004 logs, and the relayer.

export { Cursor, declareChains, type Reached } from "./erc8004/cursor.ts";
export { Erc8004Feed, FeedError, fromNodes } from "./erc8004/feed.ts";
export type { Erc8004Log, Range } from "./erc8004/log-reader.ts";
export { progressLine } from "./erc8004/progress-line.ts";
export type { Erc8004Settings, Erc8004Source } from "./erc8004/settings.ts";
export { Erc8004Chain, chainOfToken, listErc8004Chains, listStaleChains, staleChainOf } from "./erc8004/status.ts";
export type { ChainRow } from "./erc8004/tables.ts";
export { type ChainPart, type RelaySettings, chainPart } from "./part.ts";
export { Chain, type ChainSettings } from "./reader/chain.ts";
export { Freshness } from "./reader/freshness.ts";
export { awaitIndex, explainChainFailure, hasViews, indexNotReady, lagOf, readHead } from "./reader/index-status.ts";
export { noRegistry, settleViews } from "./reader/no-registry.ts";
export { type ChainRecord, IS_INDEXED, findChainRecord, notOnChain, recordAt, recordHashOf } from "./reader/records.ts";
export { NodePool } from "./reader/node-pool.ts";
export type { Wait } from "./reader/rhythm.ts";
export type { BlockRef } from "./reader/known-head.ts";
export {
  AGENT_FORFEITED,
  AGENT_SURPLUS,
  type AgentRow,
  type Head,
  RULES_SINCE,
  agent,
  attestation,
  chainEvent,
  head,
  operator,
  penalty,
  registry,
  scoreDay,
  validator,
} from "./reader/views.ts";
export { PROMOTION_REFUSED } from "./relayer/refusals.ts";
export type { Relayed } from "./relayer/relayed-endpoint.ts";
export { Relayer, type WritePlan } from "./relayer/relayer.ts";
export { countOutstandingWrites } from "./relayer/sender.ts";
export { signedCall } from "./relayer/signed-call.ts";
export { type RegistryCall, registryCall } from "./relayer/simulate.ts";
export { stuckWrites } from "./relayer/stuck.ts";
export { type WriteRow, chainWrite } from "./relayer/tables.ts";
export { isWalletsSignature } from "./wallets/signatures.ts";
