import { and, asc, between, desc, eq, inArray, lt, sql } from "drizzle-orm";
import type { Address } from "viem";
import { LOGS_PER_BLOCK } from "../../../indexer/columns.ts";
import { retireKeysAfter } from "../../agents/index.ts";
import { agent, awaitIndex, type Chain, chainEvent, readHead, type Wait } from "../../chain/index.ts";
import { type Announce, type Database, type Db, insertion } from "../../core/index.ts";
import { copyActions, copyChainRecords, dropLostCopies, type Standings } from "../../trust/index.ts";
import { ANNOUNCED_EVENTS, noticesOf } from "./chain-notices.ts";
import { announcedEvent, type Followed, followedChain } from "./tables.ts";

/** How far back to go after a reorg. */
const REORG_DEPTH: Wait = { blocks: 1000, ms: 30 * 60_000 };
/** An event is announced only once, if it was last seen within this many such depths. */
const DEPTHS_REMEMBERED = 10;
const BLOCKS_PER_STEP = 1000;
/** A reorg can undo an expiry without touching an event, so now and then every record is compared. */
const FULL_COMPARISON_MS = 60_000;

export interface FollowerOptions {
  database: Database;
  chain: Chain;
  confirmations: Wait;
  standings: Standings;
  announce: Announce;
  clock: () => Date;
}

/** Passes on what the chain has confirmed: records to the scores, and events to webhooks. */
export class Follower {
  readonly #options: FollowerOptions;
  #followedHead = "";
  #comparedAt = -Infinity;

  constructor(options: FollowerOptions) {
    this.#options = options;
  }

