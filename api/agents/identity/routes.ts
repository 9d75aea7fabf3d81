import { z } from "@hono/zod-openapi";
import { AUTONOMY_LEVELS, VERIFICATION_LEVELS } from "../../../sdk/src/enums.ts";
import type { VerifiedAgent } from "../../../sdk/src/http/requirements.ts";
import { endpoint, type EndpointGroup, ok } from "../../core/http/endpoint.ts";
import { AgentId } from "../../core/http/fields.ts";
import { publicDescription } from "../profiles/present.ts";
import { PublicJwk } from "../profiles/public-key.ts";
import { ProfilePath } from "../profiles/schemas.ts";
import { Confidence, ScoreValue } from "../../trust/scores/schemas.ts";
import { verificationOf } from "../verification/status.ts";
import { requireKeyHolder } from "./key-holders.ts";

const KeysAgent = z.object({
  agentId: z.string(),
  name: z.string().nullable(),
  score: ScoreValue,
  confidence: Confidence,
  verificationLevel: z.enum(VERIFICATION_LEVELS),
  autonomyLevel: z.enum(AUTONOMY_LEVELS).nullable(),
  barred: z.string().nullable(),
}) satisfies z.ZodType<VerifiedAgent>;

export const identityRoutes: EndpointGroup = {
  tag: "Profiles",
  endpoints: [
    endpoint({
      operationId: "bindKey",
      method: "post",
      path: "/agents/{id}/key/bind",
      summary: "Bind the key in an agent's profile, by signing this request with it",
      description: "Any other signed request that names the agent in Agent-Id does the same.",
      access: "signature",
      params: ProfilePath,
      namesSigner: ({ params }) => params.id,
      replies: { 200: z.object({ agentId: z.string(), keyId: z.string(), bound: z.boolean() }) },
      handle: ({ caller }) => ok({ agentId: caller.agentId, keyId: caller.keyId, bound: true }),
    }),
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
        const { claim, profile, key, snapshot } = await requireKeyHolder(db, params.keyId, query.agentId, 404, now);
        const { score, confidence, barred, record } = snapshot;
        const { level } = await verificationOf(db, { profile, key }, now);
        const agent = {
          agentId: claim.agentId,
          name: publicDescription(profile).name ?? null,
          score,
          confidence,
          verificationLevel: level,
          autonomyLevel: record?.autonomyLevel ?? null,
          barred,
        };
        return { ...ok({ publicKey: key.publicKey, agent }), headers: { "cache-control": "no-store" } };
      },
    }),
  ],
};
