// For a source whose many pieces on an agent have no share but for a few, which are its vote. Its tally is moved by what
// came and went and summed over the vote alone, so that its 40,000th piece costs what its 10th did.
import { type SQL, sql } from "drizzle-orm";
import { OUTCOME_COLUMNS_SQL, OUTCOME_SUMS } from "../reliability/said.ts";
import { piecesWhere, RUNNING_SUMS } from "./recount.ts";
import { type Evidence, evidence, KINDS, sourceTally, type WindowCounts } from "./tables.ts";
import type { TallyEdit } from "./tally-edit.ts";

/** How one source's evidence on one agent has changed. The counts are differences. */
export interface Shift extends WindowCounts {
  agentKey: string;
  sourceKey: string;
  count: number;
  selfRatings: number;
  /** Of the earliest good piece that came, and that went. */
  goodCameAt: Date | null;
  goodWentAt: Date | null;
  /** How many pieces the caller knows of now, and the ids of those with a share. */
  pieces: number;
  vote: string[];
}

export type ShiftedPiece = Pick<Evidence, "kind" | "points" | "occurredAt"> & { isSelfRating: boolean };

export function noShift(agentKey: string, sourceKey: string): Shift {
  const counts = { count: 0, selfRatings: 0, positive: 0, neutral: 0, negative: 0 };
  return { agentKey, sourceKey, ...counts, goodCameAt: null, goodWentAt: null, pieces: 0, vote: [] };
}

/** Notes a piece that came, or with -1 went. */
export function shiftBy(edit: TallyEdit, shift: Shift, piece: ShiftedPiece, sign: 1 | -1): void {
  const { kind, points, occurredAt, isSelfRating } = piece;
  shift.count += sign;
  if (isSelfRating) shift.selfRatings += sign;
  if (occurredAt > edit.tally(shift.agentKey).windowStart) shift[kind] += sign;
  const field = sign > 0 ? "goodCameAt" : "goodWentAt";
  if (points > 0 && !(shift[field] && shift[field] <= occurredAt)) shift[field] = occurredAt;
}

/** The shifts as a relation named `s`. */
export function shiftRows(shifts: Shift[]): SQL {
  return sql`json_to_recordset(${JSON.stringify(shifts)}) s("agentKey" uuid, "sourceKey" uuid, count int, "selfRatings" int,
    positive int, neutral int, negative int, "goodCameAt" timestamptz, "goodWentAt" timestamptz, pieces int, vote uuid[])`;
}

/**
 * Moves the tallies that hold just the pieces that the caller knows of, and gives the shifts that it used. The other
 * sources have to be recounted.
 */
export async function shiftSources({ tx }: TallyEdit, shifts: Shift[]): Promise<Shift[]> {
  const counts = sql.raw(["count", ...KINDS].map((name) => `${name} = t.${name} + s.${name}`).join());
  const { rows } = await tx.execute<{ pair: string }>(sql`
    update ${sourceTally} t set ${counts},
      (sum, mass, last_at, ${OUTCOME_COLUMNS_SQL}) = (select ${RUNNING_SUMS}, ${OUTCOME_SUMS} from ${piecesWhere(sql`id = any(s.vote)`)}),
      vouched_at = case when s."goodWentAt" <= least(t.vouched_at, s."goodCameAt")
        then (select min(occurred_at) from ${evidence} where source_key = t.source_key and agent_key = t.agent_key and points > 0)
        else least(t.vouched_at, s."goodCameAt") end
    from ${shiftRows(shifts)}
    where t.agent_key = s."agentKey" and t.source_key = s."sourceKey" and t.count + s.count = s.pieces and s.pieces > 0
    returning t.agent_key::text || t.source_key as pair`);
  const moved = new Set(rows.map(({ pair }) => pair));
  return shifts.filter(({ agentKey, sourceKey }) => moved.has(agentKey + sourceKey));
}
