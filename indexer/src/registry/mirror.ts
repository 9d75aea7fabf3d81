import { type Context, type Event, ponder } from "ponder:registry";
import { agent, chainEvent, head, registry } from "ponder:schema";
import { createKeccak } from "hash-wasm";
import type { ContractEventName, Hex } from "viem";
import type { agentTrustRegistryAbi } from "../../../sdk/src/abi.generated.ts";
import { levelAt } from "../../../sdk/src/rules/autonomy.ts";
import { nextChangeAfter } from "../../../sdk/src/rules/next-change.ts";
import { clockAt, isDelegated, scoreAt, type Standing } from "../../../sdk/src/rules/score.ts";
import { type EventArgs, LOGS_PER_BLOCK } from "../../columns.ts";
import { settings } from "../../settings.ts";
import { readableArgs } from "./event-args.ts";

export type Db = Context["db"];
export type AgentRow = typeof agent.$inferSelect;
type EventName = ContractEventName<typeof agentTrustRegistryAbi>;
type Listing = Pick<AgentRow, "trustScore" | "autonomyLevel" | "changesAt" | "refreshDue">;

export interface Moment {
  time: number;
  blockNumber: number;
}

export interface Log<Name extends EventName> extends Moment {
  db: Db;
  args: Event<`Registry:${Name}`>["args"];
  address: Hex;
  blockHash: Hex;
  sequence: number;
  agentId: Hex | null;
  /** A function, since Ponder loads only the fields of a transaction that a handler reads. */
  parties: () => { from: Hex; to: Hex | null };
  /** What the handler adds to the arguments in the history. */
  notes: EventArgs;
}

const BEHIND_PROXY = Symbol.for("ponder:copyOnWrite");
const keccak = await createKeccak(256);

let lastLog = { blockHash: "", logIndex: 0 };
let knownSince: number | undefined;

export const hashOf = (did: string): Hex => `0x${keccak.init().update(did).digest()}`;

/** When version 2 began, or Infinity. */
export async function rulesSince(db: Db): Promise<number> {
  const address = settings.registry.toLowerCase() as Hex;
  return (knownSince ??= (await db.find(registry, { address }))?.rulesSince ?? Infinity);
}

export async function isVersion3(db: Db): Promise<boolean> {
  const address = settings.registry.toLowerCase() as Hex;
  return ((await db.find(registry, { address }))?.version ?? 1) >= 3;
}

/** Call it for each block, since a reorg may have undone an upgrade. */
export function forgetRulesSince(): void {
  knownSince = undefined;
}

/** Handles one of the registry's events, and files it in the history. */
export function onEvent<Name extends EventName>(name: Name, handle: (log: Log<Name>) => Promise<unknown>): void {
  // Ponder's types cannot follow a generic name. Any one event stands in for the fields that all have.
  ponder.on(`Registry:${name}` as "Registry:Paused", async ({ event, context }) => {
    const { db } = context;
    const args = event.args as Log<Name>["args"];
    const [blockNumber, time] = [Number(event.block.number), Number(event.block.timestamp)];
    const [agentId, blockHash, address, logIndex] = [
      agentIdOf(args),
      event.block.hash,
      event.log.address,
      event.log.logIndex,
    ];
    const sequence = blockNumber * LOGS_PER_BLOCK + logIndex;
    const parties: Log<Name>["parties"] = () => ({ from: event.transaction.from, to: event.transaction.to });
    const notes: EventArgs = {};
    // A block whose logs start over was rolled back.
    const startsBlock = blockHash !== lastLog.blockHash || logIndex <= lastLog.logIndex;
    if (startsBlock) forgetRulesSince();
    await handle({ db, args, address, blockHash, blockNumber, time, sequence, agentId, parties, notes });
    await db.insert(chainEvent).values({
      sequence,
      agentId,
      name,
      args: { ...readableArgs(event.args), ...notes },
      blockNumber,
      blockHash,
      logIndex,
      transactionHash: event.transaction.hash,
      time,
    });
    if (startsBlock) await moveHead(context, event.block);
    lastLog = { blockHash, logIndex };
  });
}

