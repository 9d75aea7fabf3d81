// Moves evidence out of the ledger and back. Like an import it locks no tally, and leaves the counting to the backlog.
import { getTableColumns, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import { anyOf, type Db, lockUntilCommit, only, pipelined, relationOf, unavailable } from "../../core/index.ts";
import { feedback } from "../standing/tables.ts";
import { evidenceVoid, type EvidenceVoid, voidedEvidence } from "../voids/tables.ts";
import type { Piece } from "./count.ts";
import { ratingsIn } from "./pairs.ts";
import { agentTally, evidence, source, tallyBacklog } from "./tables.ts";

/** Revisions share it, so that none writes a piece anew while that is on its way out or back. */
const VOIDING_LOCK = "voiding";
const COLUMNS = sql.raw(Object.keys(getTableColumns(evidence)).map(toSnakeCase).join());

/** Whether the void `v` is about the piece `e`. The time at which a piece was said is its `knownSince`. */
const COVERS: Record<EvidenceVoid["scope"], SQL> = {
  evidence: sql`e.id = v.evidence_id`,
  import: sql`e.stored_at = v.imported_at and e.channel = 'import'`,
  source: sql`e.source_key = v.source_key and tstzrange(v.span_from, v.span_to) @> case
    when v.span_time = 'occurred' or e.channel in ('import', 'erc8004') then e.occurred_at else e.stored_at end`,
};

export type Moved = Pick<EvidenceVoid, "pieces" | "agents" | "agentId" | "bearsOnWeights">;

/** For a void that is stored. */
export async function moveOut(tx: Db, { id, scope }: EvidenceVoid): Promise<Moved> {
  await takeTurn(tx, scope);
  const moving = sql`
    gone as (delete from ${evidence} e using ${evidenceVoid} v where v.id = ${id} and ${COVERS[scope]} returning e.*),
    moved as (
      insert into ${voidedEvidence} (${COLUMNS}, void_id, agent_id, feedback)
      select ${COLUMNS}, ${id}, (select id from ${agentTally} where key = agent_key),
        case when channel in ('feedback', 'erc8004') then (select to_jsonb(f) from ${feedback} f where f.id = gone.id) end
      from gone returning *)`;
  return noteInBacklog(tx, moving, -1);
}

/** What another void covers too passes to that one, and stays out. */
export async function moveBack(tx: Db, { id, scope }: EvidenceVoid): Promise<Moved> {
  await takeTurn(tx, scope);
  for (const wider of [COVERS.source, COVERS.import])
    await tx.execute(sql`
      update ${voidedEvidence} e set void_id = v.id from ${evidenceVoid} v
      where e.void_id = ${id} and v.id <> ${id} and v.undone_at is null and e.stored_at <= v.created_at and ${wider}`);
  // A replica of an older release knows of no voids, and may have written a piece anew.
  const moving = sql`
    held as (delete from ${voidedEvidence} where void_id = ${id} returning *),
    restored as (insert into ${evidence} (${COLUMNS}) select ${COLUMNS} from held on conflict do nothing returning id),
    moved as (select * from held join restored using (id)),
    rated as (
      insert into ${feedback} select f.* from moved, jsonb_populate_record(null::${feedback}, feedback) f
      where feedback is not null)`;
  return noteInBacklog(tx, moving, 1);
}

async function takeTurn(tx: Db, scope: EvidenceVoid["scope"]): Promise<void> {
  await lockUntilCommit(tx, "voids");
  // Nothing revises an import's rows, so a large one holds up no other write.
  if (scope !== "import") await lockUntilCommit(tx, VOIDING_LOCK);
}

/** @param moving Common table expressions, among them `moved`. */
async function noteInBacklog(tx: Db, moving: SQL, sign: 1 | -1): Promise<Moved> {
  const exists = (table: SQLWrapper, condition: SQL): SQL => sql`exists (select from ${table} where ${condition})`;
  const { rows } = await tx.execute<Moved & { isUncounted: boolean }>(sql`
    with ${moving},
    spoken as (
      select agent_key, min(agent_id) as agent_id, array_agg(distinct source_key) as sources, count(*) as pieces,
        count(feedback) as feedbacks, bool_or(good_share is null) as is_uncounted
      from moved group by 1),
    noted as (
      insert into ${tallyBacklog} (agent_id, source_keys, pieces, feedbacks)
      select agent_id, sources, pieces, ${sign} * feedbacks from spoken order by agent_key)
    select coalesce(sum(pieces), 0)::int as pieces, count(*)::int as agents, bool_or(is_uncounted) as "isUncounted",
      case when count(*) = 1 then min(agent_id) end as "agentId",
      coalesce(bool_or(
        ${exists(source, sql`key = any(sources) and earned_weight > 0`)}
        or ${exists(source, sql`key = agent_key and anchor_weight is null`)}
        or ${exists(agentTally, sql`key = agent_key and owner_key is not null`)}), false) as "bearsOnWeights"
    from spoken`);
  const { isUncounted, ...moved } = only(rows);
  // The recount fills in what the older release left out, and would not find these rows.
  if (isUncounted)
    throw unavailable("evidence_uncounted", "This evidence has yet to be counted after an upgrade. Try again shortly.");
  return moved;
}

/** Which of these pieces are void. That stays so until the transaction ends. */
export async function voidedAmong(tx: Db, ids: string[]): Promise<Set<string>> {
  const reading = tx
    .select({ id: voidedEvidence.id })
    .from(voidedEvidence)
    .where(sql`${voidedEvidence.id} = ${anyOf(ids)}`);
  const [, rows] = await pipelined([lockUntilCommit(tx, VOIDING_LOCK, "shared"), reading.execute()]);
  return new Set(rows.map(({ id }) => id));
}

/** Keeps voided pieces as their channel now has them, for the day that the void is undone. */
export async function reviseVoided(tx: Db, restated: Piece[], gone: string[]): Promise<void> {
  const ratings = ratingsIn(restated);
  await tx.delete(voidedEvidence).where(sql`${voidedEvidence.id} = ${anyOf(gone)}`);
  await tx.execute(sql`
    update ${voidedEvidence} v set (kind, details, points, weight, share, good_share, bad_share, feedback) =
      (e.kind, e.details, e.points, e.weight, e.share, e.good_share, e.bad_share, case when f.id is not null then to_jsonb(f) end)
    from ${relationOf(evidence, restated)} e left join ${relationOf(feedback, ratings)} f using (id) where v.id = e.id`);
}
