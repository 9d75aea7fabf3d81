import { z } from "@hono/zod-openapi";
import { and, eq, type SQL, sql } from "drizzle-orm";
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
  listed,
  PAGE_QUERY,
  pageOf,
  type PageQuery,
  Problem,
  Time,
} from "../../core/index.ts";
import {
  agentTally,
  Effect,
  type Evidence,
  evidence,
  HAS_WEIGHT,
  type Ledger,
  past,
  requireKnownAgent,
  source,
  SOURCE_NAME,
  sourceNames,
  weightToward,
} from "../../trust/index.ts";
import { beginSpeaking, hasSaid, sourceOf } from "./speaking.ts";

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

async function listEndorsements(db: Db, agentId: string, query: PageQuery, among?: SQL): Promise<Page<Endorsement>> {
  const rows = db
    .select({
      piece: evidence,
      source,
      agent: { key: agentTally.key, ownerKey: agentTally.ownerKey, sideKeys: agentTally.sideKeys },
    })
    .from(evidence)
    .innerJoin(source, eq(source.key, evidence.sourceKey))
    .innerJoin(agentTally, eq(agentTally.key, evidence.agentKey));
  const page = await pageOf(rows, query, {
    by: [evidence.id, ({ piece }) => piece.id],
    where: [endorsementsOf(agentId), among],
  });
  const sourceIds = page.items.map((row) => row.source.id);
  const nameOf = await sourceNames(db, sourceIds);
  const items = page.items.map((row) =>
    showEndorsement(row.piece, row.source.id, nameOf, weightToward(row.source, row.agent, true)),
  );
  return { ...page, items };
}

function showEndorsement(piece: Evidence, id: string, nameOf: (id: string) => string, weight: number): Endorsement {
  const { details: message, isOwnSide, occurredAt } = piece;
  return { source: id, name: nameOf(id), message, weight: isOwnSide ? 0 : weight, createdAt: occurredAt.toISOString() };
}

/** The newest of those that have weight, which no others can crowd out. Any places left go to the others. */
export async function leadingEndorsements(db: Db, agentId: string, limit: number): Promise<Endorsement[]> {
  const { items: weighty } = await listEndorsements(db, agentId, { limit }, HAS_WEIGHT);
  const { items: newest } = await listEndorsements(db, agentId, { limit });
  return [...weighty, ...newest.filter(({ source }) => !weighty.some((one) => one.source === source))].slice(0, limit);
}

export function endorsementRoutes(ledger: Ledger): Endpoint[] {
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
      replies: { 201: Effect.extend({ endorsement: Endorsement }) },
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
          if (
            await hasSaid(
              tx,
              sql`agent_key = ${keyOf(agentId)} and source_key = ${keyOf(named.id)} and channel = 'endorsement'`,
            )
          )
            throw new Problem(409, "already_endorsed", "You have endorsed this agent already");
          const entry = { agentId, details: message, occurredAt: now, keyId: caller.keyId };
          return only(await ledger.append(tx, named, [{ ...ENDORSEMENT, ...entry }], now));
        });
        const { id } = sourceOf(caller);
        const endorsement = showEndorsement(
          recorded.evidence,
          id,
          await sourceNames(db, [id]),
          recorded.effect.counts.sourceWeight,
        );
        return created({
          endorsement,
          ...recorded.effect,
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
      handle: async ({ db, params, query }) => listed("endorsements", await listEndorsements(db, params.id, query)),
    }),
  ];
}
