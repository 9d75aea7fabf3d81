// An agent's evidence piece by piece, for its owner and for staff.
import { z } from "@hono/zod-openapi";
import { and, desc, eq, type SQL, sql } from "drizzle-orm";
import { ownerOf } from "../../agents/index.ts";
import {
  anyOf,
  arrayOf,
  CursorTime,
  type Db,
  keyOf,
  NextCursor,
  orNull,
  type Page,
  pageByTime,
  type PageQuery,
  readCursor,
  Time,
} from "../../core/index.ts";
import { eventIdOf, importIdOf } from "../evidence/event-id.ts";
import { past } from "../evidence/past.ts";
import { CHANNELS, type Evidence, evidence, KINDS, source, sourceTally } from "../evidence/tables.ts";
import { countsWith, HAS_WEIGHT, weightToward } from "../evidence/votes.ts";
import { readTally, type ReadTally } from "../scores/read-tally.ts";
import { voidedEvidence } from "../voids/tables.ts";
import { SOURCE_NAME, sourceNames } from "../weights/names.ts";
import { dispute, DISPUTE_STATUSES, evidenceReply } from "./tables.ts";

export const EVIDENCE_VIEWS = ["counted", "all", "voided"] as const;

export const SAID = {
  source: z.string().describe("The id of whoever gave it"),
  sourceName: z.string().describe(SOURCE_NAME),
  channel: z.enum(CHANNELS).describe("How it came in"),
  kind: z.enum(KINDS).describe("Whether it speaks for the agent or against it"),
  eventType: z.string().describe("What happened, such as failed_payment"),
  details: z.string().nullable().describe("In the source's words"),
  createdAt: Time.describe("When it occurred, according to its source"),
};

const Piece = z
  .object({
    id: z.string().describe("For a reply, a dispute or a void"),
    agentId: z.string().describe("Whom it is about"),
    ...SAID,
    receivedAt: Time.describe("When the registry stored it"),
    points: z.number().describe("Before any weight and before fading"),
    good: z.number().describe("How much of one dealing it says went well"),
    bad: z.number().describe("How much of one dealing it says went badly"),
    counts: z.boolean().describe("Whether its source counts with this agent, and it is not void"),
    sourceWeight: z
      .number()
      .describe("What its source counts for with this agent, from 0 to 1, before any shared vote"),
    ownSide: z.boolean().describe("If so, it can lower the agent's figures and never raise them"),
    importId: z.string().nullable().describe("The import that it came with, if any"),
    voidId: z.string().nullable().describe("The void that holds it, if any"),
    reply: z.string().nullable().describe("The owner's public reply"),
    dispute: orNull(
      z.object({
        id: z.string().describe("The dispute's id"),
        status: z.enum(DISPUTE_STATUSES).describe("Open until staff decide"),
        decisionReason: z.string().nullable().describe("What staff gave as their reason"),
      }),
    ).describe("The newest dispute of it"),
  })
  .openapi("Evidence");

export type ListedPiece = z.infer<typeof Piece>;
export const EvidenceList = z.object({ evidence: z.array(Piece).describe("Newest first"), nextCursor: NextCursor });

/** The sources that count with an agent, by key. */
type Counting = Map<string, { weight: number; pieces: number }>;

export async function listEvidence(
  db: Db,
  agentId: string,
  query: PageQuery & { show: (typeof EVIDENCE_VIEWS)[number] },
  now: Date,
): Promise<Page<ListedPiece>> {
  const agentKey = keyOf(agentId);
  if (query.show === "voided") return listVoided(db, eq(voidedEvidence.agentKey, agentKey), query);
  const tally = await readTally(db, agentId);
  if (!tally) return { items: [], nextCursor: null };

  const isFiltered = query.show === "counted" && (tally.counted?.count ?? 0) < tally.count;
  const where = isFiltered
    ? amongCounted(tally, await countingWith(db, tally), query)
    : eq(evidence.agentKey, agentKey);
  const page = await pageByTime(db.select().from(evidence), query, {
    by: [evidence.occurredAt, evidence.id, (row) => [row.occurredAt, row.id]],
    where: [where],
  });
  const [counting, ownerId] = await Promise.all([
    countingWith(
      db,
      tally,
      page.items.map(({ sourceKey }) => sourceKey),
    ),
    ownerOf(db, past, agentId, now),
  ]);
  const pieces = page.items.map((row) => ({ ...row, agentId, voidId: null }));
  return { ...page, items: await show(db, pieces, counting, ownerId) };
}

