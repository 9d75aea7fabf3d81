import { type Context, type Event, ponder } from "ponder:registry";
import { agent, chainEvent, head, registry } from "ponder:schema";
import { type ContractEventName, type Hex, keccak256, stringToBytes } from "viem";
import type { agentTrustRegistryAbi } from "../../../sdk/src/abi.generated.ts";
import { levelAt } from "../../../sdk/src/rules/autonomy.ts";
import { nextChangeAfter } from "../../../sdk/src/rules/next-change.ts";
import { clockAt, isDelegated, scoreAt, type Standing } from "../../../sdk/src/rules/score.ts";
import { added, agent as agentColumns, type EventArgs, LOGS_PER_BLOCK } from "../../columns.ts";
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

const AGENT_COLUMNS = Object.keys({ ...agentColumns, ...added.agent }) as (keyof AgentRow)[];

let lastLog = { blockHash: "", logIndex: 0 };

export const hashOf = (did: string): Hex => keccak256(stringToBytes(did));

/** When version 2 began, or Infinity. It is read each time, since a reorg may undo an upgrade. */
export async function rulesSince(db: Db): Promise<number> {
  return (await db.find(registry, { address: settings.registry.toLowerCase() as Hex }))?.rulesSince ?? Infinity;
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
    // Once a block. A block whose logs start over was rolled back, and the head with it.
    if (blockHash !== lastLog.blockHash || logIndex <= lastLog.logIndex) await moveHead(context, event.block);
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
    const stored = log.agentId && (await log.db.find(agent, { id: log.agentId }));
    if (!stored)
      throw new Error(`${name} is about an agent that was registered before START_BLOCK. Lower START_BLOCK.`);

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

/** Ponder's rows are proxies, which are slow to spread and to read over and over. */
function plain(stored: AgentRow): AgentRow {
  const row: Record<string, unknown> = {};
  for (const column of AGENT_COLUMNS) row[column] = stored[column];
  return row as AgentRow;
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
