import { z } from "@hono/zod-openapi";
import { AUTONOMY_LEVELS, VERIFICATION_LEVELS } from "../../../sdk/src/enums.ts";
import type { VerifiedAgent } from "../../../sdk/src/http/requirements.ts";
import { describeKey, PublicJwk } from "../../agents/index.ts";
import { AgentId, endpoint, type EndpointGroup, ok } from "../../core/index.ts";
import { judge, Score, ScoreValue, VerdictAnswer } from "../../trust/index.ts";

const KeysAgent = z.object({
  agentId: z.string(),
  name: z.string().nullable(),
  verdict: VerdictAnswer,
  score: ScoreValue,
  confidence: Score.shape.confidence,
  verificationLevel: z.enum(VERIFICATION_LEVELS),
  autonomyLevel: z.enum(AUTONOMY_LEVELS).nullable(),
  barred: z.string().nullable(),
}) satisfies z.ZodType<VerifiedAgent>;

export const middlewareRoutes: EndpointGroup = {
  tag: "Profiles",
  endpoints: [
    endpoint({
      operationId: "getKeyHolder",
      method: "get",
      path: "/agent-keys/{keyId}",
      summary: "The agent behind a signature's keyid, with what a gate needs to know of it",
      description:
        "`requireAgent` calls this. Pass `agentId` only if the signature covers an Agent-Id header that names it.",
      access: "public",
      params: z.object({ keyId: z.string().regex(/^[\w-]{43}$/, "Expected a SHA-256 JWK thumbprint") }),
      query: z.object({ agentId: AgentId.optional() }),
      replies: { 200: z.object({ publicKey: PublicJwk, agent: KeysAgent }) },
      problems: [404],
      async handle({ db, params, query, now }) {
        const { publicKey, ...identity } = await describeKey(db, params.keyId, query.agentId, now);
        const { verdict, score, confidence, barred, record } = await judge(db, identity.agentId, now);
        const agent = { ...identity, verdict, score, confidence, autonomyLevel: record?.autonomyLevel ?? null, barred };
        return { ...ok({ publicKey, agent }), headers: { "cache-control": "no-store" } };
      },
    }),
  ],
};