export async function listVoided(db: Db, matching: SQL, query: PageQuery): Promise<Page<ListedPiece>> {
  const page = await pageByTime(db.select().from(voidedEvidence), query, {
    by: [voidedEvidence.occurredAt, voidedEvidence.id, (row) => [row.occurredAt, row.id]],
    where: [matching],
  });
  return { ...page, items: await show(db, page.items, new Map(), undefined) };
}

async function countingWith(db: Db, tally: ReadTally, among?: string[]): Promise<Counting> {
  const { sum, isOwnSide, count } = sourceTally;
  const { key, anchorWeight, earnedWeight, branch, weightWithout } = source;
  const spoken = await db
    .select({ said: { sum, isOwnSide, count }, from: { key, anchorWeight, earnedWeight, branch, weightWithout } })
    .from(sourceTally)
    .innerJoin(source, and(eq(source.key, sourceTally.sourceKey), HAS_WEIGHT))
    .where(and(eq(sourceTally.agentKey, tally.key), among && sql`${sourceTally.sourceKey} = ${anyOf(among)}`));
  return new Map(
    spoken
      .filter(({ from, said }) => countsWith(tally, from, said))
      .map(({ from, said }) => [from.key, { weight: weightToward(from, tally, said.sum > 0), pieces: said.count }]),
  );
}

/** Goes through the history or through each source, whichever reads less. So a flood without weight slows no page. */
function amongCounted(tally: ReadTally, counting: Counting, { cursor, limit }: PageQuery): SQL {
  const counted = [...counting.values()].reduce((sum, { pieces }) => sum + pieces, 0);
  const keys = anyOf(counting.keys());
  if (tally.count - counted < Math.min(counted, counting.size * limit))
    return sql`agent_key = ${tally.key} and source_key = ${keys}`;
  const last = readCursor(cursor, z.tuple([CursorTime, z.guid()]));
  return sql`id = any(array(
    select id from unnest(${arrayOf([...counting.keys()], "uuid")}) speaker, lateral (
      select id, occurred_at from ${evidence} where source_key = speaker and agent_key = ${tally.key}
        ${last && sql`and occurred_at <= ${last[0]} and (occurred_at, id) < (${last[0]}, ${last[1]})`}
      order by occurred_at desc, id desc limit ${limit + 1}) newest
    order by occurred_at desc, id desc limit ${limit + 1}))`;
}

/** @param ownerId Whose replies stand. */
async function show(
  db: Db,
  pieces: (Evidence & { agentId: string; voidId: string | null })[],
  counting: Counting,
  ownerId: string | undefined,
): Promise<ListedPiece[]> {
  const ids = anyOf(pieces.map(({ id }) => id));
  const [sources, replies, disputes] = await Promise.all([
    db
      .select({ key: source.key, id: source.id })
      .from(source)
      .where(sql`key = ${anyOf(pieces.map(({ sourceKey }) => sourceKey))}`),
    db
      .select()
      .from(evidenceReply)
      .where(sql`evidence_id = ${ids} and account_id = ${ownerId ?? null}`),
    db
      .selectDistinctOn([dispute.evidenceId])
      .from(dispute)
      .where(sql`evidence_id = ${ids}`)
      .orderBy(dispute.evidenceId, desc(dispute.position)),
  ]);
  const nameOf = await sourceNames(
    db,
    sources.map(({ id }) => id),
  );
  return pieces.map((piece) => {
    const { id, agentId, channel, kind, eventType, details, points, storedAt, voidId } = piece;
    const sourceId = sources.find(({ key }) => key === piece.sourceKey)?.id ?? "";
    const disputed = disputes.find(({ evidenceId }) => evidenceId === id);
    return {
      ...{
        id: eventIdOf(id),
        agentId,
        source: sourceId,
        sourceName: nameOf(sourceId),
        channel,
        kind,
        eventType,
        details,
      },
      ...{ createdAt: piece.occurredAt.toISOString(), receivedAt: storedAt.toISOString() },
      ...{ points, good: piece.goodShare ?? 0, bad: piece.badShare ?? 0, ownSide: piece.isOwnSide === true },
      counts: counting.has(piece.sourceKey),
      sourceWeight: counting.get(piece.sourceKey)?.weight ?? 0,
      importId: channel === "import" ? importIdOf(storedAt) : null,
      voidId,
      reply: replies.find(({ evidenceId }) => evidenceId === id)?.text ?? null,
      dispute: disputed ? { id: disputed.id, status: disputed.status, decisionReason: disputed.decisionReason } : null,
    };
  });
}
