import { setImmediate as breathe } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { and, eq, isNull, sql } from "drizzle-orm";
import {
  type Announce,
  anyOf,
  columnOf,
  type Database,
  type Db,
  fromJson,
  type JsonObject,
  keyOf,
  pagesOf,
  planForManyRows,
  relationOf,
} from "../../core/index.ts";
import { reweigh } from "../evidence/recount.ts";
import { type EarnedColumns, NOT_EARNED, type Source, source, sourceTally } from "../evidence/tables.ts";
import { TallyEdit } from "../evidence/tally-edit.ts";
import { WEIGHTS_LOCK } from "../evidence/upkeep.ts";
import { HAS_WEIGHT } from "../evidence/votes.ts";
import { changedEarnedOutcomes } from "../reliability/load-earned.ts";
import { type Earned, earnWeights } from "./earn.ts";
import { loadGraph } from "./load-graph.ts";
import { silenceBarred } from "./silence.ts";

const SOURCE_BATCH = 2000;
const AGENT_BATCH = 500;

export interface WeightsOptions {
  database: Database;
  announce: Announce;
  clock: () => Date;
  /** For what else depends on weights. It gets the agents whose sources' weights changed, locked. */
  onReweighed: (edit: TallyEdit) => Promise<unknown>;
}

export interface Recomputed {
  sources: number;
  sourcesWithWeight: number;
  agentsRescored: number;
}

/** Keeps earned weights, and the scores that depend on them, current. Reads go on meanwhile, and no lock is held long. */
export class Weights {
  readonly #options: WeightsOptions;

  constructor(options: WeightsOptions) {
    this.#options = options;
  }

  async recompute(): Promise<Recomputed> {
    const result = { sources: 0, sourcesWithWeight: 0, agentsRescored: 0 };
    await this.#options.database.exclusively(WEIGHTS_LOCK, async (db) => {
      await silenceBarred(db);
      result.sources = await this.#storeEarned(db);
      result.agentsRescored = await this.#rescore(db, { withEarnedOutcomes: true });
      result.sourcesWithWeight = await db.$count(source, HAS_WEIGHT);
    });
    return result;
  }

  /** Applies a change of an anchor, or a bar, to the agents that it spoke of. What others earn from it follows at the next recompute. */
  async applyChanges(): Promise<void> {
    await this.#options.database.exclusively(WEIGHTS_LOCK, async (db) => {
      await silenceBarred(db);
      await this.#rescore(db);
    });
  }

  async #storeEarned(db: Db): Promise<number> {
    const graph = await loadGraph(db, this.#options.clock());
    const steps = earnWeights(graph);
    let step = steps.next();
    for (; !step.done; step = steps.next()) await breathe();

    for (let start = 0; start < graph.keys.length; start += SOURCE_BATCH) {
      const keys = graph.keys.slice(start, start + SOURCE_BATCH);
      const wanted = new Map(keys.map((key, index) => [key, columnsOf(step.value.get(start + index), graph.keys)]));
      const stored = await db
        .select()
        .from(source)
        .where(and(sql`${source.key} = ${anyOf(keys)}`, isNull(source.anchorWeight)));
      const changed = stored
        .map((row) => ({ ...row, ...wanted.get(row.key) }))
        .filter((row, index) => !isDeepStrictEqual(row, stored[index]));
      if (changed.length === 0) continue;
      await db.transaction(async (tx) => {
        await planForManyRows(tx);
        await tx.execute(sql`
          update ${source} s set earned_weight = n.earned_weight, branch = n.branch, voucher_key = n.voucher_key,
            anchor_key = n.anchor_key, weight_without = n.weight_without, changes = s.changes + 1
          from ${relationOf(source, changed)} n
          where s.key = n.key and s.key = ${anyOf(keys)} and s.anchor_weight is null`);
      });
    }
    return graph.keys.length;
  }

  /** A source stays marked until all its agents are done, so a run that is cut off is finished by the next. */
  async #rescore(db: Db, { withEarnedOutcomes = false } = {}): Promise<number> {
    const { announce, clock, onReweighed } = this.#options;
    const isMarked = sql`${source.changes} > ${source.changesApplied}`;
    const marked = await db.select({ key: source.key, changes: source.changes }).from(source).where(isMarked);
    if (marked.length === 0 && !withEarnedOutcomes) return 0;
    const spokenOf = await db
      .selectDistinct({ key: sourceTally.agentKey })
      .from(sourceTally)
      .innerJoin(source, and(eq(source.key, sourceTally.sourceKey), isMarked));

    const weighted = await db.transaction(loadWeighted);
    const earned = withEarnedOutcomes ? await changedEarnedOutcomes(db, weighted, clock()) : undefined;
    const agents = [...new Set([...spokenOf.map(({ key }) => key), ...(earned?.keys() ?? [])])].sort();
    for (let start = 0; start < agents.length; start += AGENT_BATCH) {
      await db.transaction(async (tx) => {
        // Should this be lost in a crash, so is the note below that it was done.
        await tx.execute(sql`set local synchronous_commit = off`);
        const edit = await TallyEdit.where(tx, sql`key = ${anyOf(agents.slice(start, start + AGENT_BATCH))}`, clock());
        for (const tally of edit.tallies) {
          const changed = earned?.get(tally.key);
          if (!changed) continue;
          tally.earnedOutcomes = changed.others;
          tally.ownSide = { lowersScore: false, anchorOutcomes: null, earnedOutcomes: changed.own };
        }
        await reweigh(edit, weighted);
        edit.observeAll("weights");
        await onReweighed(edit);
        await edit.save(announce);
      });
    }
    for (let start = 0; start < marked.length; start += SOURCE_BATCH) {
      const done = marked.slice(start, start + SOURCE_BATCH);
      await db.execute(sql`
        update ${source} s set changes_applied = done.changes
        from unnest(${columnOf(done, "key")}, ${columnOf(done, "changes", "float8")}) done(key, changes) where s.key = done.key`);
    }
    return agents.length;
  }
}

/** In pages, since parsing them all at once would hold up requests. */
async function loadWeighted(tx: Db): Promise<Map<string, Source>> {
  const weighted = new Map<string, Source>();
  for await (const page of pagesOf<{ row: JsonObject }>(
    tx,
    sql`select to_json(source) as row from ${source} where ${HAS_WEIGHT}`,
  ))
    for (const { row } of page) weighted.set(String(row.key), fromJson(source, row));
  return weighted;
}

function columnsOf(earned: Earned | undefined, keys: string[]): EarnedColumns {
  if (!earned) return NOT_EARNED;
  const keyAt = (number: number): string => keys[number] ?? "";
  // Weights drift as vouches age. Rounding keeps that from rescoring every agent at every run.
  const rounded = (weight: number): number => Math.round(weight * 1000) / 1000;
  return {
    earnedWeight: rounded(earned.weight),
    branch: earned.branch < 0 ? keyOf(`newcomers of ${keyAt(earned.anchor)}`) : keyAt(earned.branch),
    voucherKey: keyAt(earned.voucher),
    anchorKey: keyAt(earned.anchor),
    weightWithout: Object.fromEntries([...earned.without].map(([number, weight]) => [keyAt(number), rounded(weight)])),
  };
}
