import { z } from "@hono/zod-openapi";
import { and, desc, eq, lt, type SQL, sql } from "drizzle-orm";
import { kinshipOf } from "../../agents/index.ts";
import {
  AgentIdPath,
  created,
  type Db,
  type Endpoint,
  endpoint,
  keyOf,
  NextCursor,
  ok,
  only,
  type Page,
  PAGE_QUERY,
  type PageQuery,
  Problem,
  readCursor,
  Time,
  toPage,
} from "../../core/index.ts";
import {
  agentTally,
  Counts,
  evidence,
  HAS_WEIGHT,
  type Ledger,
  past,
  requireKnownAgent,
  type ScoreAfterWrite,
  ShortScore,
  showCounts,
  source,
  SOURCE_NAME,
  sourceNames,
  weightToward,
} from "../../trust/index.ts";
import { beginSpeaking, sourceOf } from "./speaking.ts";

const ENDORSEMENT = {
  channel: "endorsement",
  kind: "positive",
  eventType: "endorsement",
  points: 5,
  goodShare: 0,
  badShare: 0,
} as const;
const PATH = "/agents/{id}/endorsements";

export const Endorsement = z
  .object({
    source: z.string(),
    name: z.string().describe(SOURCE_NAME),
    message: z.string().nullable(),
    weight: z.number().describe("Of its source, 0 to 1. At 0 it moves nothing."),
    createdAt: Time,
  })
  .openapi("Endorsement");

type Endorsement = z.infer<typeof Endorsement>;

/** Written so that it matches the partial index. */
const endorsementsOf = (agentId: string): SQL | undefined =>
  and(eq(evidence.agentKey, keyOf(agentId)), sql`${evidence.channel} = 'endorsement'`);

export function countEndorsements(db: Db, agentId: string): Promise<number> {
  return db.$count(evidence, endorsementsOf(agentId));
}

async function listEndorsements(
  db: Db,
  agentId: string,
  { cursor, limit }: PageQuery,
  { withWeightOnly = false } = {},
): Promise<Page<Endorsement>> {
  const before = readCursor(cursor, z.guid());
  const rows = await db
    .select({
      id: evidence.id,
      source: source.id,
      message: evidence.details,
      named: source,
      isOwnSide: evidence.isOwnSide,
      agent: { key: agentTally.key, ownerKey: agentTally.ownerKey, sideKeys: agentTally.sideKeys },
      createdAt: evidence.occurredAt,
    })
    .from(evidence)
    .innerJoin(source, eq(source.key, evidence.sourceKey))
    .innerJoin(agentTally, eq(agentTally.key, evidence.agentKey))
    .where(
      and(
        endorsementsOf(agentId),
        withWeightOnly ? HAS_WEIGHT : undefined,
        before === undefined ? undefined : lt(evidence.id, before),
      ),
    )
    .orderBy(desc(evidence.id))
    .limit(limit + 1);
  const page = toPage(rows, limit, ({ id }) => id);
  const nameOf = await sourceNames(
    db,
    page.items.map((row) => row.source),
  );
  return {
    ...page,
    items: page.items.map(({ id, named, isOwnSide, agent, createdAt, ...rest }) => ({
      ...rest,
      name: nameOf(rest.source),
      weight: isOwnSide ? 0 : weightToward(named, agent, true),
      createdAt: createdAt.toISOString(),
    })),
  };
}

/** The newest of those that have weight, which no others can crowd out. Any places left go to the others. */
export async function leadingEndorsements(db: Db, agentId: string, limit: number): Promise<Endorsement[]> {
  const { items: weighty } = await listEndorsements(db, agentId, { limit }, { withWeightOnly: true });
  const { items: newest } = await listEndorsements(db, agentId, { limit });
  return [...weighty, ...newest.filter(({ source }) => !weighty.some((one) => one.source === source))].slice(0, limit);
}

export function endorsementRoutes(ledger: Ledger, scoreAfterWrite: ScoreAfterWrite): Endpoint[] {
  const bySource = (sourceId: string, agentId: string): SQL | undefined =>
    and(endorsementsOf(agentId), eq(evidence.sourceKey, keyOf(sourceId)));
  return [
    endpoint({
      operationId: "endorseAgent",
      method: "post",
      path: PATH,
      summary: "Endorse an agent, which is evidence worth +5",
      description: "One per source, and never for an agent of your own.",
      access: "speaker",
      meter: "event",
      params: AgentIdPath,
      body: z.object({ message: z.string().trim().max(300).optional().describe("Public") }),
      replies: { 201: z.object({ endorsement: Endorsement, counts: Counts, score: ShortScore }) },
      problems: [404],
      // The answer holds the name from an endorsing agent's profile.
      about: ({ body }) => keyOf(body.endorsement.source),
      async handle({ db, caller, params: { id: agentId }, body, now }) {
        await requireKnownAgent(db, agentId);
        if ((await kinshipOf(db, past, sourceOf(caller).id, agentId, now)) !== "stranger")
          throw new Problem(403, "self_endorsement", "Nobody endorses themselves or an agent of the same owner");
        const message = body.message || null;
        const recorded = await db.transaction(async (tx) => {
          const named = await beginSpeaking(tx, caller, agentId, now);
          if ((await tx.$count(evidence, bySource(named.id, agentId))) > 0)
            throw new Problem(409, "already_endorsed", "You have endorsed this agent already");
          const entry = { agentId, details: message, occurredAt: now, keyId: caller.keyId };
          return only(await ledger.append(tx, named, [{ ...ENDORSEMENT, ...entry }], now));
        });
        const { id } = sourceOf(caller);
        const endorsement = {
          source: id,
          name: (await sourceNames(db, [id]))(id),
          message,
          weight: recorded.evidence.isOwnSide ? 0 : recorded.sourceWeight,
          createdAt: now.toISOString(),
        };
        return created({
          endorsement,
          counts: showCounts(recorded),
          score: await scoreAfterWrite(db, recorded.tally, now),
        });
      },
    }),
    endpoint({
      operationId: "withdrawEndorsement",
      method: "delete",
      path: PATH,
      summary: "Take back your endorsement",
      access: "speaker",
      params: AgentIdPath,
      replies: { 200: z.object({ deleted: z.boolean() }) },
      problems: [404],
      handle: ({ db, caller, params: { id }, now }) =>
        db.transaction(async (tx) => {
          if (await ledger.remove(tx, id, bySource(sourceOf(caller).id, id), now)) return ok({ deleted: true });
          throw new Problem(404, "endorsement_not_found", "You have not endorsed this agent");
        }),
    }),
    endpoint({
      operationId: "listEndorsements",
      method: "get",
      path: PATH,
      summary: "An agent's endorsements, newest first",
      access: "public",
      params: AgentIdPath,
      query: z.object(PAGE_QUERY),
      replies: { 200: z.object({ endorsements: z.array(Endorsement), nextCursor: NextCursor }) },
      async handle({ db, params, query }) {
        const { items, nextCursor } = await listEndorsements(db, params.id, query);
        return ok({ endorsements: items, nextCursor });
      },
    }),
  ];
}