  async step(): Promise<void> {
    const { database } = this.#options;
    const head = await readHead(database.db);
    if (!head || (head.blockHash === this.#followedHead && !this.#isComparisonDue())) return;
    await database.ifUnlocked("chain follower", async (db) => {
      if (await this.#follow(db)) this.#followedHead = head.blockHash;
    });
  }

  async #follow(db: Db): Promise<boolean> {
    const { chain, confirmations, standings, announce, clock } = this.#options;
    const [stored] = await db.select().from(followedChain);
    const isIntact = stored !== undefined && (await this.#isIntact(db, stored));
    if (!isIntact && !(await this.#mayRewind(db, stored))) return false;
    const reorgDepth = await chain.blocksIn(REORG_DEPTH);
    const from = isIntact ? stored : rewound(stored, await chain.deploymentId(), reorgDepth);
    const confirmedBlock = ((await readHead(db))?.blockNumber ?? -1) - (await chain.blocksIn(confirmations));

    const comparesAll = !isIntact || this.#isComparisonDue();
    const range = { afterBlock: comparesAll ? null : from.blockNumber, confirmedBlock };
    await copyChainRecords(db, range, announce, clock());
    await copyActions(db, range, announce, clock());
    if (comparesAll || (await hasReclaims(db, from.blockNumber, confirmedBlock)))
      await dropLostCopies(db, standings, announce, clock());
    if (comparesAll) this.#comparedAt = performance.now();

    let position = from;
    const remembered = DEPTHS_REMEMBERED * reorgDepth;
    do {
      position = await db.transaction((tx) => this.#announceNext(tx, position, confirmedBlock, remembered));
    } while (position.blockNumber < confirmedBlock);
    return true;
  }

  async #isIntact(db: Db, { blockNumber, sequence, blockHash }: Followed): Promise<boolean> {
    const head = await readHead(db);
    if (!head || head.blockNumber < blockNumber || blockHash === null) return false;
    const last = await lastEventUpTo(db, blockNumber);
    return last?.sequence === sequence && last.blockHash === blockHash;
  }

  /** An index also lacks an event while it is rebuilt, or if its node knew less. Only another block there is a reorg. */
  async #mayRewind(db: Db, stored: Followed | undefined): Promise<boolean> {
    const { chain } = this.#options;
    if (!(await awaitIndex(db, chain, "shared")).caughtUp) return false;
    if (chain.isDevelopment || !stored?.blockHash || stored.deployment !== (await chain.deploymentId())) return true;
    const { sequence, blockHash } = stored;
    const isThere = and(eq(chainEvent.sequence, sequence), eq(chainEvent.blockHash, blockHash));
    if ((await db.$count(chainEvent, isThere)) > 0) return true;
    return chain.hasUndone({ blockNumber: Math.floor(sequence / LOGS_PER_BLOCK), blockHash });
  }

  /** Announces the next stretch of blocks and stores the new position, together or not at all. */
  async #announceNext(tx: Db, from: Followed, confirmedBlock: number, remembered: number): Promise<Followed> {
    const { deployment } = from;
    const [next] = await tx
      .select({ blockNumber: chainEvent.blockNumber })
      .from(chainEvent)
      .where(sql`${chainEvent.sequence} >= ${firstOf(from.blockNumber + 1)}`)
      .orderBy(asc(chainEvent.sequence))
      .limit(1);
    const blockNumber = Math.max(
      from.blockNumber,
      Math.min(confirmedBlock, (next?.blockNumber ?? Infinity) + BLOCKS_PER_STEP),
    );
    // Read first: if a reorg comes between the two statements, the next step sees that this event is gone.
    const last = await lastEventUpTo(tx, blockNumber);
    const events = await tx
      .select({
        did: agent.did,
        name: chainEvent.name,
        args: chainEvent.args,
        blockNumber: chainEvent.blockNumber,
        transactionHash: chainEvent.transactionHash,
        agentId: agent.id,
        record: agent.seniority,
      })
      .from(chainEvent)
      .innerJoin(agent, eq(agent.id, chainEvent.agentId))
      .where(
        and(
          inBlocks(from.blockNumber, blockNumber),
          inArray(chainEvent.name, [...ANNOUNCED_EVENTS, "ControllerChanged"]),
        ),
      )
      .orderBy(asc(chainEvent.sequence));

    const ordinals = new Map<string, number>();
    const identified = events.map((event) => {
      const kind = `${event.transactionHash} ${event.agentId} ${event.name}`;
      ordinals.set(kind, (ordinals.get(kind) ?? 0) + 1);
      return { event, identity: `${kind} ${ordinals.get(kind)}` };
    });
    if (identified.length > 0) {
      const rows = identified.map(({ event, identity }) => ({ deployment, identity, blockNumber: event.blockNumber }));
      const inserted = await tx.execute<{ identity: string }>(
        sql`${insertion(announcedEvent, rows)} on conflict do nothing returning identity`,
      );
      const fresh = new Set(inserted.rows.map(({ identity }) => identity));
      const news = identified.filter(({ identity }) => fresh.has(identity)).map(({ event }) => event);
      const handOvers = news.filter(({ name }) => name === "ControllerChanged");
      await retireKeysAfter(
        tx,
        handOvers.map(({ did, record, args }) => ({
          did,
          record,
          from: String(args.oldController).toLowerCase() as Address,
        })),
      );
      const now = this.#options.clock();
      await this.#options.announce(tx, await noticesOf(tx, news, now), now);
      await tx.delete(announcedEvent).where(lt(announcedEvent.blockNumber, blockNumber - remembered));
    }

    const position: Followed = {
      isOnlyRow: true,
      deployment,
      blockNumber,
      sequence: last?.sequence ?? -1,
      blockHash: last?.blockHash ?? null,
    };
    await tx
      .insert(followedChain)
      .values(position)
      .onConflictDoUpdate({ target: followedChain.isOnlyRow, set: position });
    return position;
  }

  #isComparisonDue(): boolean {
    return performance.now() - this.#comparedAt > FULL_COMPARISON_MS;
  }
}

function rewound(stored: Followed | undefined, deployment: string, depth: number): Followed {
  const blockNumber = stored?.deployment === deployment ? Math.max(-1, stored.blockNumber - depth) : -1;
  return { isOnlyRow: true, deployment, blockNumber, sequence: -1, blockHash: null };
}

const firstOf = (blockNumber: number): number => blockNumber * LOGS_PER_BLOCK;

function inBlocks(after: number, upTo: number): ReturnType<typeof between> {
  return between(chainEvent.sequence, firstOf(after + 1), firstOf(upTo + 1) - 1);
}

async function lastEventUpTo(db: Db, blockNumber: number): Promise<typeof chainEvent.$inferSelect | undefined> {
  return (
    await db
      .select()
      .from(chainEvent)
      .where(lt(chainEvent.sequence, firstOf(blockNumber + 1)))
      .orderBy(desc(chainEvent.sequence))
      .limit(1)
  )[0];
}

async function hasReclaims(db: Db, after: number, upTo: number): Promise<boolean> {
  return (await db.$count(chainEvent, and(inBlocks(after, upTo), eq(chainEvent.name, "AgentDidReclaimed")))) > 0;
}
