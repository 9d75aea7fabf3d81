import { z } from "@hono/zod-openapi";
import { getTableColumns, sql } from "drizzle-orm";
import { batched, type Db, prepared } from "../../core/index.ts";
import { type ChainRow, erc8004Chain } from "./tables.ts";

export const Erc8004Chain = z
  .object({
    chainId: z.int(),
    name: z.string(),
    identity: z.string(),
    reputation: z.string().nullable(),
    startBlock: z.int(),
    confirmations: z.int().describe("How many blocks must follow a log before it counts, at the chain's present pace"),
    block: z.int().nullable().describe("Every log up to this block has been applied"),
    headBlock: z.int().nullable().describe("The newest that a node has shown"),
    lagBlocks: z.int().nullable().describe("Blocks that have their confirmations and have not been read"),
    progress: z.number().min(0).max(1).describe("The share of the blocks from `startBlock` on that has been read"),
    secondsLeft: z.int().nullable().describe("At the recent pace. Null while there is none."),
    blocksPerCall: z.int().nullable().describe("The provider's limit on a range of logs. Null if none was met."),
    callsLeft: z.int().nullable().describe("For the blocks that have not been read, at that limit"),
    firstReading: z.boolean().describe("True until the chain has once been read to its head"),
    stale: z.boolean().describe("Whether answers about this chain's agents may be out of date"),
    problem: z.string().nullable().describe("Why a stale chain cannot be read, if that is known"),
  })
  .openapi("Erc8004Chain");

export type Erc8004Chain = z.infer<typeof Erc8004Chain>;
export type KnownChain = ChainRow & { stale: boolean };

const IS_STALE = sql<boolean>`(place is not null and fresh_until > clock_timestamp()) is not true`;

const chainsQuery = prepared((db) =>
  db
    .select({
      ...getTableColumns(erc8004Chain),
      stale: IS_STALE,
    })
    .from(erc8004Chain)
    .where(sql`${erc8004Chain.chainId} >= 0`)
    .prepare("erc8004_chains"),
);

const staleChainsQuery = prepared((db) =>
  db
    .select({ name: erc8004Chain.name, firstReading: sql<boolean>`fresh_until is null` })
    .from(erc8004Chain)
    .where(sql`chain_id >= 0 and place is not null and ${IS_STALE}`)
    .orderBy(erc8004Chain.place)
    .prepare("stale_erc8004_chains"),
);

const readChains = batched(async (db, callers: null[]) => {
  const rows = await chainsQuery(db).execute();
  return callers.map(() => rows);
});

/** The chains that are followed, in the order of the settings, and how far each has been read. */
export async function listErc8004Chains(db: Db): Promise<Erc8004Chain[]> {
  const followed = (await readChains(db, null)).filter(({ place }) => place !== null);
  return followed.sort((a, b) => Number(a.place) - Number(b.place)).map(showChain);
}

/** The chain that an ERC-8004 agent's id names, if it is followed or once was. Any other id costs no query. */
export async function chainOfToken(db: Db, agentId: string): Promise<KnownChain | undefined> {
  const named = /^erc8004:(\d+):/.exec(agentId)?.[1];
  return named ? (await readChains(db, null)).find(({ chainId }) => String(chainId) === named) : undefined;
}

/** The first stale one among the chains that these ids name. */
export async function staleChainOf(db: Db, agentIds: string[]): Promise<KnownChain | undefined> {
  const tokens = agentIds.filter((id) => id.startsWith("erc8004:"));
  if (tokens.length === 0) return undefined;
  return (await Promise.all(tokens.map((id) => chainOfToken(db, id)))).find((chain) => chain?.stale);
}

/** The chains that are followed and stale. Every look-up by wallet or URL asks, and there is mostly none. */
export const listStaleChains: (db: Db, nothing: void) => Promise<Pick<Erc8004Chain, "name" | "firstReading">[]> =
  batched(async (db, callers) => {
    const rows = await staleChainsQuery(db).execute();
    return callers.map(() => rows);
  });

function showChain(row: KnownChain): Erc8004Chain {
  const { chainId, name, identity, reputation, startBlock, confirmations, block, headBlock, blocksPerCall, stale } =
    row;
  const read = Math.max(0, (block ?? -1) - startBlock + 1);
  const lagBlocks = headBlock === null ? null : Math.max(0, headBlock - confirmations - startBlock + 1 - read);
  const problem = stale ? row.problem : null;
  const pace = problem === null && row.blocksPerSecond;
  return {
    ...{ chainId, name, identity, reputation, startBlock, confirmations, block, headBlock, lagBlocks },
    progress: lagBlocks === null ? 0 : lagBlocks === 0 ? 1 : Math.floor((read / (read + lagBlocks)) * 1e4) / 1e4,
    secondsLeft: lagBlocks === 0 ? 0 : lagBlocks && pace ? Math.ceil(lagBlocks / pace) : null,
    blocksPerCall,
    callsLeft: lagBlocks !== null && blocksPerCall ? Math.ceil(lagBlocks / blocksPerCall) : null,
    firstReading: row.freshUntil === null,
    stale,
    problem,
  };
}
