import { getTableColumns, sql } from "drizzle-orm";
import { isDid } from "../../../sdk/src/agent-id.ts";
import { type AgentClaim, agentClaim } from "../../agents/index.ts";
import { type ChainRecord, indexNotReady, IS_INDEXED, recordAt, recordHashOf } from "../../chain/index.ts";
import { batched, type Db, jsonOf, keyOf, only, prepared } from "../../core/index.ts";
import { type AgentTally, agentTally } from "../evidence/tables.ts";
import { NEWEST_COUNTED, newestEvidence, type PackedHistory } from "./history.ts";

// All but what only writes need.
const {
  total,
  isRanked,
  observedScore,
  renewedCount,
  dueAt,
  chainHash,
  isActiveOnChain,
  holderKey,
  verdictSequence,
  id,
  chainRecord,
  firstEvidenceBlock,
  ...columns
} = getTableColumns(agentTally);
const TIMES = Object.entries(columns).flatMap(([field, { dataType }]) => (dataType === "date" ? field : []));

/** The part of a tally that reads need. */
export type ReadTally = Pick<AgentTally, keyof typeof columns> & {
  history?: PackedHistory | null;
  claim?: Pick<AgentClaim, "proof"> | null;
};

export interface Stored {
  tally: ReadTally | undefined;
  /** The record under the id, whoever made it. */
  found: ChainRecord | undefined;
}

export const HISTORIES = ["counted", "all"] as const;
export type WantedHistory = (typeof HISTORIES)[number] | undefined;

const ALL_NEWEST = newestEvidence(sql`agent_key = agent_tally.key`);
/** What can be read along with a tally. */
const EXTRAS = {
  none: {},
  claim: { claim: jsonOf({ proof: agentClaim.proof }, sql`${agentClaim} where agent_key = agent_tally.key`) },
  all: { history: ALL_NEWEST },
  counted: {
    history: sql`case when (counted ->> 'count')::int < count then ${NEWEST_COUNTED} else ${ALL_NEWEST} end`,
  },
};

type Reader = (db: Db, agentId: string) => Promise<Stored>;

/** @param withRecords Only then does it need the index, which other ids than DIDs must not wait for. */
function reader(extra: keyof typeof EXTRAS, withRecords: boolean): Reader {
  const tally = jsonOf({ ...columns, ...EXTRAS[extra] }, sql`${agentTally} where key = wanted.agent`);
  const found = withRecords ? recordAt(sql`wanted.hash`) : sql`null`;
  const query = prepared((db) =>
    db
      .select({
        isIndexed: withRecords ? IS_INDEXED : sql<boolean>`true`,
        rows: sql<
          [ReadTally | null, ChainRecord | null][]
        >`json_agg(json_build_array(${tally}, ${found}) order by place)`,
      })
      .from(
        sql`unnest(${sql.placeholder("keys")}::uuid[], ${sql.placeholder("hashes")}::text[]) with ordinality wanted(agent, hash, place)`,
      )
      .prepare(`agents ${extra} ${withRecords}`),
  );
  return batched(async (db, agentIds: string[]) => {
    const wanted = { keys: agentIds.map(keyOf), hashes: agentIds.map(recordHashOf) };
    const { isIndexed, rows } = only(await query(db).execute(wanted));
    if (!isIndexed) throw indexNotReady();
    return rows.map(([tally, found]) => ({ tally: tally ? withDates(tally) : undefined, found: found ?? undefined }));
  });
}

function withDates(tally: ReadTally & Record<string, unknown>): ReadTally {
  for (const field of TIMES) tally[field] &&= new Date(tally[field] as string);
  return tally;
}

const readersOf = (withRecords: boolean): Record<keyof typeof EXTRAS, Reader> => ({
  none: reader("none", withRecords),
  claim: reader("claim", withRecords),
  counted: reader("counted", withRecords),
  all: reader("all", withRecords),
});
const [ofDids, ofOthers] = [readersOf(true), readersOf(false)];

/** An agent's tally and chain record, in one statement. */
export function readStored(db: Db, agentId: string, extra?: WantedHistory | "claim"): Promise<Stored> {
  return (isDid(agentId) ? ofDids : ofOthers)[extra ?? "none"](db, agentId);
}

export async function readTally(db: Db, agentId: string): Promise<ReadTally | undefined> {
  return (await ofOthers.none(db, agentId)).tally;
}