/** Handles an event of a write to an agent. `change` gives the columns that the event sets, and `then` sees them stored. */
export function onAgentEvent<Name extends EventName>(
  name: Name,
  change: (row: AgentRow, log: Log<Name>) => Partial<AgentRow> | Promise<Partial<AgentRow>>,
  then?: (db: Db, row: AgentRow) => Promise<void>,
): void {
  onEvent(name, async (log) => {
    const found = log.agentId && (await log.db.find(agent, { id: log.agentId }));
    if (!found) throw new Error(`${name} is about an agent that was registered before START_BLOCK. Lower START_BLOCK.`);

    const stored = plain(found);
    const changes = await change(stored, log);
    const since = await rulesSince(log.db);
    const updatedAt = clockAt({ state: stored.state, updatedAt: stored.updatedAt, rulesSince: since }, log.time);
    // Most writes make several logs, and some of those only repeat what another has said.
    if (stored.updatedAt === updatedAt && Object.keys(changes).length === 0) return;
    const undelegatedSeconds = stored.undelegatedSeconds + (isDelegated(stored) ? 0 : updatedAt - stored.updatedAt);
    const row = await saveAgent(log.db, stored, { updatedAt, undelegatedSeconds, ...changes }, log);
    await then?.(log.db, row);
  });
}

/** Stores the changes and what follows from them. Ponder copies and checks each column it is given, so it gets no others. */
export async function saveAgent(
  db: Db,
  stored: AgentRow,
  changes: Partial<AgentRow>,
  { time, blockNumber }: Moment,
): Promise<AgentRow> {
  const row = Object.assign(plain(stored), changes, { rulesSince: await rulesSince(db) });
  const standingSeats = row.seats.filter((seat) => seat.endsAt > time).length;
  const listing = listingAt(row, time);
  const stamp = [
    row.seniority,
    row.state,
    row.revokedByController,
    row.revokedByReporter,
    row.controller,
    row.proof,
    listing.trustScore === 0 && row.adjustment,
    standingSeats,
    row.evidenceBlockHash,
  ].join();
  const restamped = stamp === row.stamp ? {} : { stamp, stampBlock: blockNumber };
  await db.update(agent, { id: row.id }).set({ ...changes, ...listing, ...restamped });
  return row;
}

/** Ponder's rows are proxies that clone themselves whole once a list in them is read. Those lists must not be changed. */
function plain(stored: AgentRow & { [BEHIND_PROXY]?: AgentRow }): AgentRow {
  return { ...(stored[BEHIND_PROXY] ?? stored) };
}

export function listingAt(standing: Standing, time: number): Listing {
  const autonomyLevel = levelAt(standing, time);
  const unannounced = autonomyLevel !== standing.storedLevel || standing.seats.some((seat) => seat.endsAt <= time);
  return {
    trustScore: scoreAt(standing, time),
    autonomyLevel,
    changesAt: nextChangeAfter(standing, time),
    refreshDue: unannounced && standing.state !== "decommissioned",
  };
}

export async function moveHead(
  { db, chain }: Pick<Context, "db" | "chain">,
  block: { number: bigint; hash: Hex; timestamp: bigint },
): Promise<void> {
  const position = { blockNumber: Number(block.number), blockHash: block.hash, time: Number(block.timestamp) };
  await db
    .insert(head)
    .values({ chainId: chain.id, ...position })
    .onConflictDoUpdate(position);
}

function agentIdOf(args: { agentId?: Hex; agentDid?: string } | object): Hex | null {
  if ("agentId" in args) return args.agentId ?? null;
  return "agentDid" in args && args.agentDid !== undefined ? hashOf(args.agentDid) : null;
}
