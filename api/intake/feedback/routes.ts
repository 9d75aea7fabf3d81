import { z } from "@hono/zod-openapi";
import { kinshipOf } from "../../agents/index.ts";
import {
  AgentId,
  anyCase,
  created,
  endpoint,
  type EndpointGroup,
  eqIfGiven,
  listed,
  NextCursor,
  PAGE_QUERY,
  pageOf,
  Problem,
  type Reply,
  Time,
  type Writer,
} from "../../core/index.ts";
import { Effect, eventIdOf, past, STATUSES } from "../../trust/index.ts";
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

const Answer = Effect.extend({ feedback: Feedback, status: z.enum(STATUSES) });

function answerTo({ said, kinship, now }: Offered, { evidence, effect, status }: Given): Reply<{ 201: typeof Answer }> {
  const [{ points, weight, share }, { sourceWeight }] = [evidence, effect.counts];
  const weights = {
    weight: sourceWeight * weight,
    sourceWeight,
    repetitionWeight: share,
    selfRating: kinship !== "stranger",
  };
  const feedback = {
    id: eventIdOf(evidence.id),
    agentId: said.agentId,
    points,
    ...weights,
    createdAt: now.toISOString(),
  };
  return created({ feedback, ...effect, status });
}

export function feedbackRoutes(desk: FeedbackDesk): EndpointGroup {
  const give: Writer<Offered, ReturnType<typeof answerTo>> = async (tx, all) =>
    (await desk.give(tx, all)).map((given, index) =>
      given instanceof Problem ? given : answerTo(all[index] as Offered, given),
    );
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
          return commit(give, { speaker, said, kinship, now });
        },
      }),
      endpoint({
        operationId: "listFraudLog",
        method: "get",
        path: "/admin/fraud",
        summary: "Self-ratings, spam and suspect patterns, newest first",
        access: "admin",
        isForModerators: true,
        query: z.object({
          type: anyCase(FRAUD_TYPES).optional(),
          agentId: AgentId.optional(),
          source: AgentId.optional(),
          ...PAGE_QUERY,
        }),
        replies: { 200: z.object({ entries: z.array(FraudEntry), nextCursor: NextCursor }) },
        async handle({ db, query }) {
          const { type, agentId, sourceId, position } = fraudEntry;
          const where = [
            eqIfGiven(type, query.type),
            eqIfGiven(agentId, query.agentId),
            eqIfGiven(sourceId, query.source),
          ];
          const page = await pageOf(db.select().from(fraudEntry), query, {
            by: [position, (row) => row.position],
            where,
          });
          return listed("entries", page, ({ position, sourceId: source, createdAt, ...entry }) => ({
            ...entry,
            source,
            createdAt: createdAt.toISOString(),
          }));
        },
      }),
    ],
  };
}
