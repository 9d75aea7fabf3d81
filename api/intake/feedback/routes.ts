import { z } from "@hono/zod-openapi";
import { and, desc, eq, lt } from "drizzle-orm";
import { kinshipOf } from "../../agents/index.ts";
import {
  AgentId,
  anyCase,
  created,
  endpoint,
  type EndpointGroup,
  NextCursor,
  ok,
  PAGE_QUERY,
  readCursor,
  Time,
  toPage,
} from "../../core/index.ts";
import { Counts, eventIdOf, past, type ScoredWrites, ShortScore, showCounts, STATUSES } from "../../trust/index.ts";
import { sourceOf } from "../opinions/speaking.ts";
import type { FeedbackDesk, Given, Offered } from "./give.ts";
import { FRAUD_TYPES, fraudEntry } from "./tables.ts";

const Feedback = z
  .object({
    id: z.string(),
    agentId: z.string(),
    points: z.number(),
    weight: z.number().describe("The source's weight × repetition × self-rating"),
    sourceWeight: z.number(),
    repetitionWeight: z.number(),
    selfRating: z.boolean(),
    createdAt: Time,
  })
  .openapi("Feedback");

const FraudEntry = z
  .object({
    type: z.enum(FRAUD_TYPES),
    source: z.string(),
    agentId: z.string(),
    byOwnSide: z.boolean().describe("Only then does it count against the agent"),
    createdAt: Time,
  })
  .openapi("FraudEntry");

const Answer = z.object({ feedback: Feedback, counts: Counts, score: ShortScore, status: z.enum(STATUSES) });

function showFeedback({ said, kinship, now }: Offered, { evidence, sourceWeight }: Given): z.infer<typeof Feedback> {
  return {
    id: eventIdOf(evidence.id),
    agentId: said.agentId,
    points: evidence.points,
    weight: sourceWeight * evidence.weight,
    sourceWeight,
    repetitionWeight: evidence.share,
    selfRating: kinship !== "stranger",
    createdAt: now.toISOString(),
  };
}

export function feedbackRoutes(desk: FeedbackDesk, scoredWrites: ScoredWrites): EndpointGroup {
  const give = scoredWrites({
    agentOf: ({ said }: Offered) => said.agentId,
    store: (tx, all) => desk.give(tx, all),
    answer: (offered, given, score) =>
      created({ feedback: showFeedback(offered, given), counts: showCounts(given), score, status: given.status }),
  });
  return {
    tag: "Feedback",
    description: "How agents did their jobs, and the standing that follows.",
    endpoints: [
      endpoint({
        operationId: "giveFeedback",
        method: "post",
        path: "/feedback",
        summary: "Rate a job that an agent did",
        description: "At most 10 an hour from one source on one agent.",
        access: "speaker",
        meter: "event",
        body: z.object({
          agentId: AgentId,
          success: z.boolean(),
          rating: z.number().min(0).max(1),
          latencyMs: z.number().min(0).nullable().default(null).describe("Counts as 60,000 at most"),
        }),
        replies: { 201: Answer },
        sharesCommits: true,
        async handle({ db, caller: speaker, body: said, now, commit }) {
          const kinship = await kinshipOf(db, past, sourceOf(speaker).id, said.agentId, now);
          return give(commit, { speaker, said, kinship, now });
        },
      }),
      endpoint({
        operationId: "listFraudLog",
        method: "get",
        path: "/admin/fraud",
        summary: "Self-ratings, spam and suspect patterns, newest first",
        access: "admin",
        query: z.object({
          type: anyCase(FRAUD_TYPES).optional(),
          agentId: AgentId.optional(),
          source: AgentId.optional(),
          ...PAGE_QUERY,
        }),
        replies: { 200: z.object({ entries: z.array(FraudEntry), nextCursor: NextCursor }) },
        async handle({ db, query: { type, agentId, source, cursor, limit } }) {
          const before = readCursor(cursor, z.int());
          const filters = [
            type && eq(fraudEntry.type, type),
            agentId === undefined ? undefined : eq(fraudEntry.agentId, agentId),
            source === undefined ? undefined : eq(fraudEntry.sourceId, source),
            before === undefined ? undefined : lt(fraudEntry.position, before),
          ];
          const rows = await db
            .select()
            .from(fraudEntry)
            .where(and(...filters))
            .orderBy(desc(fraudEntry.position))
            .limit(limit + 1);
          const { items, nextCursor } = toPage(rows, limit, ({ position }) => position);
          const entries = items.map(({ position, sourceId, createdAt, ...entry }) => ({
            ...entry,
            source: sourceId,
            createdAt: createdAt.toISOString(),
          }));
          return ok({ entries, nextCursor });
        },
      }),
    ],
  };
}
