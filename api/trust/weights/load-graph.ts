import { sql } from "drizzle-orm";
import { type Db, pagesOf, planForManyRows } from "../../core/index.ts";
import { UNLISTED_POINTS } from "../evidence/points.ts";
import { agentTally, source, sourceTally } from "../evidence/tables.ts";
import type { Graph } from "./earn.ts";

/**
 * What is said of a source, and the good that is said of the ERC-8004 agents that it owns. An agent that is an anchor
 * vouches for its owner. Nothing bad passes to an owner, since anyone can send a token to any wallet.
 */
const SAID = sql`
  select source_key, agent_key, sum / mass as points, vouched_at from ${sourceTally} where mass > 0
  union all
  select source_key, owner_key, max(sum / mass), min(vouched_at) from ${sourceTally} join ${agentTally} on key = agent_key
  where owner_key is not null and sum > 0 group by 1, 2
  union all
  select key, owner_key, ${sql.raw(String(UNLISTED_POINTS.positive))}, created_at from ${source} join ${agentTally} using (key)
  where owner_key is not null and anchor_weight > 0`;

export interface LoadedGraph extends Graph {
  /** By source number. */
  keys: string[];
}

/** Reads, in one snapshot, what sources have said of other sources. What is said of other agents passes nothing on. */
export function loadGraph(db: Db, now: Date): Promise<LoadedGraph> {
  async function load(tx: Db): Promise<LoadedGraph> {
    await planForManyRows(tx);
    const { key, anchorWeight } = source;
    const sources = await tx.select({ key, anchorWeight }).from(source).orderBy(key);
    const numbered = sql`(select key, anchor_weight, (row_number() over (order by key) - 1)::int as number from ${source})`;
    const edges = sql`
      select speaker.number as "from", subject.number as "to", points, date_part('epoch', vouched_at) as since
      from (${SAID}) said join ${numbered} speaker on speaker.key = source_key join ${numbered} subject on subject.key = agent_key
      where subject.anchor_weight is null and source_key <> agent_key order by 1, 2`;

    const firstEdge = new Uint32Array(sources.length + 1);
    const [to, strength, ageMs]: [number[], number[], number[]] = [[], [], []];
    for await (const rows of pagesOf<{ from: number; to: number; points: number; since: number | null }>(tx, edges)) {
      for (const edge of rows) {
        firstEdge[edge.from + 1] = to.push(edge.to);
        // The points of an ordinary good event make a full vouch.
        strength.push(Math.max(-1, Math.min(1, edge.points / UNLISTED_POINTS.positive)));
        ageMs.push(edge.since === null ? 0 : Math.max(0, now.getTime() - edge.since * 1000));
      }
    }
    for (let number = 1; number < firstEdge.length; number++) firstEdge[number] ||= firstEdge[number - 1] ?? 0;

    return {
      keys: sources.map((row) => row.key),
      anchorWeights: Float64Array.from(sources, (row) => row.anchorWeight ?? NaN),
      firstEdge,
      to: Uint32Array.from(to),
      strength: Float32Array.from(strength),
      ageMs: Float32Array.from(ageMs),
    };
  }
  return db.transaction(load, { isolationLevel: "repeatable read", accessMode: "read only" });
}
